package org.otolith.modem.link;

/**
 * A channel sounding: what one decoded arrival showed of its link.
 *
 * @param kind a link's echo is remembered apart from its main arrival
 * @param lagSamples how long after the main arrival it came
 * @param profile by the taps of its span
 */
public record Sounding(int user, long sample, ArrivalKind kind, int lagSamples, DelayProfile profile) {
    /** Whether it belongs in the same profile as a user's arrival of some kind. */
    public boolean isOf(int otherUser, ArrivalKind otherKind) {
        return user == otherUser && kind.isEcho() == otherKind.isEcho();
    }
}
