package org.otolith.pipeline.operator;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.operators.KeyedProcessOperator;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.otolith.engine.position.Locator;
import org.otolith.engine.position.LocatorState;
import org.otolith.engine.position.MadeUpSite;
import org.otolith.engine.position.SiteFault;
import org.otolith.engine.position.Unplaced;
import org.otolith.engine.site.FirstArrival;
import org.otolith.engine.site.HeardMessage;
import org.otolith.engine.site.MessageUpdate;
import org.otolith.pipeline.wire.WireType;
import org.otolith.schemas.Position;

/** The positions' operator in Flink's harness, against the locator alone. */
class PositionFunctionTest {
    private final MadeUpSite made = new MadeUpSite(1);
    private final List<HeardMessage> messages = made.messages(80)
            .map(MadeUpSite.Sent::message)
            .filter(message -> !message.arrivals().isEmpty())
            .toList();
    private final List<Position> positions = new ArrayList<>();
    private KeyedOneInputStreamOperatorTestHarness<String, MessageUpdate, Position> harness;
    private long nowMillis = 1_000_000;

    @BeforeEach
    void restore() throws Exception {
        var previous = harness;
        harness = new KeyedOneInputStreamOperatorTestHarness<>(
                new KeyedProcessOperator<>(new PositionFunction(made.site())), update -> "site", Types.STRING);
        harness.setup(WireType.POSITION.createSerializer(null));
        if (previous != null) {
            harness.initializeState(previous.snapshot(1, 1));
            previous.close();
        }
        harness.open();
        harness.setProcessingTime(nowMillis);
    }

    @AfterEach
    void close() throws Exception {
        harness.close();
    }

    private void pause(int seconds, boolean caughtUp) throws Exception {
        for (int step = 0; step < 2 * seconds; step++) {
            nowMillis += 500;
            if (caughtUp) {
                harness.processWatermark(nowMillis);
            }
            harness.setProcessingTime(nowMillis);
        }
        positions.addAll(harness.extractOutputValues());
        harness.getOutput().clear();
    }

    private List<Position> undisturbed() {
        List<Position> all = new ArrayList<>();
        Locator locator = new Locator(made.site());
        LocatorState state = new LocatorState();
        Locator.Output out = new Locator.Output() {
            @Override
            public void position(Position position) {
                all.add(position);
            }

            @Override
            public void unplaced(String node, Unplaced reason) {}

            @Override
            public void fault(SiteFault fault) {}
        };
        messages.forEach(message -> locator.accept(state, message, out));
        assertThat(all).hasSizeGreaterThan(60);
        return all;
    }

    @Test
    void liveEachPositionFollowsItsMessageInThreeSecondsAcrossRestores() throws Exception {
        for (int i = 0; i < messages.size(); i++) {
            int before = positions.size();
            harness.processElement(new MessageUpdate(messages.get(i), true), 0);
            pause(3, true);
            if (i > messages.size() / 2) {
                assertThat(positions.subList(before, positions.size()))
                        .map(Position::getId)
                        .containsExactly(messages.get(i).id());
            }
            if (i % 10 == 0) {
                restore();
            }
        }
        assertThat(positions).isEqualTo(undisturbed());
    }

    @Test
    void aBacklogInAnyOrderGivesTheSamePositionsAndALateArrivalNoSecondOne() throws Exception {
        List<HeardMessage> shuffled = new ArrayList<>(messages);
        Collections.shuffle(shuffled, new Random(1));
        for (HeardMessage message : shuffled) {
            harness.processElement(
                    new MessageUpdate(message.withArrivals(message.arrivals().subList(0, 1)), true), 0);
            pause(2, false);
        }
        restore();
        for (HeardMessage message : shuffled) {
            harness.processElement(new MessageUpdate(message, false), 0);
        }
        pause(5, true);
        harness.processElement(new MessageUpdate(messages.get(messages.size() - 1), false), 0);
        pause(5, true);

        assertThat(positions).isEqualTo(undisturbed());
    }

    @Test
    void aFlowOfEarlierMessagesFromOneWrongClockHoldsUpNoPosition() throws Exception {
        List<FirstArrival> lone = messages.get(0).arrivals().subList(0, 1);
        for (int second = 0; second < messages.size() + 6; second++) {
            harness.processElement(
                    new MessageUpdate(new HeardMessage("stray " + second, "stray", null, second, null, lone), true), 0);
            if (second < messages.size()) {
                harness.processElement(new MessageUpdate(messages.get(second), true), 0);
            }
            pause(1, true);
        }
        assertThat(positions).isEqualTo(undisturbed());
    }

    @Test
    void messagesThatWaitForTheClocksArePlacedWhenTheInputEnds() throws Exception {
        for (HeardMessage message : messages.subList(0, 12)) {
            harness.processElement(new MessageUpdate(message, true), 0);
        }
        pause(5, true);
        assertThat(positions).isEmpty();

        harness.processWatermark(Long.MAX_VALUE);
        assertThat(harness.extractOutputValues()).hasSizeGreaterThan(8);
    }
}
