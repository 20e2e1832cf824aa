package org.otolith.modem.collision;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.otolith.modem.channel.SnrMeter;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.link.ArrivalKind;
import org.otolith.modem.link.DelayProfile;
import org.otolith.modem.link.Sounding;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.EchoRule;
import org.otolith.modem.segment.FittedTaps;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.track.Track;
import org.otolith.modem.track.TrackMeter;
import org.otolith.modem.waveform.Payload;

/** Reads a collision's result off its tracks: packets, echoes, failures and soundings. It changes no track. */
public record ResultBuilder(Collision collision, EchoRule echoes) {
    /** The first arrival is the main one, unless a later one is this much stronger. More trusts fainter first ones. */
    private static final float OVERRULING_DB = 10;

    /** A predicted echo is kept above this share of the noise. Less subtracts, and remembers, mere noise. */
    private static final float MIN_ECHO_SNR = 0.03f;

    /** A track that has decoded in this segment. */
    private record Found(Track track, DecodedPacket packet, DelayProfile profile) {}

    public SegmentResult build() {
        List<SegmentResult.Regenerated> regenerated = new ArrayList<>();
        List<Found> found = new ArrayList<>();
        List<Candidate> failed = new ArrayList<>();
        int wrongFrames = 0;
        for (Track track : tracksInCore()) {
            wrongFrames += track.symbols.wrongFrames.size();
            Payload payload = track.symbols.payload();
            if (track.origin instanceof Track.Subtracted subtracted) {
                regenerated.add(regenerate(track, subtracted.packet()));
            } else if (payload != null) {
                measure(track, payload).ifPresent(found::add);
            } else if (track.origin instanceof Track.Detected
                    && !track.group().isHopeless(track, collision.steps.decoder)) {
                failed.add(track.candidate);
            }
        }
        List<Sounding> soundings = new ArrayList<>();
        for (Found one : found) {
            Optional<Candidate> main = mainArrivalOf(one, found);
            DecodedPacket packet = one.packet.asEcho(main.isPresent());
            packet = main.isPresent() ? packet : packet.withSnrDb(snrDb(one, found));
            regenerated.add(regenerate(one.track, packet));
            int lagSamples =
                    (int) (packet.sample() - main.orElse(packet.candidate()).sample());
            soundings.add(new Sounding(packet.user(), packet.sample(), packet.kind(), lagSamples, one.profile));
        }
        return new SegmentResult(collision.segment.name(), regenerated, failed, cleanest(soundings), wrongFrames);
    }

    /** Those that have been fitted, in time order. */
    private List<Track> tracksInCore() {
        return collision.tracks.stream()
                .filter(track ->
                        collision.segment.core().contains(track.root().candidate.sample()))
                .filter(track -> track.estimate.channel.taps().isFitted())
                .sorted(Comparator.comparing(track -> track.candidate, Candidate.IN_TIME))
                .toList();
    }

    private SegmentResult.Regenerated regenerate(Track track, DecodedPacket packet) {
        return new SegmentResult.Regenerated(
                packet.refitted(collision.steps.meter.fittedTaps(track.estimate, collision.scale)),
                track.estimate.stillToSubtract(1 / collision.scale));
    }

    private Optional<Found> measure(Track track, Payload payload) {
        TrackMeter.Reading reading =
                collision.steps.meter.measure(track.candidate, track.estimate, collision.residual, collision.scale);
        ArrivalKind kind = Track.kindOf(track.origin);
        if (kind.isEcho() && !(reading.measurements().fitSnrDb() > 10 * Math.log10(MIN_ECHO_SNR))) {
            return Optional.empty();
        }
        boolean rescued = !kind.isEcho() && collided(track) && !decodesUncancelled(track);
        return Optional.of(new Found(
                track,
                new DecodedPacket(track.candidate, payload, reading.measurements(), rescued, kind, FittedTaps.NONE),
                reading.profile()));
    }

    private boolean collided(Track track) {
        return collision.tracks.stream()
                .anyMatch(other -> other.decoded()
                        && other.candidate.collides(track.candidate, collision.steps.geometry)
                        && !(other.candidate.user() == track.candidate.user()
                                && Objects.equals(other.symbols.payload(), track.symbols.payload())));
    }

    private boolean decodesUncancelled(Track track) {
        ComplexArray uncancelled = collision.segment.spanOf(track.candidate, collision.steps.geometry);
        uncancelled.scale(collision.scale);
        return collision.steps.meter.decodesUncancelled(track.symbols, track.estimate, uncancelled);
    }

    private float snrDb(Found main, List<Found> found) {
        List<DecodedPacket> decoded = new ArrayList<>(collision.segment.known());
        found.forEach(other -> decoded.add(other.packet));
        List<Candidate> arrivals = collision.tracks.stream()
                .filter(track -> track.decoded() || !track.group().isHopeless(track, collision.steps.decoder))
                .map(track -> track.candidate)
                .toList();
        return new SnrMeter(collision.steps.geometry, echoes)
                .snrDb(main.packet, decoded, arrivals, collision.residual, collision.scale);
    }

    /** The arrival that this one is an echo of, if any. */
    private Optional<Candidate> mainArrivalOf(Found one, List<Found> found) {
        if (one.track.origin instanceof Track.Predicted) {
            return Optional.of(one.track.root().candidate);
        }
        return Stream.concat(
                        collision.segment.known().stream(),
                        found.stream().map(Found::packet).filter(other -> outranks(other, one.packet)))
                .filter(other -> !other.kind().isEcho() && echoes.areOneTransmission(other, one.packet))
                .map(DecodedPacket::candidate)
                .findFirst();
    }

    private static boolean outranks(DecodedPacket other, DecodedPacket own) {
        float louderDb = other.measurements().levelDbfs() - own.measurements().levelDbfs();
        return other.sample() < own.sample() ? louderDb > -OVERRULING_DB : louderDb >= OVERRULING_DB;
    }

    /** For each user, the cleanest of a main arrival and the cleanest of an echo. That bounds the memory's state. */
    private static List<Sounding> cleanest(List<Sounding> all) {
        List<Sounding> kept = new ArrayList<>();
        all.stream()
                .filter(sounding -> Float.isFinite(sounding.profile().error()))
                .sorted(Comparator.comparingDouble(
                        sounding -> sounding.profile().error()))
                .forEachOrdered(sounding -> {
                    if (kept.stream().noneMatch(other -> other.isOf(sounding.user(), sounding.kind()))) {
                        kept.add(sounding);
                    }
                });
        return kept;
    }
}
