package org.otolith.engine.link;

import java.util.Optional;
import java.util.OptionalDouble;
import org.otolith.modem.loss.Cause;

/**
 * One link and its counts, over a minute or a whole recording.
 *
 * @param start the first minute that is counted
 * @param arrayDelivered the user's transmissions from the hydrophone's array; 0 if that is not known
 */
record LinkCounts(String hydrophone, int user, Minute.Start start, LinkTally tally, long arrayDelivered) {
    OptionalDouble snrDb() {
        return tally.snrsDb.median();
    }

    /** The packets that failed here, less those that the array delivered beyond this hydrophone's own. */
    long lost() {
        return Math.max(0, Math.min(tally.failed(), tally.heard() - arrayDelivered));
    }

    /** The cause, unless the array makes up for it. A fault of a node, a setting or the gain needs mending even so. */
    Optional<Cause> problem() {
        return tally.cause().filter(cause -> switch (cause) {
            case COLLISION, FAINT, ECHO, UNKNOWN -> !tally.isHarmless(lost());
            case TOO_FAST, MIRRORED, CLIPPING, UNLISTED -> true;
        });
    }
}
