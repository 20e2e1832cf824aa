package org.otolith.modem.collision;

import java.util.List;
import org.otolith.modem.segment.WorkMeter;
import org.otolith.modem.track.Track;

/** Ways to decode that cost more than an update, and so run only when updates bring no more progress. */
public final class LastTries {
    private LastTries() {}

    /** List-decodes each undecoded track that has changed since its last try. Returns whether any decoded. */
    public static boolean decodeByList(Collision collision) {
        boolean any = false;
        for (Track track : collision.tracks) {
            if (!track.decoded() && track.schedule.worthListDecoding && collision.work.allowsMore()) {
                collision.work.count(WorkMeter.Step.LIST_DECODING, 1);
                track.schedule.worthListDecoding = false;
                track.group().decodeByList(track, collision.steps.decoder);
                if (track.decoded()) {
                    collision.cancel(track);
                    any = true;
                }
            }
        }
        return any;
    }

    /**
     * Gives each detected packet that is still undecoded one simultaneous fit. Returns whether any decoded. The first
     * pass leaves this to the next, which has link memory.
     */
    public static boolean decodeSimultaneously(Collision collision) {
        boolean any = false;
        for (Track track : collision.segment.links().isEmpty() ? List.<Track>of() : collision.tracks) {
            if (!track.decoded()
                    && !track.schedule.fittedSimultaneously
                    && track.origin instanceof Track.Detected
                    && collision.segment.core().contains(track.candidate.sample())
                    && !track.group().isHopeless(track, collision.steps.decoder)) {
                track.schedule.fittedSimultaneously = true;
                collision.decodeSimultaneously(track).ifPresent(payload -> collision.offer(track, payload));
                any |= track.decoded();
            }
        }
        return any;
    }

    /** Corrects each track that took a look-alike's payload, if its own samples now decode to another. */
    public static void correctLookAlikes(Collision collision) {
        for (Track track : collision.tracks) {
            if (track.decoded() && track.hasLookAlikes) {
                collision
                        .decodeAlone(track)
                        .filter(payload -> !payload.equals(track.symbols.payload()))
                        .ifPresent(payload -> collision.offer(track, payload));
            }
        }
    }
}
