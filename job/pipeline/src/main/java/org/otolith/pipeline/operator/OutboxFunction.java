package org.otolith.pipeline.operator;

import java.io.IOException;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.metrics.Counter;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;
import org.otolith.engine.advice.Advisor;
import org.otolith.engine.advice.Observation;
import org.otolith.engine.node.NodeReception;
import org.otolith.engine.outbox.OutboxStage;
import org.otolith.engine.outbox.OutboxState;
import org.otolith.engine.pass.PassOutcome;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.pipeline.wire.WireType;
import org.otolith.schemas.Packet;

/** The Flink function that runs the {@link OutboxStage} on all passes' packets, with state for each hydrophone. */
public final class OutboxFunction extends KeyedProcessFunction<String, Tagged<PassOutcome>, Packet> {
    private static final long serialVersionUID = 1L;

    private final ReceiverSettings settings;
    private final long forgetMillis;
    private final Set<Integer> users;
    private transient OutboxStage stage;
    private transient ValueState<OutboxState> state;
    private transient Counter packets;
    private transient AdviceReporter advice;

    public OutboxFunction(ReceiverSettings settings, StreamSettings stream) {
        forgetMillis = stream.forgetAfter().toMillis();
        this.settings = settings;
        users = stream.nodes().users();
    }

    @Override
    public void open(OpenContext context) {
        stage = new OutboxStage(settings);
        state = getRuntimeContext().getState(new ValueStateDescriptor<>("outbox", WireType.OUTBOX_STATE));
        packets = Metrics.of(getRuntimeContext()).counter("packets");
        advice = new AdviceReporter(Metrics.of(getRuntimeContext()), Advisor.ofPackets(settings));
    }

    @Override
    public void processElement(Tagged<PassOutcome> outcome, Context context, Collector<Packet> out) throws IOException {
        OutboxState held = Objects.requireNonNullElseGet(state.value(), OutboxState::new);
        boolean kept = stage.accept(held, outcome, found -> {
            Packet packet = found.packet();
            packets.inc();
            advice.observe(packet.getHydrophone(), new Observation.Delivered(packet));
            out.collect(packet);
            if (users.contains(packet.getUser())) {
                context.output(SideOutputs.RECEPTIONS, NodeReception.of(packet, found.firstPath()));
            }
        });
        if (kept) {
            TimerService service = context.timerService();
            held.timerMillis = Timers.move(
                    service, held.timerMillis, OptionalLong.of(service.currentProcessingTime() + forgetMillis));
        }
        States.keepIf(!held.isEmpty(), state, held);
    }

    @Override
    public void onTimer(long timestamp, OnTimerContext context, Collector<Packet> out) throws IOException {
        OutboxState held = state.value();
        held.nearBoundaries.clear();
        held.timerMillis = OptionalLong.empty();
        States.keepIf(!held.isEmpty(), state, held);
    }
}
