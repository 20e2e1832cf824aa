package org.otolith.modem.segment;

import org.otolith.modem.link.ArrivalKind;
import org.otolith.modem.waveform.Payload;

/**
 * A candidate that decoded.
 *
 * @param candidate where it was found, which also fixes its span for good
 * @param rescued whether the decoder needed other packets cancelled first
 * @param kind whether it is the arrival that is delivered, or an echo
 * @param taps those that its signal was last regenerated with
 */
public record DecodedPacket(
        Candidate candidate,
        Payload payload,
        Measurements measurements,
        boolean rescued,
        ArrivalKind kind,
        FittedTaps taps) {
    public DecodedPacket(Candidate candidate, Payload payload, Measurements measurements, boolean rescued) {
        this(candidate, payload, measurements, rescued, ArrivalKind.MAIN, FittedTaps.NONE);
    }

    public DecodedPacket refitted(FittedTaps newTaps) {
        return new DecodedPacket(candidate, payload, measurements, rescued, kind, newTaps);
    }

    public DecodedPacket withSnrDb(float snrDb) {
        return new DecodedPacket(candidate, payload, measurements.withSnrDb(snrDb), rescued, kind, taps);
    }

    /** A predicted echo stays one. */
    public DecodedPacket asEcho(boolean isEcho) {
        ArrivalKind judged = isEcho ? ArrivalKind.DETECTED_ECHO : ArrivalKind.MAIN;
        return kind == ArrivalKind.PREDICTED_ECHO
                ? this
                : new DecodedPacket(candidate, payload, measurements, rescued, judged, taps);
    }

    public long sample() {
        return candidate.sample();
    }

    public int user() {
        return candidate.user();
    }
}
