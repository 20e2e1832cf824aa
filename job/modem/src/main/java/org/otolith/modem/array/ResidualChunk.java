package org.otolith.modem.array;

import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.stream.BasebandChunk;

/**
 * What one hydrophone's last pass has left of a short range.
 *
 * @param hydrophone its name
 * @param run names the count of samples
 * @param epochMicros the time of the run's sample 0
 * @param flush 0, or the number of the idle flush that made this chunk; the same range will then come again
 * @param baseband the residual, and the packets that are subtracted from it
 * @param label whatever the driver needs to name a reception
 * @param <L> the label's type
 */
public record ResidualChunk<L>(
        String hydrophone, long run, long epochMicros, long flush, BasebandChunk baseband, L label) {
    long micros(double sample, int basebandRateHz) {
        return epochMicros + Math.round(sample * 1e6 / basebandRateHz);
    }

    TimeRange range(int basebandRateHz) {
        return new TimeRange(
                micros((double) baseband.start(), basebandRateHz),
                micros((double) baseband.start() + baseband.samples().length(), basebandRateHz));
    }

    Reception<L> reception(DecodedPacket packet, boolean alone) {
        return new Reception<>(
                hydrophone, run, epochMicros + Math.round(packet.measurements().offsetS() * 1e6), packet, alone, label);
    }
}
