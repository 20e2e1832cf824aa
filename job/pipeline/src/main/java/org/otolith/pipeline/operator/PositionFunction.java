package org.otolith.pipeline.operator;

import java.io.IOException;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import org.apache.commons.text.CaseUtils;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.streaming.api.TimeDomain;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;
import org.otolith.engine.position.Locator;
import org.otolith.engine.position.PositionStage;
import org.otolith.engine.position.PositionState;
import org.otolith.engine.position.SiteFault;
import org.otolith.engine.position.Unplaced;
import org.otolith.engine.site.HeardMessage;
import org.otolith.engine.site.MessageUpdate;
import org.otolith.engine.site.Site;
import org.otolith.pipeline.wire.WireType;
import org.otolith.schemas.Position;

/** The Flink function that runs the {@link PositionStage} and the {@link Locator}, and keeps the site's state. */
public final class PositionFunction extends KeyedProcessFunction<String, MessageUpdate, Position> {
    private static final long serialVersionUID = 1L;

    /** Each reason for a missing position is logged at most this often. */
    private static final long LOG_EVERY_MILLIS = 600_000;

    private final Site site;

    private transient Locator locator;
    private transient ValueState<PositionState> state;
    private transient Timers timers;
    private transient Counter positions;
    private transient Counter lateArrivals;
    private transient Counter siteFaults;
    private transient Map<Unplaced, Counter> unplaced;
    private transient Map<Unplaced, Long> loggedMillis;

    public PositionFunction(Site site) {
        this.site = site;
    }

    @Override
    public void open(OpenContext context) {
        locator = new Locator(site);
        state = getRuntimeContext().getState(new ValueStateDescriptor<>("position", WireType.POSITION_STATE));
        timers = new Timers();
        MetricGroup metrics = Metrics.of(getRuntimeContext());
        positions = metrics.counter("positions");
        lateArrivals = metrics.counter("lateArrivals");
        siteFaults = metrics.counter("siteFaults");
        unplaced = new EnumMap<>(Unplaced.class);
        for (Unplaced reason : Unplaced.values()) {
            unplaced.put(reason, metrics.counter("unplaced" + CaseUtils.toCamelCase(reason.name(), true, '_')));
        }
        loggedMillis = new EnumMap<>(Unplaced.class);
    }

    @Override
    public void processElement(MessageUpdate update, Context context, Collector<Position> out) throws IOException {
        PositionState held = Objects.requireNonNullElseGet(state.value(), PositionState::new);
        TimerService service = context.timerService();
        long dueMillis = PositionStage.accept(held, update, timers.clock(service), new Results(held, service, out));
        held.timerMillis = Timers.wakeBy(service, held.timerMillis, dueMillis);
        state.update(held);
    }

    @Override
    public void onTimer(long timestamp, OnTimerContext context, Collector<Position> out) throws IOException {
        PositionState held = state.value();
        TimerService service = context.timerService();
        Results results = new Results(held, service, out);
        if (context.timeDomain() == TimeDomain.EVENT_TIME) {
            PositionStage.finish(held, results);
            locator.finish(held.locator, results);
        } else {
            OptionalLong dueMillis = PositionStage.onTime(held, timers.clock(service, timestamp), results);
            held.timerMillis = Timers.move(service, held.timerMillis, dueMillis);
            // Messages may still wait for their clocks.
            Timers.wakeAtEnd(service);
        }
        state.update(held);
    }

    /** Takes the ordered messages to the locator, and its results to the topic, the metrics and the log. */
    private final class Results implements PositionStage.Output, Locator.Output {
        private final PositionState held;
        private final TimerService service;
        private final Collector<Position> out;

        Results(PositionState held, TimerService service, Collector<Position> out) {
            this.held = held;
            this.service = service;
            this.out = out;
        }

        @Override
        public void message(HeardMessage message) {
            locator.accept(held.locator, message, this);
        }

        @Override
        public void late() {
            lateArrivals.inc();
        }

        @Override
        public void position(Position position) {
            positions.inc();
            out.collect(position);
        }

        @Override
        public void unplaced(String node, Unplaced reason) {
            Objects.requireNonNull(unplaced.get(reason)).inc();
            long nowMillis = service.currentProcessingTime();
            if (nowMillis - loggedMillis.getOrDefault(reason, -LOG_EVERY_MILLIS) >= LOG_EVERY_MILLIS) {
                loggedMillis.put(reason, nowMillis);
                AdviceReporter.log("Messages, such as one of %s, have no position: they %s. %s"
                        .formatted(node, reason.cause(), reason.advice()));
            }
        }

        @Override
        public void fault(SiteFault fault) {
            siteFaults.inc();
            AdviceReporter.log(fault.sentence());
        }
    }
}
