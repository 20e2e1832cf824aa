package org.otolith.engine.sync;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.otolith.modem.array.TimeRange;

/**
 * Decodes excerpts of two recorders whose offset is unknown, until they share packets. It works as the baby-step
 * giant-step algorithm does. The shorter recording gives one unbroken stretch. The other gives short probes that lie
 * one stretch apart, so one of them falls into the stretch whatever the offset. Each round doubles the stretch and
 * reaches nearly three times as far.
 *
 * <p>The probes lie around three guesses: the clocks are right, or the recorders started or stopped together.
 */
final class OffsetSearch {
    private static final double FIRST_STRETCH_S = 10;

    /** A probe is long enough for about this many packets. More finds a neighbour that shares few, but reaches less. */
    private static final int PROBE_PACKETS = 4;

    private OffsetSearch() {}

    static double stretchS(int round) {
        return FIRST_STRETCH_S * Math.pow(2, round);
    }

    /** Returns the verdict on all that is decoded, as soon as that is sure or when the round is over. */
    static Matcher.Verdict round(Placement placed, Source own, int round) throws IOException {
        Source known = placed.source();
        Matcher.Verdict verdict = Matcher.match(known, own);
        if (verdict.alignment().isPresent() || (known.isComplete() && own.isComplete())) {
            return verdict;
        }
        boolean stretchIsOwn =
                own.isRecording() == known.isRecording() ? own.recordedS() < known.recordedS() : known.isRecording();
        Source stretched = stretchIsOwn ? own : known;
        Source probed = stretchIsOwn ? known : own;
        long knownMiddle = known.atShare(0.5);
        long rightMicros = (placed.line().trueMicros(knownMiddle) - knownMiddle) * (stretchIsOwn ? -1 : 1);

        double stretchS = stretchS(round);
        long anchorMicros = anchor(stretched, probed, rightMicros);
        stretched.decode(List.of(stretched.excerptAt(anchorMicros, stretchS)));
        // The probes grow too, since only a small share of their packets may reach the other recorder.
        double probeS = Math.min(
                stretchS, Math.max(Math.sqrt(FIRST_STRETCH_S * stretchS), PROBE_PACKETS * probed.packetSpacingS()));
        int probes = (int) (stretchS / probeS);
        for (long guessMicros : List.of(
                probed.span().fromMicros() - stretched.span().fromMicros(),
                rightMicros,
                probed.span().toMicros() - stretched.span().toMicros())) {
            probed.decode(probes(probed, anchorMicros + guessMicros, probes / 2, stretchS, probeS));
            verdict = Matcher.match(known, own);
            if (verdict.alignment().isPresent()) {
                return verdict;
            }
        }
        // The stretch may lie where no node sent, and all three guesses may be far off.
        for (Source source : List.of(stretched, probed)) {
            source.decode(
                    stretchS >= source.recordedS()
                            ? spread(source, (int) Math.ceil(source.recordedS()), 2)
                            : spread(source, probes + 1, probeS));
        }
        return Matcher.match(known, own);
    }

    /** A moment for the stretch: at a packet if one is known, and amid the time that both claim to cover. */
    private static long anchor(Source stretched, Source probed, long rightMicros) {
        long fromMicros = Math.max(stretched.span().fromMicros(), probed.span().fromMicros() - rightMicros);
        long toMicros = Math.min(stretched.span().toMicros(), probed.span().toMicros() - rightMicros);
        long middle = stretched.atShare(0.5);
        long wanted = fromMicros >= toMicros || (middle > fromMicros && middle < toMicros)
                ? middle
                : (fromMicros + toMicros) / 2;
        return stretched.log.all().stream()
                .min(Comparator.comparing((Heard packet) -> !probed.log.hasUser(packet.user()))
                        .thenComparingLong(packet -> Math.abs(packet.micros() - wanted)))
                .map(Heard::micros)
                .orElse(wanted);
    }

    private static List<TimeRange> probes(Source source, long middleMicros, int eachSide, double stepS, double probeS) {
        List<TimeRange> probes = new ArrayList<>();
        for (int i = -eachSide; i <= eachSide; i++) {
            long micros = middleMicros + Math.round(1e6 * i * stepS);
            if (source.span().overlaps(micros - Math.round(1e6 * stepS), micros + Math.round(1e6 * stepS))) {
                probes.add(source.excerptAt(micros, probeS));
            }
        }
        return probes;
    }

    private static List<TimeRange> spread(Source source, int count, double probeS) {
        return source.isComplete()
                ? List.of()
                : IntStream.range(0, count)
                        .mapToObj(i -> source.excerptAt(source.atShare((i + 0.5) / count), probeS))
                        .toList();
    }
}
