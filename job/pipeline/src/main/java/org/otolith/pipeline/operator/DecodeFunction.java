package org.otolith.pipeline.operator;

import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RichMapFunction;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.receive.ReceiverSettings;
import org.otolith.modem.receive.Segment;
import org.otolith.modem.receive.SegmentDecoder;
import org.otolith.modem.receive.SegmentResult;
import org.otolith.modem.stream.Stages;
import org.otolith.pipeline.record.Tagged;

/** Decodes any hydrophone's segments. It has no state, so one busy hydrophone can use every instance. */
public final class DecodeFunction extends RichMapFunction<Tagged<Segment>, Tagged<SegmentResult>> {
    private static final long serialVersionUID = 1L;

    private final ReceiverSettings settings;
    private transient SegmentDecoder decoder;

    public DecodeFunction(ReceiverSettings settings) {
        this.settings = settings;
    }

    @Override
    public void open(OpenContext context) {
        decoder = new Stages(settings, Kernels.best()).decoder();
    }

    @Override
    public Tagged<SegmentResult> map(Tagged<Segment> segment) {
        return segment.with(decoder.decode(segment.value()));
    }
}
