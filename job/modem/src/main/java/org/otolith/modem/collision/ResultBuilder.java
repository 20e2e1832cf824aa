package org.otolith.modem.collision;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.link.DelayProfile;
import org.otolith.modem.link.Sounding;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.EchoRule;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.track.SignalEstimate;
import org.otolith.modem.track.Track;
import org.otolith.modem.track.TrackMeter;
import org.otolith.modem.track.TrackSteps;
import org.otolith.modem.waveform.Payload;

/** What a collision's tracks have come to: packets, echoes, failures and soundings. Reading them spoils the tracks. */
public final class ResultBuilder {
    /**
     * The first arrival is the packet, unless a later one is this much stronger. More trusts fainter first arrivals.
     */
    private static final float OVERRULING_DB = 10;

    /** An expected echo is kept above this share of the noise. Less subtracts, and remembers, mere noise. */
    private static final float MIN_ECHO_SNR = 0.03f;

    private final Segment segment;
    private final List<Track> tracks;
    private final TrackSteps steps;
    private final EchoRule echoes;
    private final Baseband residual;
    private final float scale;

    private record Found(Track track, DecodedPacket packet, DelayProfile profile) {}

    /** Takes the residual, and the factor by which it is scaled. */
    ResultBuilder(
            Segment segment, List<Track> tracks, TrackSteps steps, EchoRule echoes, Baseband residual, float scale) {
        this.segment = segment;
        this.tracks = tracks.stream()
                .sorted(Comparator.comparing(track -> track.candidate, Candidate.IN_TIME))
                .toList();
        this.steps = steps;
        this.echoes = echoes;
        this.residual = residual;
        this.scale = scale;
    }

    public SegmentResult result() {
        List<SegmentResult.Regenerated> regenerated = new ArrayList<>();
        List<Found> found = new ArrayList<>();
        List<Candidate> failed = new ArrayList<>();
        int wrongFrames = 0;
        for (Track track : tracks) {
            if (!segment.core().contains(track.first().candidate.sample())
                    || !track.estimate.channel.taps().isFitted()) {
                continue;
            }
            wrongFrames += track.symbols.wrongFrames.size();
            Payload payload = track.symbols.payload();
            if (track.known != null) {
                regenerated.add(regenerate(track, track.known));
            } else if (payload != null) {
                describe(track, payload).ifPresent(found::add);
            } else if (track.source == null && !steps.decoder.isHopeless(track.evidence, track.alliance)) {
                failed.add(track.candidate);
            }
        }
        for (Found one : found) {
            regenerated.add(
                    regenerate(one.track, one.packet.asEcho(packetOf(one, found).isPresent())));
        }
        return new SegmentResult(segment.core().from(), regenerated, failed, soundings(found), wrongFrames);
    }

    /** The packets that have decoded here, for an array, which needed more than this hydrophone for each. */
    public List<DecodedPacket> newPackets() {
        List<DecodedPacket> packets = new ArrayList<>();
        for (Track track : tracks) {
            Payload payload = track.symbols.payload();
            if (payload != null && track.known == null) {
                packets.add(
                        new DecodedPacket(track.candidate, payload, read(track).measurements(), true));
            }
        }
        return packets;
    }

    private SegmentResult.Regenerated regenerate(Track track, DecodedPacket packet) {
        SignalEstimate estimate = track.estimate;
        if (estimate.earlierCopy != null) {
            estimate.copy.add(estimate.earlierCopy, 0, -1);
        }
        estimate.copy.scale(1 / scale);
        return new SegmentResult.Regenerated(packet.refitted(steps.meter.fittedTaps(estimate, scale)), estimate.copy);
    }

    private Optional<Found> describe(Track track, Payload payload) {
        TrackMeter.Reading reading = read(track);
        if (track.source != null && !(reading.measurements().snrDb() > 10 * Math.log10(MIN_ECHO_SNR))) {
            return Optional.empty();
        }
        boolean rescued = track.source == null && collided(track) && !decodesAlone(track);
        return Optional.of(new Found(
                track,
                new DecodedPacket(track.candidate, payload, reading.measurements(), rescued),
                reading.profile()));
    }

    private boolean collided(Track track) {
        return tracks.stream()
                .anyMatch(other -> other.decoded()
                        && other.candidate.collides(track.candidate, steps.geometry)
                        && !(other.candidate.user() == track.candidate.user()
                                && Objects.equals(other.symbols.payload(), track.symbols.payload())));
    }

    private boolean decodesAlone(Track track) {
        ComplexArray uncancelled = segment.samples()
                .slice(
                        (int) (steps.geometry.spanStart(track.candidate.sample()) - segment.start()),
                        steps.geometry.spanSamples());
        uncancelled.scale(scale);
        return steps.meter.decodesAlone(track.symbols, track.estimate, uncancelled);
    }

    private TrackMeter.Reading read(Track track) {
        return steps.meter.measure(track.candidate, track.estimate, residual, scale);
    }

    /** The arrival of the packet that this one is an echo of, if it is an echo. */
    private Optional<Candidate> packetOf(Found one, List<Found> found) {
        if (one.track.source != null) {
            return Optional.of(one.track.first().candidate);
        }
        DecodedPacket own = one.packet;
        return Stream.concat(
                        segment.known().stream().filter(known -> !known.echo()),
                        found.stream()
                                .filter(other -> other.track.source == null)
                                .map(Found::packet)
                                .filter(other -> outranks(other, own)))
                .filter(other -> echoes.areTwins(other, own))
                .map(DecodedPacket::candidate)
                .findFirst();
    }

    private static boolean outranks(DecodedPacket other, DecodedPacket own) {
        float louderDb = other.measurements().levelDbfs() - own.measurements().levelDbfs();
        return other.sample() < own.sample() ? louderDb > -OVERRULING_DB : louderDb >= OVERRULING_DB;
    }

    /** For each user, that of its cleanest packet and that of its cleanest echo, which bounds the memory's state. */
    private List<Sounding> soundings(List<Found> found) {
        List<Sounding> soundings = new ArrayList<>();
        for (Found one : found.stream()
                .sorted(Comparator.comparingDouble(f -> f.profile.error))
                .toList()) {
            long sample = one.packet.sample();
            int lag =
                    (int) (sample - packetOf(one, found).map(Candidate::sample).orElse(sample));
            if (Float.isFinite(one.profile.error)
                    && soundings.stream()
                            .noneMatch(other ->
                                    other.user() == one.packet.user() && (other.echoLag() == 0) == (lag == 0))) {
                soundings.add(new Sounding(one.packet.user(), sample, lag, one.profile));
            }
        }
        return soundings;
    }
}
