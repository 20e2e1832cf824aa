package org.otolith.modem.combine;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.otolith.modem.collision.Collision;
import org.otolith.modem.collision.TrackAdmission;
import org.otolith.modem.link.ArrivalKind;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.EchoRule;
import org.otolith.modem.track.Track;
import org.otolith.modem.track.TrackSteps;
import org.otolith.modem.waveform.Payload;

/**
 * Step 11: matches a packet with its echoes at one hydrophone. An echo lies too far from the packet for one span, so it
 * has a track of its own. Arrivals of one user within the longest echo are taken for one packet if their data agree.
 * Where an echo is expected and no search has found it, this class also asks for a track.
 */
public record EchoMatcher(Collision collision, TrackAdmission admission, EchoRule rule, TrackSteps steps)
        implements ArrivalMatcher {
    /** A tail goes on if the last delays hold this share of the power. Less cancels fainter tails, and takes longer. */
    private static final float MIN_EDGE_SHARE = 0.01f;

    /** The same for a dominant packet, whose faint tail is still as strong as a far sender's packet. */
    private static final float MIN_DOMINANT_EDGE_SHARE = 0.001f;

    /** An undecoded packet's echo is predicted after this many updates. Fewer spends time on easy packets. */
    private static final int UPDATES_BEFORE_PREDICTION = 2;

    @Override
    public void match(Matches out) {
        List<Track> tracks = collision.tracks();
        // The list grows by the predicted echoes, which are matched in this loop too.
        for (int i = 0; i < tracks.size(); i++) {
            Track track = tracks.get(i);
            if (!track.decoded()) {
                payloadOf(track).ifPresent(payload -> reportDecoded(track, payload, out));
            }
            if (!(track.origin instanceof Track.Subtracted)) {
                predictEchoes(track);
            }
        }
        List<Track> undecoded = new ArrayList<>(tracks);
        undecoded.removeIf(Track::decoded);
        while (undecoded.size() > 1) {
            Track first = undecoded.get(0);
            List<Track> group = undecoded.stream()
                    .filter(other -> other == first || isEchoOf(other, first))
                    .toList();
            undecoded.removeAll(group);
            out.together(group);
            group.stream()
                    .filter(track -> group.stream().anyMatch(other -> mayDiffer(track, other.candidate)))
                    .forEach(out::hasLookAlike);
        }
    }

    private boolean isEchoOf(Track track, Track other) {
        return track.isPredictedFrom(other)
                || (rule.inReach(track.candidate, other.candidate) && agrees(track, other.data()));
    }

    private static boolean agrees(Track track, float[] data) {
        return ArrivalMatcher.agreement(track.data(), data) > MIN_AGREEMENT;
    }

    /** Whether a track lies far enough from another arrival of its user to be the next packet. */
    private boolean mayDiffer(Track track, Candidate other) {
        return track.origin instanceof Track.Detected && !track.candidate.isSamePacketAs(other, steps.geometry);
    }

    /** The payload of the first decoded arrival that matches. A predicted echo matches only where it came from. */
    private Optional<Payload> payloadOf(Track track) {
        if (track.origin instanceof Track.Predicted predicted) {
            return Optional.ofNullable(predicted.from().symbols.payload());
        }
        for (Track other : collision.tracks()) {
            if (other.decoded() && (isEchoOf(track, other) || other.isPredictedFrom(track))) {
                return Optional.ofNullable(other.symbols.payload());
            }
        }
        return collision.segment.known().stream()
                .filter(known -> rule.inReach(track.candidate, known.candidate()))
                .map(DecodedPacket::payload)
                .filter(payload -> agrees(track, track.symbols.code.symbols(payload).im))
                .findFirst();
    }

    /** The matching arrival may itself be an echo, of a packet that lies far enough off for this to be the next. */
    private void reportDecoded(Track track, Payload payload, Matches out) {
        Stream<Candidate> alike = Stream.concat(
                collision.tracks().stream()
                        .filter(other -> payload.equals(other.symbols.payload()))
                        .filter(other -> Track.kindOf(other.origin) != ArrivalKind.PREDICTED_ECHO)
                        .map(other -> other.candidate),
                collision.segment.known().stream()
                        .filter(known -> payload.equals(known.payload()) && known.kind() != ArrivalKind.PREDICTED_ECHO)
                        .map(DecodedPacket::candidate));
        if (alike.anyMatch(other -> other.user() == track.candidate.user() && mayDiffer(track, other))) {
            out.hasLookAlike(track);
        }
        out.decodedAs(collision, track, payload);
    }

    /** A dense tail has no path that the search could find, and a faint echo may not be found in time to help. */
    private void predictEchoes(Track track) {
        if (track.decoded()
                && track.estimate.channel.taps().edgeShare
                        > (track.estimate.dominant ? MIN_DOMINANT_EDGE_SHARE : MIN_EDGE_SHARE)) {
            predict(track, steps.geometry.taps());
        } else if (!track.decoded()
                && track.origin instanceof Track.Detected
                && track.schedule.updates >= UPDATES_BEFORE_PREDICTION
                && !track.group().isHopeless(track, steps.decoder)) {
            collision.segment.links().stream()
                    .filter(link ->
                            link.user() == track.candidate.user() && link.kind().isEcho())
                    .forEach(link -> predict(track, link.lagSamples()));
        }
    }

    private void predict(Track track, int lagSamples) {
        long firstPath =
                track.candidate.sample() + lagSamples + rule.sameArrival().from();
        if (Math.abs(firstPath - track.root().candidate.sample()) < rule.maxSamples()) {
            admission.admitPredicted(collision, track, lagSamples);
        }
    }
}
