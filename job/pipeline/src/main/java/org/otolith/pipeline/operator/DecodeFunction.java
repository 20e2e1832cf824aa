package org.otolith.pipeline.operator;

import java.util.concurrent.TimeUnit;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RichMapFunction;
import org.apache.flink.metrics.Counter;
import org.otolith.engine.pass.Tagged;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.segment.SegmentDecoder;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.Stages;

/** The Flink function that decodes segments. It has no state, so one busy hydrophone can use all its instances. */
public final class DecodeFunction extends RichMapFunction<Tagged<Segment>, Tagged<SegmentResult>> {
    private static final long serialVersionUID = 1L;

    private final ReceiverSettings settings;
    private transient SegmentDecoder decoder;
    private transient Counter segments;
    private transient Counter decodeMicros;

    public DecodeFunction(ReceiverSettings settings) {
        this.settings = settings;
    }

    @Override
    public void open(OpenContext context) {
        decoder = new Stages(settings, Kernels.best()).decoder();
        segments = Metrics.of(getRuntimeContext()).counter("segments");
        decodeMicros = Metrics.of(getRuntimeContext()).counter("decodeMicros");
    }

    @Override
    public Tagged<SegmentResult> map(Tagged<Segment> segment) {
        long startNanos = System.nanoTime();
        SegmentResult result = decoder.decode(segment.value());
        segments.inc();
        decodeMicros.inc(TimeUnit.NANOSECONDS.toMicros(System.nanoTime() - startNanos));
        return segment.with(result);
    }
}
