package org.otolith.modem.array;

import org.otolith.modem.receive.DecodedPacket;
import org.otolith.modem.receive.Interval;
import org.otolith.modem.stream.BasebandChunk;

/**
 * What one hydrophone's last pass has left of a short span.
 *
 * @param hydrophone its name
 * @param run names the count of samples
 * @param epochMicros the time of the run's sample 0
 * @param flush 0, or the number of the idle flush that made this piece; the same span will then come again
 * @param chunk the residual, and the packets that are subtracted from it
 * @param label whatever the driver needs to name a reception
 * @param <L> the label's type
 */
public record Piece<L>(String hydrophone, long run, long epochMicros, long flush, BasebandChunk chunk, L label) {
    long micros(double sample, int basebandRateHz) {
        return epochMicros + Math.round(sample * 1e6 / basebandRateHz);
    }

    Interval span(int basebandRateHz) {
        return new Interval(
                micros((double) chunk.start(), basebandRateHz),
                micros((double) chunk.start() + chunk.samples().length(), basebandRateHz));
    }

    Reception<L> reception(DecodedPacket packet, boolean alone) {
        return new Reception<>(
                hydrophone, run, epochMicros + Math.round(packet.measurements().offsetS() * 1e6), packet, alone, label);
    }
}
