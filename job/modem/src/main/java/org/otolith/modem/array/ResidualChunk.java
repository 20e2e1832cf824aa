package org.otolith.modem.array;

import java.util.OptionalLong;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.stream.BasebandChunk;

/**
 * A short part of one hydrophone's baseband, with all the packets of its own passes subtracted.
 *
 * @param run identifies the run of samples
 * @param epochMicros the time of the run's sample 0
 * @param flush the number of the idle flush that made this chunk, if one did; the same samples will then come again
 * @param baseband the residual, and the packets that are subtracted from it
 * @param label whatever the driver needs to name a reception
 */
public record ResidualChunk<L>(
        String hydrophone, long run, long epochMicros, OptionalLong flush, BasebandChunk baseband, L label) {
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
