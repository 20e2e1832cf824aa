package org.otolith.modem.combine;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.otolith.modem.collision.Collision;
import org.otolith.modem.link.ArrivalKind;
import org.otolith.modem.segment.CopyRule;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.track.Track;
import org.otolith.modem.waveform.Payload;

/**
 * Step 12: matches the copies of a frame at one hydrophone. Arrivals of one user within the reach of the
 * {@link CopyRule} are taken for copies if their data agree. Any of them may instead be the user's next message, with
 * nearly the same payload. So a copy takes the others' payload only if its own transmission's soft values
 * confirm it. This matcher must come after those that find the arrivals of one transmission.
 */
public record CopyTrackMatcher(Collision collision, CopyRule rule) implements ArrivalMatcher {
    @Override
    public void match(Matches out) {
        List<Track> undecoded = new ArrayList<>();
        for (Track track : collision.tracks()) {
            if (!track.decoded() && mayBeACopy(track)) {
                out.mayBeACopy(track);
                likeliestPayload(track).ifPresent(payload -> out.decodedAs(collision, track, payload));
                undecoded.add(track);
            }
        }
        undecoded.removeIf(Track::decoded);
        for (int i = 0; i < undecoded.size(); i++) {
            Track track = undecoded.get(i);
            for (Track other : undecoded.subList(0, i)) {
                if (rule.mayBeCopies(track.candidate, other.candidate)
                        && ArrivalMatcher.agreement(track.data(), other.data()) > MIN_AGREEMENT) {
                    out.copies(other, track);
                }
            }
        }
    }

    /** The result without the arrivals that got a copy's payload, and are too faint to be anything but its echo. */
    public SegmentResult withoutLateEchoes(SegmentResult result) {
        List<DecodedPacket> all = new ArrayList<>(collision.segment.known());
        result.regenerated().forEach(regenerated -> all.add(regenerated.packet()));
        return result.keeping(packet -> packet.kind() == ArrivalKind.PREDICTED_ECHO
                || all.stream().noneMatch(earlier -> isLateEchoOf(packet, earlier)));
    }

    private boolean isLateEchoOf(DecodedPacket packet, DecodedPacket earlier) {
        return rule.mayBeCopies(packet.candidate(), earlier.candidate())
                && earlier.sample() < packet.sample()
                && earlier.payload().equals(packet.payload())
                && earlier.measurements().levelDbfs() - packet.measurements().levelDbfs() > CopyRule.ECHO_FAINTER_DB;
    }

    private boolean mayBeACopy(Track track) {
        return track.origin instanceof Track.Detected && rule.reachSamples(track.candidate.user()) > 0;
    }

    /** Of the payloads that have decoded within reach, the one that agrees best with an undecoded track. */
    private Optional<Payload> likeliestPayload(Track track) {
        ToDoubleFunction<Payload> agreement =
                payload -> ArrivalMatcher.agreement(track.data(), track.symbols.code.symbols(payload).im);
        return payloadsNear(track)
                .distinct()
                .max(Comparator.comparingDouble(agreement))
                .filter(payload -> agreement.applyAsDouble(payload) > MIN_AGREEMENT);
    }

    private Stream<Payload> payloadsNear(Track track) {
        return Stream.concat(
                collision.tracks().stream()
                        .filter(other -> rule.mayBeCopies(track.candidate, other.candidate))
                        .flatMap(other -> Stream.ofNullable(other.symbols.payload())),
                collision.segment.known().stream()
                        .filter(known -> rule.mayBeCopies(track.candidate, known.candidate()))
                        .map(DecodedPacket::payload));
    }
}
