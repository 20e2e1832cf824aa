package org.otolith.modem.combine;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.otolith.modem.collision.Collision;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.EchoRule;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.track.ArrivalGroup;
import org.otolith.modem.track.Track;
import org.otolith.modem.track.TrackSteps;
import org.otolith.modem.waveform.Payload;

/**
 * Step 11: ties together the arrivals of one packet that lie too far apart for one span. Each has a track, with taps
 * and a Doppler shift of its own. Open ones pool their soft values, and once one has decoded the others are cancelled.
 * It assumes that arrivals of one user within the longest echo are one packet if their data agree.
 */
public final class EchoMatcher {
    /**
     * A tail goes on if the last delays hold this share of the packet's power. Less cancels fainter tails, for time.
     */
    private static final float MIN_EDGE_SHARE = 0.01f;

    /**
     * An expected echo is fitted for an open packet after this many turns of its own. Fewer spends time on easy ones.
     */
    private static final int PATIENT_TURNS = 2;

    private final Collision collision;
    private final Segment segment;
    private final EchoRule rule;
    private final TrackSteps steps;

    public EchoMatcher(Collision collision, Segment segment, EchoRule rule, TrackSteps steps) {
        this.collision = collision;
        this.segment = segment;
        this.rule = rule;
        this.steps = steps;
    }

    /** To be called before a sweep: what overlaps a decoded packet of its own user has no need to ask the CRC. */
    public void adoptOverlapping() {
        for (Track track : collision.tracks()) {
            if (track.schedule.turns == 0 && !track.decoded() && track.source == null) {
                segment.known().stream()
                        .filter(known -> known.user() == track.candidate.user()
                                && !known.echo()
                                && !mayDiffer(track.candidate, known.candidate()))
                        .findFirst()
                        .ifPresent(known -> track.symbols.decide(known.payload()));
            }
        }
    }

    /** To be called after each sweep. */
    public void tie() {
        for (int i = 0; i < collision.tracks().size(); i++) {
            Track track = collision.tracks().get(i);
            if (!track.decoded()) {
                adoptFromTwin(track);
            }
            if (track.known == null) {
                expectEcho(track);
            }
        }
        List<Track> open = new ArrayList<>(collision.tracks());
        open.removeIf(Track::decoded);
        while (!open.isEmpty()) {
            Track first = open.remove(0);
            List<Track> group = new ArrayList<>(List.of(first));
            open.stream().filter(other -> isTwin(other, first)).forEach(group::add);
            open.removeAll(group);
            if (group.size() > 1 || !first.alliance.others.isEmpty()) {
                ArrivalGroup.join(group);
            }
            for (Track track : group) {
                track.alliance.hasLookAlikes |=
                        group.stream().anyMatch(other -> mayDiffer(track.candidate, other.candidate));
            }
        }
    }

    private boolean isTwin(Track track, Track other) {
        return track.source == other
                || (rule.inReach(track.candidate, other.candidate)
                        && ArrivalGroup.agreement(track.data(), other.data()) > ArrivalGroup.MIN_AGREEMENT);
    }

    /** A user cannot overlap itself, so nearer arrivals are one packet for certain. */
    private boolean mayDiffer(Candidate a, Candidate b) {
        return !a.isExpectedEcho() && Math.abs(a.sample() - b.sample()) >= steps.geometry.samePacketSamples();
    }

    private void adoptFromTwin(Track open) {
        for (Track other : collision.tracks()) {
            Payload payload = other.symbols.payload();
            if (payload != null
                    && (open.source == null ? isTwin(open, other) || other.source == open : open.source == other)) {
                adopt(open, payload);
                return;
            }
        }
        for (DecodedPacket known : segment.known()) {
            if (open.source == null
                    && rule.inReach(open.candidate, known.candidate())
                    && ArrivalGroup.agreement(open.data(), open.symbols.code.symbols(known.payload()).im)
                            > ArrivalGroup.MIN_AGREEMENT) {
                adopt(open, known.payload());
                return;
            }
        }
    }

    /** The twin may itself be an echo, of a packet that lies far enough off for the open track to be the next. */
    private void adopt(Track open, Payload payload) {
        open.alliance.hasLookAlikes |= Stream.concat(
                        collision.tracks().stream()
                                .filter(t -> payload.equals(t.symbols.payload()))
                                .map(t -> t.candidate),
                        segment.known().stream()
                                .filter(p -> payload.equals(p.payload()))
                                .map(DecodedPacket::candidate))
                .anyMatch(twin -> twin.user() == open.candidate.user()
                        && !twin.isExpectedEcho()
                        && mayDiffer(open.candidate, twin));
        collision.adopt(open, payload);
    }

    /** A dense tail has no path that the search could find, and a faint echo may not be found in time to help. */
    private void expectEcho(Track track) {
        if (track.decoded() && track.estimate.channel.taps().edgeShare > MIN_EDGE_SHARE) {
            expect(track, steps.geometry.taps());
        } else if (!track.decoded()
                && track.source == null
                && track.schedule.turns >= PATIENT_TURNS
                && !steps.decoder.isHopeless(track.evidence, track.alliance)) {
            segment.links().stream()
                    .filter(link -> link.user() == track.candidate.user() && link.echoLag() != 0)
                    .forEach(link -> expect(track, link.echoLag()));
        }
    }

    private void expect(Track track, int lag) {
        Candidate echo = track.candidate.echoAt(lag);
        Track first = track.first();
        if (Math.abs(echo.sample() + rule.sameArrival().from() - first.candidate.sample()) < rule.maxSamples()) {
            collision.admit(echo).ifPresent(admitted -> admitted.source = track);
        }
    }

    /** Frees each packet that was taken for an echo, but whose own samples decode to another payload. */
    public void review() {
        for (Track track : collision.tracks()) {
            if (track.decoded() && track.alliance.hasLookAlikes) {
                collision.reconsider(track);
            }
        }
    }
}
