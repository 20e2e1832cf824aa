package org.otolith.modem.collision;

import org.otolith.modem.track.Track;

/** List decoding, which tries several likely frames. It costs more than an update, so it runs after the updates. */
public final class LastTries {
    private LastTries() {}

    /** List-decodes each undecoded track that has changed since its last try. Returns whether any decoded. */
    public static boolean decodeByList(Collision collision) {
        boolean any = false;
        for (Track track : collision.tracks) {
            if (!track.decoded() && track.schedule.worthListDecoding) {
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
