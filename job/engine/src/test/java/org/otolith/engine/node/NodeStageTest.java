package org.otolith.engine.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.otolith.engine.node.StageRun.at;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.otolith.engine.layout.Layouts;
import org.otolith.engine.time.Micros;
import org.otolith.modem.array.TimeRange;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.schemas.NodeState;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.Reading;

/** The node is expected every 10 s. */
class NodeStageTest {
    private static final Node PLAIN = node(null);
    private static final Node SEALED = node(StageRun.key(0));

    private static Node node(@Nullable NodeKey key) {
        return new Node(1, "north", Layouts.NONE, Duration.ofSeconds(10), Node.DEFAULT_MAX_DELAY, key);
    }

    private static Payload frame(Node node, int counter) {
        return node.frame(new byte[] {(byte) counter}, counter, Profile.DEFAULT);
    }

    private static Coverage listenedUntil(int seconds) {
        return new Coverage(List.of(new TimeRange(Micros.of(at(0)), Micros.of(at(seconds)))), 0);
    }

    @Test
    void aMessageWaitsForItsOtherHydrophonesAndTakesTheEarliestTime() {
        StageRun run = new StageRun(PLAIN);
        run.receive(frame(PLAIN, 1), "buoy", 12);
        run.receive(frame(PLAIN, 1), "pier", 10);

        long dueMillis = run.nowMillis + NodeStage.GATHER_MILLIS;
        assertThat(run.passMillis(1999)).hasValue(dueMillis);
        assertThat(run.readings).isEmpty();
        run.passMillis(1);

        assertThat(run.readings)
                .extracting(Reading::getTime, Reading::getHydrophones)
                .containsExactly(tuple(at(10), List.of("pier", "buoy")));
    }

    @Test
    void aBacklogHoldsAMessageForAMinuteAtMost() {
        StageRun run = new StageRun(PLAIN);
        run.receive(frame(PLAIN, 1), "pier", 10);

        run.passMillisBehindInput(59_999);
        assertThat(run.readings).isEmpty();

        run.passMillisBehindInput(1);
        assertThat(run.readings).hasSize(1);
    }

    @Test
    void onlyAPayloadThatWasReallySentAgainGivesAnotherReading() {
        StageRun run = new StageRun(PLAIN);
        run.receive(frame(PLAIN, 1), "pier", 10);
        run.receive(frame(PLAIN, 1), "pier", 10);
        run.receive(frame(PLAIN, 1), "pier", 11);
        run.finish();
        run.memory.recent.clear();
        run.receive(frame(PLAIN, 1), "card", 10);
        run.finish();

        assertThat(run.readings).map(Reading::getTime).containsExactly(at(10), at(11));
        assertThat(run.readings).map(Reading::getId).doesNotHaveDuplicates();
    }

    @Test
    void aFrameCountsBeforeItsReplayThoughTheReplayIsReadFirst() {
        StageRun run = new StageRun(SEALED);
        run.receive(frame(SEALED, 5), "buoy", 100);
        run.receive(frame(SEALED, 5), "pier", 10);
        run.receive(frame(PLAIN, 6), "pier", 200);

        run.finish();

        assertThat(run.readings)
                .extracting(Reading::getTime, Reading::getCounter)
                .containsExactly(tuple(at(10), 5));
        assertThat(run.refused).containsExactlyInAnyOrder(Refusal.REPLAYED, Refusal.FORGED);
        assertThat(run.statuses.get(0).getRefused()).isEqualTo(Map.of("forged", 1L, "replayed", 1L));
    }

    @Test
    void aNodeIsSilentAfterThreeIntervalsOfListeningAndThenNeedsNoTimer() {
        StageRun run = new StageRun(PLAIN);
        run.receive(frame(PLAIN, 1), "pier", 10);
        run.coverage = listenedUntil(40);
        run.passMillis(2000);
        run.coverage = listenedUntil(41);

        assertThat(run.passMillis(2000)).isPresent();
        assertThat(run.statuses).map(NodeStatus::getState).containsExactly(NodeState.HEARD);
        assertThat(run.passMillis(2000)).isEmpty();

        assertThat(run.statuses)
                .extracting(NodeStatus::getState, NodeStatus::getLastHeard)
                .containsExactly(tuple(NodeState.HEARD, at(10)), tuple(NodeState.SILENT, at(10)));
    }

    @Test
    void aNodeThatWasNeverHeardGetsOneStatus() {
        StageRun run = new StageRun(PLAIN);
        run.receive(new NodeInput.RollCall(1));

        run.passMillis(1);
        assertThat(run.passMillis(2999)).isEmpty();

        assertThat(run.statuses).map(NodeStatus::getState).containsExactly(NodeState.NEVER);
    }

    @Test
    void copiesFromAWrongClockAreNoReplaysAndKeepTheNodeAlive() {
        StageRun run = new StageRun(SEALED);
        int resetS = -26 * 365 * 86_400;
        for (int counter = 0; counter < 10; counter++) {
            if (counter > 0) {
                run.receive(frame(SEALED, counter), "buoy", resetS + 10 * counter);
            }
            run.receive(frame(SEALED, counter), "pier", 10 * counter);
            run.coverage = listenedUntil(10 * counter);
            run.passMillis(2000);
        }
        run.finish();
        assertThat(run.readings).hasSize(10);
        assertThat(run.refused).isEmpty();
        assertThat(run.statuses).map(NodeStatus::getState).containsOnly(NodeState.HEARD);
    }

    @Test
    void aCardsCopiesAreNoReplaysLongAfterTheirMessagesButATapeAtTheSameHydrophoneIs() {
        StageRun run = new StageRun(SEALED);
        for (String hydrophone : List.of("pier", "card", "pier")) {
            int lateS = run.readings.isEmpty() ? 0 : hydrophone.equals("card") ? 120 : 7000;
            for (int counter = 0; counter < 5; counter++) {
                run.receive(frame(SEALED, counter), hydrophone, 10 * counter + lateS);
            }
            run.finish();
            run.memory.recent.clear();
            assertThat(run.refused).hasSize(lateS == 7000 ? 5 : 0);
        }
        assertThat(run.readings).hasSize(5);
    }

    @Test
    void aLoneCopyAtAnotherHydrophoneCountsAsAReplayAfterTenIntervals() {
        StageRun run = new StageRun(SEALED);
        run.receive(frame(SEALED, 5), "pier", 10);
        run.receive(frame(SEALED, 5), "buoy", 100);
        run.passMillis(2000);
        assertThat(run.passMillis(97_000)).isPresent();
        assertThat(run.refused).isEmpty();
        run.passMillis(1000);
        assertThat(run.refused).containsExactly(Refusal.REPLAYED);
        assertThat(run.readings).hasSize(1);
    }
}
