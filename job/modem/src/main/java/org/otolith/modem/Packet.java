package org.otolith.modem;

import java.util.Locale;
import org.otolith.modem.stream.ReceivedPacket;

/** A packet that was received. Immutable. Its values mean what those of the packets topic mean. */
public final class Packet {
    private final ReceivedPacket packet;

    Packet(ReceivedPacket packet) {
        this.packet = packet;
    }

    /** The sender's number, from 1. */
    public int user() {
        return packet.user();
    }

    /** A copy of the bytes sent, without the CRC. */
    public byte[] payload() {
        return packet.payload().bytes();
    }

    /** When the peak of symbol 0 arrived by the strongest path, in seconds from the stream's first sample. */
    public double offsetS() {
        return packet.measurements().offsetS();
    }

    /** Es/N0: its level over the noise and over what is left of other packets. */
    public double snrDb() {
        return packet.measurements().snrDb();
    }

    /** The sender's speed toward the hydrophone. */
    public double speedMps() {
        return packet.measurements().speedMps();
    }

    /** Whether it was found or decoded only after other packets were cancelled. */
    public boolean rescued() {
        return packet.rescued();
    }

    /** For a person to read. */
    @Override
    public String toString() {
        return String.format(
                Locale.ROOT, "user %d at %.4f s, %.1f dB: %s", user(), offsetS(), snrDb(), packet.payload());
    }
}
