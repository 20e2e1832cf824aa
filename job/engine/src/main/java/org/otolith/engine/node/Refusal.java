package org.otolith.engine.node;

import java.util.Locale;

/** Why a node's frames give no reading. */
public enum Refusal {
    /** Its tag is wrong: it was made up, altered, or sealed with another key. */
    FORGED,
    /** The same frame has come before, at another time. */
    REPLAYED,
    /** Its counter has come before with another frame, so the node has restarted its counter. */
    RESTARTED,
    /** None of its user's entries holds at its time. */
    NO_ENTRY,
    /** Too few parts of a message have come. This counts messages, and the others count frames. */
    INCOMPLETE;

    /** Its key in a status's map of refusals. */
    public String key() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Names the node and its count, and says what to do. */
    String describe(Node node, NodeMemory memory) {
        long count = memory.refused(this);
        String what = switch (this) {
            case FORGED ->
                "refused as forged. "
                        + (memory.counters.isEmpty()
                                ? "None of its frames has passed, so it probably has another key, or none; "
                                        + "check its line in node-keys."
                                : "Such a frame was made up, altered, or sealed with a key that node-keys lacks.");
            case REPLAYED ->
                "refused as replayed. The same frames came before, at other times."
                        + (node.copiesWithin().isZero()
                                ? " If the node sends copies, give it copies-within."
                                : " If they are its copies, raise its copies-within.");
            case RESTARTED ->
                "refused, since the node has restarted its counter. It needs a new key: "
                        + "a counter that is used twice exposes the data.";
            case NO_ENTRY ->
                "refused, since none of its entries holds at that time. "
                        + "Check their 'from', and that the samples have the right time.";
            case INCOMPLETE ->
                "incomplete." + memory.assemblies.describeLatestIncomplete() + " More spare parts would help.";
        };
        return "Node %s: %s %s%s %s"
                .formatted(
                        node.name(),
                        count,
                        this == INCOMPLETE ? "message" : "frame",
                        count == 1 ? " is" : "s are",
                        what);
    }
}
