package org.otolith.modem.receive;

import org.otolith.modem.waveform.Payload;

/**
 * A candidate that decoded.
 *
 * @param candidate where it was found, which also fixes its span for good
 * @param payload what it carries
 * @param measurements what was measured when it decoded
 * @param rescued whether the decoder needed other packets cancelled first
 */
public record DecodedPacket(Candidate candidate, Payload payload, Measurements measurements, boolean rescued) {
    public long sample() {
        return candidate.sample();
    }

    public int user() {
        return candidate.user();
    }
}
