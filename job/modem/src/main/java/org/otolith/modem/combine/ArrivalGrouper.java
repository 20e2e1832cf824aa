package org.otolith.modem.combine;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.otolith.modem.collision.Collision;
import org.otolith.modem.track.ArrivalGroup;
import org.otolith.modem.track.Track;
import org.otolith.modem.waveform.Payload;

/**
 * Makes an {@link ArrivalGroup} of each set of undecoded tracks that the matchers connect, directly or through other
 * tracks. So a packet's echo at one hydrophone joins its arrivals at all the others.
 */
public final class ArrivalGrouper implements ArrivalMatcher.Matches {
    private final Map<Track, List<Track>> connected = new HashMap<>();
    private final List<List<Track>> copies = new ArrayList<>();

    private ArrivalGrouper() {}

    public static void regroup(List<Collision> collisions, List<ArrivalMatcher> matchers) {
        ArrivalGrouper grouper = new ArrivalGrouper();
        matchers.forEach(matcher -> matcher.match(grouper));
        grouper.copies.forEach(grouper::together);
        for (Collision collision : collisions) {
            // A member may be connected to the one that decoded only through others, so that no matcher reports it.
            collision.tracks().stream()
                    .filter(track -> !track.decoded())
                    .forEachOrdered(
                            track -> track.group().payload().ifPresent(payload -> collision.offer(track, payload)));
        }
        for (Collision collision : collisions) {
            for (Track track : collision.tracks()) {
                if (!track.decoded()) {
                    List<Track> members = new ArrayList<>(grouper.connectedTo(track));
                    members.removeIf(Track::decoded);
                    if (members.get(0) == track) {
                        ArrivalGroup.form(members);
                    }
                }
            }
        }
    }

    @Override
    public void together(List<Track> tracks) {
        List<Track> joined = tracks.stream()
                .flatMap(track -> connectedTo(track).stream())
                .distinct()
                .toList();
        joined.forEach(track -> connected.put(track, joined));
    }

    @Override
    public void copies(Track one, Track other) {
        copies.add(List.of(one, other));
    }

    /** Copies are joined last, so what is connected by now is one transmission. */
    @Override
    public void mayBeACopy(Track track) {
        track.witnesses = connectedTo(track);
    }

    @Override
    public void decodedAs(Collision collision, Track track, Payload payload) {
        collision.offer(track, payload);
        // A copy that cannot confirm the payload is too faint to decode, and a list of frames could only invent one.
        track.schedule.worthListDecoding &= track.witnesses.isEmpty();
    }

    @Override
    public void hasLookAlike(Track track) {
        track.hasLookAlikes = true;
    }

    private List<Track> connectedTo(Track track) {
        return connected.getOrDefault(track, List.of(track));
    }
}
