package org.otolith.modem.detect;

import java.util.List;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;

/** The packets that explain a window's power. There, only the speeds that have been heard are searched. */
public sealed interface ExplainedPower {
    /** Nothing is accounted for. */
    ExplainedPower NONE = new Cancelled(List.of());

    /**
     * Before any cancelling, and with a pass to follow: that one will see whatever a clear hit hides.
     *
     * @param hits those of the windows before
     */
    record Uncancelled(List<Candidate> hits) implements ExplainedPower {}

    /** After it: each of these packets has left a residue. */
    record Cancelled(List<DecodedPacket> packets) implements ExplainedPower {}
}
