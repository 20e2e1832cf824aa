package org.otolith.engine.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.otolith.engine.Fixtures;
import org.otolith.engine.layout.Layouts;
import org.otolith.engine.time.JobClock;
import org.otolith.engine.time.Micros;
import org.otolith.modem.array.TimeRange;
import org.otolith.modem.segment.FirstPath;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.schemas.NodeState;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.Reading;

/** User 1 sends plain payloads and user 2 sealed frames. Both are expected every 10 s. */
class NodeStageTest implements NodeStage.Output {
    private static final Node PLAIN = node(1, null);
    private static final Node SEALED = node(2, new NodeKey(new byte[NodeKey.BYTES]));
    private static final long NOW_MILLIS =
            Fixtures.START.plus(Duration.ofDays(1)).toEpochMilli();

    private final NodeStage stage = new NodeStage(new NodeSet(List.of(PLAIN, SEALED)));
    private final NodeMemory memory = new NodeMemory();
    private final List<Reading> readings = new ArrayList<>();
    private final List<Refusal> refusals = new ArrayList<>();
    private final List<NodeStatus> statuses = new ArrayList<>();
    private Coverage coverage = Coverage.NONE;

    private static Node node(int user, @Nullable NodeKey key) {
        return new Node(user, "node-" + user, Layouts.NONE, Duration.ofSeconds(10), Node.DEFAULT_MAX_DELAY, key);
    }

    @Override
    public void reading(Reading reading) {
        readings.add(reading);
    }

    @Override
    public void refused(Refusal reason) {
        refusals.add(reason);
    }

    @Override
    public void status(NodeStatus status) {
        statuses.add(status);
    }

    private static Instant at(int seconds) {
        return Fixtures.START.plusSeconds(seconds);
    }

    private static Payload frame(Node node, int counter) {
        return node.frame(new byte[] {(byte) counter}, counter, Profile.DEFAULT);
    }

    private void receive(Node node, Payload payload, String hydrophone, int atS) {
        NodeReception reception =
                new NodeReception(node.user(), payload, hydrophone, at(atS), "run", atS, 10, true, FirstPath.UNKNOWN);
        stage.accept(memory, reception, new JobClock(NOW_MILLIS, NOW_MILLIS, 0), this);
    }

    /** Both times count from when the receptions came. */
    private OptionalLong onTime(Node node, long nowMillis, long caughtUpMillis) {
        JobClock clock = new JobClock(NOW_MILLIS + nowMillis, NOW_MILLIS + caughtUpMillis, 0);
        return stage.onTime(node.user(), memory, hydrophone -> coverage, clock, this);
    }

    private void finish(Node node) {
        stage.finish(node.user(), memory, hydrophone -> coverage, NOW_MILLIS, this);
    }

    @Test
    void aMessageWaitsForItsOtherHydrophonesAndTakesTheEarliestTime() {
        receive(PLAIN, frame(PLAIN, 1), "buoy", 12);
        receive(PLAIN, frame(PLAIN, 1), "pier", 10);

        assertThat(onTime(PLAIN, 1999, 1999)).hasValue(NOW_MILLIS + NodeStage.GATHER_MILLIS);
        assertThat(readings).isEmpty();
        onTime(PLAIN, 2000, 2000);

        assertThat(readings)
                .extracting(Reading::getTime, Reading::getHydrophones)
                .containsExactly(tuple(at(10), List.of("pier", "buoy")));
    }

    @Test
    void aBacklogHoldsAMessageForAMinuteAtMost() {
        receive(PLAIN, frame(PLAIN, 1), "pier", 10);

        onTime(PLAIN, 59_999, 0);
        assertThat(readings).isEmpty();

        onTime(PLAIN, 60_000, 0);
        assertThat(readings).hasSize(1);
    }

    @Test
    void onlyAPayloadThatWasReallySentAgainGivesAnotherReading() {
        receive(PLAIN, frame(PLAIN, 1), "pier", 10);
        receive(PLAIN, frame(PLAIN, 1), "pier", 10);
        receive(PLAIN, frame(PLAIN, 1), "pier", 11);
        finish(PLAIN);
        memory.recent.clear();
        receive(PLAIN, frame(PLAIN, 1), "card", 10);
        finish(PLAIN);

        assertThat(readings).map(Reading::getTime).containsExactly(at(10), at(11));
        assertThat(readings).map(Reading::getId).doesNotHaveDuplicates();
    }

