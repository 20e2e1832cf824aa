package org.otolith.modem.collision;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.otolith.modem.channel.TapRange;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.EchoRule;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.segment.WorkMeter;
import org.otolith.modem.track.Track;
import org.otolith.modem.track.TrackSteps;

/** Decides which candidates become tracks. One that is only a path of another arrival of its user does not. */
public record TrackAdmission(TrackSteps steps, EchoRule echoes) {
    /** More packets than this at once never decode, and the limit bounds the work that interference can cause. */
    private static final int MAX_TRACKS_PER_PACKET = 12;

    /** A segment's collision, with tracks for its candidates and for the packets of earlier passes. */
    public Collision open(Segment segment) {
        Collision collision = new Collision(segment, steps);
        admitDetected(collision, segment.candidates());
        for (DecodedPacket packet : segment.known()) {
            if (collision.arrivals.contains(packet.sample())) {
                List<Candidate> stronger = segment.known().stream()
                        .map(DecodedPacket::candidate)
                        .filter(other -> other.user() == packet.user()
                                && other.strength() > packet.candidate().strength())
                        .toList();
                add(collision, steps.subtracted(packet, segment.links()), stronger);
            }
        }
        return collision;
    }

    /** Admits the candidates that are new, strongest first. Returns whether there were any. */
    public boolean admitDetected(Collision collision, List<Candidate> candidates) {
        int before = collision.tracks.size();
        candidates.stream()
                .sorted(Comparator.comparingDouble(candidate -> -candidate.strength()))
                .forEachOrdered(candidate -> admit(collision, candidate, new Track.Detected())
                        .ifPresent(track -> decideIfOverlapping(collision.segment, track)));
        return collision.tracks.size() > before;
    }

    /** Admits a track for an echo that is expected at a lag from another track. */
    public void admitPredicted(Collision collision, Track from, int lagSamples) {
        admit(collision, from.candidate.predictedAt(lagSamples), new Track.Predicted(from));
    }

    /** Admits a packet that has decoded, and whose signal is still in the samples. */
    public void admitDecoded(Collision collision, DecodedPacket packet) {
        admit(collision, packet.candidate(), new Track.Detected()).ifPresent(track -> steps.resume(track, packet));
    }

    private Optional<Track> admit(Collision collision, Candidate candidate, Track.Origin origin) {
        Segment segment = collision.segment;
        // An echo's taps may reach to where its user's next packet starts, so they keep out only predicted echoes.
        boolean predicted = origin instanceof Track.Predicted;
        List<Candidate> earlier = Stream.concat(
                        collision.tracks.stream()
                                .filter(track -> track.origin instanceof Track.Detected
                                        ? !(predicted && isFalseAlarm(track))
                                        : predicted && track.origin instanceof Track.Predicted)
                                .map(track -> track.candidate),
                        segment.known().stream()
                                .filter(known -> predicted || !known.kind().isEcho() || echoes.covers(known, candidate))
                                .map(DecodedPacket::candidate))
                .filter(other -> other.user() == candidate.user())
                .toList();
        if (collision.tracks.size()
                        >= MAX_TRACKS_PER_PACKET * segment.samples().length() / steps.geometry.packetSamples()
                || !collision.arrivals.contains(candidate.sample())
                || earlier.stream().anyMatch(other -> echoes.covers(other, candidate))) {
            return Optional.empty();
        }
        return Optional.of(add(collision, steps.track(candidate, origin, segment.links()), earlier));
    }

    /** A dense tail raises false alarms, which must not keep out the track that would fit that tail. */
    private boolean isFalseAlarm(Track track) {
        return !track.decoded() && track.schedule.updates > 0 && track.group().isHopeless(track, steps.decoder);
    }

    /** An arrival that overlaps a decoded packet of its own user is that packet, and need not ask the CRC. */
    private void decideIfOverlapping(Segment segment, Track track) {
        segment.known().stream()
                .filter(known ->
                        !known.kind().isEcho() && known.candidate().isSamePacketAs(track.candidate, steps.geometry))
                .findFirst()
                .ifPresent(known -> track.symbols.decide(known.payload()));
    }

    /** No two arrivals of one user may fit the same delays, so a new track gets those that the others leave. */
    private Track add(Collision collision, Track track, List<Candidate> others) {
        long from = 0;
        long to = steps.geometry.taps();
        for (Candidate other : others) {
            long lag = other.sample() - track.candidate.sample();
            from = lag < 0 ? Math.max(from, lag + steps.geometry.taps()) : from;
            to = lag > 0 ? Math.min(to, lag) : to;
        }
        track.estimate.channel.taps().usable = new TapRange((int) from, (int) Math.max(from, to));
        collision.tracks.add(track);
        collision.work.count(WorkMeter.Step.TRACK, 1);
        return track;
    }
}
