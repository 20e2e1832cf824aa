package org.otolith.modem.receive;

import java.util.List;

/** The packets that account for the power in a window. Under them, users are looked for only as last heard. */
public sealed interface Backdrop {
    /** Nothing is accounted for. */
    Backdrop NONE = new Cancelled(List.of());

    /**
     * Before any cancelling, and with a pass to follow: that one will see whatever a clear hit hides.
     *
     * @param hits those of the windows before
     */
    record Uncancelled(List<Candidate> hits) implements Backdrop {}

    /** After it: each of these packets has left a residue. */
    record Cancelled(List<DecodedPacket> packets) implements Backdrop {}
}
