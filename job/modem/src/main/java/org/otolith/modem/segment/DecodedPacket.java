package org.otolith.modem.segment;

import org.otolith.modem.waveform.Payload;

/**
 * A candidate that decoded.
 *
 * @param candidate where it was found, which also fixes its span for good
 * @param payload what it carries
 * @param measurements what was measured when it decoded
 * @param rescued whether the decoder needed other packets cancelled first
 * @param echo whether it is a further arrival of another packet, which is cancelled and not delivered
 * @param taps what its copy was last made with
 */
public record DecodedPacket(
        Candidate candidate,
        Payload payload,
        Measurements measurements,
        boolean rescued,
        boolean echo,
        FittedTaps taps) {
    public DecodedPacket(Candidate candidate, Payload payload, Measurements measurements, boolean rescued) {
        this(candidate, payload, measurements, rescued, false, FittedTaps.NONE);
    }

    public DecodedPacket refitted(FittedTaps newTaps) {
        return new DecodedPacket(candidate, payload, measurements, rescued, echo, newTaps);
    }

    public DecodedPacket asEcho(boolean isEcho) {
        return new DecodedPacket(candidate, payload, measurements, rescued, isEcho, taps);
    }

    public long sample() {
        return candidate.sample();
    }

    public int user() {
        return candidate.user();
    }
}
