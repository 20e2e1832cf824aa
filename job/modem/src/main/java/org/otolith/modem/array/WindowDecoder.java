package org.otolith.modem.array;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.joint.JointDecoder;
import org.otolith.modem.link.Sounding;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.FittedTaps;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.stream.Ration;

/**
 * Lines up the hydrophones' chunks of one window for the {@link JointDecoder}.
 *
 * @param rateHz of the baseband
 * @param reachMicros a chunk that ends this long before a window may name a packet that reaches into it
 * @param inner the arrivals whose packets a window reports, in samples from its start
 * @param core the part that no other window has as its own, likewise
 */
record WindowDecoder<L>(
        JointDecoder decoder,
        ArrayLinks links,
        Geometry geometry,
        int rateHz,
        long reachMicros,
        double maxDelaySamples,
        SampleRange inner,
        SampleRange core) {
    /** What else one hydrophone's part of a window gave. The chunk is any of that hydrophone's run. */
    record Result<L>(ResidualChunk<L> chunk, List<Sounding> soundings, int wrongFrames, boolean cutShort) {
        Stream<Sounding> soundingsIn(TimeRange range, int rateHz) {
            return soundings.stream()
                    .filter(sounding -> range.contains(chunk.micros((double) sounding.sample(), rateHz)));
        }
    }

    /** Adds what the hydrophones decode together in a range of time to the receptions. */
    List<Result<L>> decode(ArrayState<L> state, TimeRange range, ReceptionGrouper<L> receptions) {
        List<List<ResidualChunk<L>>> runs = List.copyOf(state.chunks.stream()
                .filter(chunk -> chunk.range(rateHz).overlaps(range.fromMicros() - reachMicros, range.toMicros()))
                .sorted(Comparator.comparing(ResidualChunk::hydrophone))
                .collect(Collectors.groupingBy(
                        chunk -> List.of(chunk.hydrophone(), chunk.run()), LinkedHashMap::new, Collectors.toList()))
                .values());
        // One hydrophone alone has had its passes, and another try would only be another chance to invent a packet.
        if (runs.stream().map(run -> run.get(0).hydrophone()).distinct().count() < 2) {
            return List.of();
        }
        List<JointDecoder.Member> members =
                runs.stream().map(run -> member(state, receptions, run, range)).toList();
        List<SegmentResult> results = decoder.decodeTogether(members, maxDelaySamples);
        for (int i = 0; i < runs.size(); i++) {
            for (DecodedPacket packet : newPackets(members.get(i).segment(), results.get(i))) {
                ResidualChunk<L> chunk = runs.get(i).stream()
                        .filter(p -> p.baseband().start() <= packet.sample())
                        .reduce(runs.get(i).get(0), (a, b) -> b);
                receptions.add(chunk.reception(packet, false));
            }
        }
        return IntStream.range(0, runs.size())
                .mapToObj(i -> new Result<>(
                        runs.get(i).get(0),
                        results.get(i).soundings(),
                        results.get(i).wrongFrames(),
                        results.get(i).spending().cutShort()))
                .toList();
    }

    private static List<DecodedPacket> newPackets(Segment segment, SegmentResult result) {
        return result.regenerated().stream()
                .map(regenerated -> regenerated.packet().refitted(FittedTaps.NONE))
                .filter(packet -> !packet.kind().isEcho()
                        && segment.known().stream()
                                .noneMatch(known -> known.candidate().equals(packet.candidate())))
                .toList();
    }

    private JointDecoder.Member member(
            ArrayState<L> state, ReceptionGrouper<L> receptions, List<ResidualChunk<L>> run, TimeRange range) {
        ResidualChunk<L> first = run.get(0);
        double exactStart = (range.fromMicros() - first.epochMicros()) / 1e6 * rateHz;
        long start = Math.round(exactStart);
        ComplexArray samples = new ComplexArray((int) ((range.toMicros() - range.fromMicros()) * rateHz / 1_000_000));
        run.forEach(chunk ->
                samples.add(chunk.baseband().samples(), (int) (chunk.baseband().start() - start), 1));
        List<DecodedPacket> known =
                run.stream().flatMap(chunk -> chunk.baseband().known().stream()).toList();
        List<DecodedPacket> unsubtracted = receptions
                .all()
                .filter(reception ->
                        reception.run() == first.run() && reception.hydrophone().equals(first.hydrophone()))
                .filter(reception -> !reception.alone())
                .map(Reception::packet)
                .toList();
        // The cores of the windows do not overlap, so no part of the ration is given twice.
        int allowance = Ration.leftIn(
                new SampleRange(start + core.from(), start + core.to()),
                run.stream().flatMap(chunk -> chunk.baseband().charges().stream()),
                geometry);
        return new JointDecoder.Member(
                new Segment(
                                new SampleRange(start + inner.from(), start + inner.to()),
                                start,
                                samples,
                                List.of(),
                                known,
                                links.trusted(state, first.hydrophone()))
                        .allowing(allowance),
                start - exactStart,
                unsubtracted);
    }
}