    @Test
    void aFrameCountsBeforeItsReplayThoughTheReplayIsReadFirst() {
        receive(SEALED, frame(SEALED, 5), "buoy", 100);
        receive(SEALED, frame(SEALED, 5), "pier", 10);
        receive(SEALED, frame(PLAIN, 6), "pier", 200);

        finish(SEALED);

        assertThat(readings).extracting(Reading::getTime, Reading::getCounter).containsExactly(tuple(at(10), 5));
        assertThat(refusals).containsExactlyInAnyOrder(Refusal.REPLAYED, Refusal.FORGED);
        assertThat(statuses.get(0).getRefused()).isEqualTo(Map.of("forged", 1L, "replayed", 1L));
    }

    @Test
    void aNodeIsSilentAfterThreeIntervalsOfListeningAndThenNeedsNoTimer() {
        receive(PLAIN, frame(PLAIN, 1), "pier", 10);
        coverage = new Coverage(List.of(new TimeRange(Micros.of(at(0)), Micros.of(at(40)))), NOW_MILLIS);
        onTime(PLAIN, 2000, 2000);
        coverage = new Coverage(List.of(new TimeRange(Micros.of(at(0)), Micros.of(at(41)))), NOW_MILLIS);

        assertThat(onTime(PLAIN, 4000, 4000)).isPresent();
        assertThat(statuses).map(NodeStatus::getState).containsExactly(NodeState.HEARD);
        assertThat(onTime(PLAIN, 6000, 6000)).isEmpty();

        assertThat(statuses)
                .extracting(NodeStatus::getState, NodeStatus::getLastHeard)
                .containsExactly(tuple(NodeState.HEARD, at(10)), tuple(NodeState.SILENT, at(10)));
    }

    @Test
    void aNodeThatWasNeverHeardGetsOneStatus() {
        stage.accept(memory, new NodeInput.RollCall(1), new JobClock(NOW_MILLIS, NOW_MILLIS, 0), this);

        onTime(PLAIN, 1, 1);
        assertThat(onTime(PLAIN, 3000, 3000)).isEmpty();

        assertThat(statuses).map(NodeStatus::getState).containsExactly(NodeState.NEVER);
    }

    @Test
    void copiesFromAWrongClockAreNoReplaysAndKeepTheNodeAlive() {
        int resetS = -26 * 365 * 86_400;
        for (int counter = 0; counter < 10; counter++) {
            if (counter > 0) {
                receive(SEALED, frame(SEALED, counter), "buoy", resetS + 10 * counter);
            }
            receive(SEALED, frame(SEALED, counter), "pier", 10 * counter);
            coverage = new Coverage(List.of(new TimeRange(Micros.of(at(0)), Micros.of(at(10 * counter)))), 0);
            onTime(SEALED, 2000 * (counter + 1), 2000 * (counter + 1));
        }
        finish(SEALED);
        assertThat(readings).hasSize(10);
        assertThat(refusals).isEmpty();
        assertThat(statuses).map(NodeStatus::getState).containsOnly(NodeState.HEARD);
    }

    @Test
    void aCardsCopiesAreNoReplaysLongAfterTheirMessagesButATapeAtTheSameHydrophoneIs() {
        for (String hydrophone : List.of("pier", "card", "pier")) {
            int lateS = readings.isEmpty() ? 0 : hydrophone.equals("card") ? 120 : 7000;
            for (int counter = 0; counter < 5; counter++) {
                receive(SEALED, frame(SEALED, counter), hydrophone, 10 * counter + lateS);
            }
            finish(SEALED);
            memory.recent.clear();
            assertThat(refusals).hasSize(lateS == 7000 ? 5 : 0);
        }
        assertThat(readings).hasSize(5);
    }

    @Test
    void aLoneCopyAtAnotherHydrophoneCountsAsAReplayAfterTenIntervals() {
        receive(SEALED, frame(SEALED, 5), "pier", 10);
        receive(SEALED, frame(SEALED, 5), "buoy", 100);
        onTime(SEALED, 2000, 2000);
        assertThat(onTime(SEALED, 99_000, 99_000)).isPresent();
        assertThat(refusals).isEmpty();
        onTime(SEALED, 100_000, 100_000);
        assertThat(refusals).containsExactly(Refusal.REPLAYED);
        assertThat(readings).hasSize(1);
    }
}
