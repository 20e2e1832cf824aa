package org.otolith.pipeline.operator;

import java.io.IOException;
import java.util.Objects;
import java.util.OptionalLong;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.metrics.groups.UnregisteredMetricsGroup;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;
import org.otolith.engine.advice.Advisor;
import org.otolith.engine.advice.Observation;
import org.otolith.engine.link.LinkRecords;
import org.otolith.engine.link.LinkStage;
import org.otolith.engine.link.LinkState;
import org.otolith.engine.link.Minute;
import org.otolith.engine.pass.PassMessage;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.pipeline.wire.WireType;
import org.otolith.schemas.Link;

/**
 * The Flink function that runs the {@link LinkStage}, and keeps its state for each hydrophone. The front end ends every
 * stretch and reports every silence, so a timer is needed only to drop the state of a hydrophone whose runs have ended.
 */
public final class LinkFunction extends KeyedProcessFunction<String, Tagged<PassMessage>, Link> {
    private static final long serialVersionUID = 1L;

    private final ReceiverSettings settings;
    private final StreamSettings stream;
    private transient LinkStage stage;
    private transient LinkRecords records;
    private transient ValueState<LinkState> state;
    private transient AdviceReporter advice;

    public LinkFunction(ReceiverSettings settings, StreamSettings stream) {
        this.settings = settings;
        this.stream = stream;
    }

    @Override
    public void open(OpenContext context) {
        stage = new LinkStage(settings);
        records = new LinkRecords(settings.profile(), stream.nodes());
        state = getRuntimeContext().getState(new ValueStateDescriptor<>("links", WireType.LINK_STATE));
        // Only for the log: these advisors' metrics count delivered packets, and belong to the outbox.
        advice = new AdviceReporter(new UnregisteredMetricsGroup(), Advisor.ofPackets(settings));
    }

    @Override
    public void processElement(Tagged<PassMessage> message, Context context, Collector<Link> out) throws IOException {
        LinkState held = Objects.requireNonNullElseGet(state.value(), LinkState::new);
        if (message.value() instanceof PassMessage.Samples samples) {
            stage.accept(held, message.with(samples.chunk()), output(out));
        } else if (message.value() instanceof PassMessage.Status sent) {
            stage.accept(held, sent.status(), output(out));
        }
        if (held.isIdle() != held.timerMillis.isPresent()) {
            TimerService service = context.timerService();
            long dueMillis =
                    service.currentProcessingTime() + stream.forgetAfter().toMillis();
            held.timerMillis = Timers.move(
                    service, held.timerMillis, held.isIdle() ? OptionalLong.of(dueMillis) : OptionalLong.empty());
        }
        state.update(held);
    }

    @Override
    public void onTimer(long timestamp, OnTimerContext context, Collector<Link> out) {
        state.clear();
    }

    private LinkStage.Output output(Collector<Link> out) {
        return new LinkStage.Output() {
            @Override
            public void minute(Minute minute) {
                records.of(minute).forEach(out::collect);
            }

            @Override
            public void observe(String hydrophone, Observation observation) {
                advice.observe(hydrophone, observation);
            }
        };
    }
}
