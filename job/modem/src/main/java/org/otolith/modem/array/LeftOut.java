package org.otolith.modem.array;

/**
 * An array has left something of a hydrophone out.
 *
 * @param aheadS how far the hydrophone's times are ahead of those that the array follows; 0 for a late one
 * @param seconds of samples that were left out now
 * @param transmissions that were left out now
 */
public record LeftOut(String hydrophone, Cause cause, double aheadS, double seconds, int transmissions) {
    /** What the array has seen of the hydrophone. */
    public enum Cause {
        /** Its samples came after their window was decoded. */
        LATE,
        /** Its blocks come together with the majority's, and have other times. */
        AGAINST_MAJORITY,
        /** The same, where the hydrophones that the array follows are no majority. */
        NO_MAJORITY,
        /** It hears the majority's packets at other times. */
        PACKET_TIMES
    }
}
