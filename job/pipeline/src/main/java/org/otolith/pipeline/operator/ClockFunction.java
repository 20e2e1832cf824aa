package org.otolith.pipeline.operator;

import java.util.List;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.util.Collector;
import org.otolith.engine.advice.Observation;
import org.otolith.engine.advice.WrongClocks;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.schemas.Packet;

/**
 * The Flink function that runs {@link WrongClocks}. It compares all hydrophones, so its first instance gets all
 * packets. It gives out no records, and keeps nothing in checkpoints: after a restart it learns from the next messages.
 */
public final class ClockFunction extends ProcessFunction<Packet, Packet> {
    private static final long serialVersionUID = 1L;

    private final StreamSettings stream;
    private transient AdviceReporter advice;

    public ClockFunction(StreamSettings stream) {
        this.stream = stream;
    }

    @Override
    public void open(OpenContext context) {
        advice = new AdviceReporter(
                Metrics.of(getRuntimeContext()), List.of(new WrongClocks(stream.nodes(), stream.arrays())));
    }

    @Override
    public void processElement(Packet packet, Context context, Collector<Packet> out) {
        advice.observe(packet.getHydrophone(), new Observation.Delivered(packet));
    }
}
