package org.otolith.modem.stream;

import java.util.List;
import java.util.stream.LongStream;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.segment.Spending;
import org.otolith.modem.setting.Geometry;

/** Work that a pass has spent on about one packet's length of baseband, from a sample on. */
public record Charge(long sample, int work) {
    /** Spreads a segment's work over its core, so that no later segment pays for all of it at once. */
    static List<Charge> of(Spending spending, Geometry geometry) {
        SampleRange core = spending.core();
        long count = Math.max(1, (core.to() - core.from()) / geometry.packetSamples());
        return LongStream.range(0, spending.work() == 0 ? 0 : count)
                .mapToObj(i -> new Charge(core.from() + i * geometry.packetSamples(), (int) (spending.work() / count)))
                .toList();
    }
}
