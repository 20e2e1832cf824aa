package org.otolith.pipeline.operator;

import java.io.IOException;
import java.util.Objects;
import java.util.OptionalLong;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.metrics.Counter;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;
import org.otolith.engine.advice.LateEchoes;
import org.otolith.engine.outbox.OutboxStage;
import org.otolith.engine.outbox.OutboxState;
import org.otolith.engine.pass.PassOutcome;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.pipeline.wire.WireType;
import org.otolith.schemas.Packet;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keyed by hydrophone: drives the {@link OutboxStage} with every pass's packets. */
public final class OutboxFunction extends KeyedProcessFunction<String, Tagged<PassOutcome>, Packet> {
    private static final long serialVersionUID = 1L;

    private static final Logger LOG = LoggerFactory.getLogger(OutboxFunction.class);

    private final ReceiverSettings settings;
    private final long forgetMillis;
    private transient OutboxStage stage;
    private transient ValueState<OutboxState> state;
    private transient Counter packets;
    private transient LateEchoes echoes;
    private transient Counter lateEchoes;
    private transient boolean advised;

    public OutboxFunction(ReceiverSettings settings, StreamSettings stream) {
        forgetMillis = stream.forgetAfter().toMillis();
        this.settings = settings;
    }

    @Override
    public void open(OpenContext context) {
        stage = new OutboxStage(settings);
        state = getRuntimeContext().getState(new ValueStateDescriptor<>("outbox", WireType.OUTBOX_STATE));
        packets = Metrics.of(getRuntimeContext()).counter("packets");
        lateEchoes = Metrics.of(getRuntimeContext()).counter("lateEchoes");
        echoes = new LateEchoes();
    }

    @Override
    public void processElement(Tagged<PassOutcome> outcome, Context context, Collector<Packet> out) throws IOException {
        OutboxState held = Objects.requireNonNullElseGet(state.value(), OutboxState::new);
        boolean kept = stage.accept(held, outcome, packet -> {
            count(packet);
            out.collect(packet);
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
        held.nearCuts.clear();
        held.timerMillis = 0;
        States.keepIf(!held.isEmpty(), state, held);
    }

    private void count(Packet packet) {
        packets.inc();
        if (echoes.add(packet)) {
            lateEchoes.inc();
            echoes.advice().filter(advice -> !advised).ifPresent(advice -> {
                advised = true;
                LOG.warn(advice);
            });
        }
    }
}
