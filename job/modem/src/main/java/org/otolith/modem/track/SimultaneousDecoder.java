package org.otolith.modem.track;

import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.baseband.LocalPower;
import org.otolith.modem.channel.Channel;
import org.otolith.modem.channel.FadingChannel;
import org.otolith.modem.channel.PacketPaths;
import org.otolith.modem.channel.SimultaneousEqualizer;
import org.otolith.modem.decode.SoftValues;
import org.otolith.modem.link.DelayProfile;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.waveform.Payload;

/**
 * The last of the last tries, for a packet whose decoded neighbours' fits absorb much of it. It starts again from the
 * pilot, and loops between a {@link SimultaneousEqualizer} and the decoder. A try costs as much as hundreds of updates.
 */
public record SimultaneousDecoder(TrackSteps steps, TrackSpan span, FadingChannel.Fitting fitting) {
    /** The first only finds the channel. More recovers a few more packets, for time. */
    private static final int ROUNDS = 12;

    /**
     * It gives up unless the data's SNR grows by this share of the code rate in each round, since a later pass will try
     * again. Less spends time on packets that do not decode.
     */
    private static final float EARLY_GROWTH = 0.38f;

    /** In the last pass, the growth that is needed in the first rounds, and in each round after them. */
    private static final float FIRST_GROWTH = 0.33f;

    private static final float LATER_GROWTH = 0.18f;
    private static final int FIRST_ROUNDS = 3;

    /** The neighbours' fits must have this many degrees of freedom a symbol. With fewer, updates do as well. */
    private static final float MIN_FREEDOM = 0.1f;

    /** Undecoded neighbours count as noise, so they may overlap it this much in all. More costs time at high load. */
    private static final float MAX_UNDECODED_OVERLAP = 1;

    /** It bounds the time that one try takes. */
    private static final int MAX_NEIGHBOURS = 8;

    /** These values agree with a wrong frame as readily as an update's do at this κ. Less asks the CRC more often. */
    private static final float ABSORPTION_GAIN = 1.5f;

    /**
     * The track's payload, if it now decodes. It changes neither the tracks' signals nor the residual.
     *
     * @param mayGoOn is asked before the try, and before each of its rounds
     */
    public Optional<Payload> decode(
            Track track,
            List<Track> tracks,
            Segment segment,
            Baseband shared,
            Interference interference,
            BooleanSupplier mayGoOn) {
        Geometry geometry = steps.geometry;
        List<Track> neighbours = tracks.stream()
                .filter(other -> other.decoded()
                        && other.estimate.channel.taps().isFitted()
                        && other.candidate.collides(track.candidate, geometry))
                .toList();
        if (neighbours.size() > MAX_NEIGHBOURS || !isWorthTrying(track, tracks) || !mayGoOn.getAsBoolean()) {
            return Optional.empty();
        }
        Baseband residual = spansOf(track, neighbours, shared);
        residual.add(geometry.spanStart(track.candidate.sample()), track.estimate.signal);
        Baseband samples = new Baseband(residual.start(), residual.held());
        List<PacketPaths> decoded = new ArrayList<>();
        for (Track other : neighbours) {
            Interference around = interference.on(other, tracks);
            Channel.Fit fit =
                    new Channel.Fit(true, true, around.inTail, other.estimate.dominant, around.plainFreedom());
            span.open(other.candidate, other.estimate.signal, shared, around.shadow);
            decoded.add(paths(other, fit, other.estimate.channel.taps().active, samples));
            samples.add(geometry.spanStart(other.candidate.sample()), other.estimate.signal);
        }
        Track fresh = steps.track(track.candidate, track.origin, segment.links());
        fresh.estimate.channel.taps().usable = track.estimate.channel.taps().usable;
        fresh.estimate.channel.drive(fresh.symbols.mean, track.estimate.dopplerHz);
        Interference around = interference.on(track, tracks);
        span.open(track.candidate, fresh.estimate.signal, residual, around.shadow);
        PacketPaths own = paths(
                fresh,
                new Channel.Fit(false, false, false, false, around.plainFreedom()),
                DelayProfile.USUAL_TERMS,
                samples);
        decode(
                new SimultaneousEqualizer(
                        fitting, samples.held(), residual.held(), decoded, own, track.estimate.dopplerHz),
                fresh,
                segment.turn(),
                mayGoOn);
        track.symbols.wrongFrames.addAll(fresh.symbols.wrongFrames);
        return Optional.ofNullable(fresh.symbols.payload());
    }

    /** A copy of the part of the residual that holds these tracks' spans. */
    private Baseband spansOf(Track track, List<Track> neighbours, Baseband shared) {
        LongSummaryStatistics arrivals = Stream.concat(Stream.of(track), neighbours.stream())
                .mapToLong(other -> other.candidate.sample())
                .summaryStatistics();
        long start = steps.geometry.spanStart(arrivals.getMin());
        int length = LocalPower.roundUp((int) (steps.geometry.spanEnd(arrivals.getMax()) - start));
        return new Baseband(start, shared.slice(start, length));
    }

    private boolean isWorthTrying(Track track, List<Track> tracks) {
        float freedom = 0;
        float undecoded = 0;
        for (Track other : tracks) {
            float overlap = other == track ? 0 : track.overlap(other, steps.geometry);
            if (other.decoded()) {
                freedom += overlap * other.estimate.channel.taps().freedom;
            } else if (!other.group.isHopeless(other, steps.decoder)) {
                undecoded += overlap;
            }
        }
        return freedom > MIN_FREEDOM * steps.geometry.symbols() && undecoded <= MAX_UNDECODED_OVERLAP;
    }

    /** The track's span must be open. */
    private PacketPaths paths(Track track, Channel.Fit fit, int terms, Baseband samples) {
        Channel channel = track.estimate.channel;
        return new PacketPaths(
                channel.taps(), channel.priorVariances(span.residual, span.weights, span.trust, fit, terms), (int)
                        (steps.geometry.spanStart(track.candidate.sample()) - samples.start()));
    }

    private void decode(SimultaneousEqualizer equalizer, Track track, Segment.Turn turn, BooleanSupplier mayGoOn) {
        SoftValues values = track.softValues;
        values.absorptionGain = ABSORPTION_GAIN;
        for (int round = 0; round < ROUNDS; round++) {
            if (!mayGoOn.getAsBoolean()) {
                return;
            }
            equalizer.equalize(track.symbols, values);
            if (values.snr < leastSnrPerRate(round, turn) * steps.decoder.codeRate()) {
                return;
            }
            track.group.decode(track, steps.decoder);
            if (track.decoded()) {
                return;
            }
        }
        track.group.decodeByList(track, steps.decoder);
    }

    private static float leastSnrPerRate(int round, Segment.Turn turn) {
        return turn == Segment.Turn.EARLY
                ? round * EARLY_GROWTH
                : Math.min(round, FIRST_ROUNDS) * FIRST_GROWTH + Math.max(0, round - FIRST_ROUNDS) * LATER_GROWTH;
    }
}
