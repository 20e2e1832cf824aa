package org.otolith.engine.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.otolith.engine.layout.Field;
import org.otolith.engine.layout.Layout;
import org.otolith.engine.layout.Layouts;
import org.otolith.engine.time.Micros;
import org.otolith.modem.array.TimeRange;
import org.otolith.modem.segment.FirstPath;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.schemas.NodeState;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.Reading;

/** Nodes that restart, or are replaced, over a season. */
class ReplacedUnitTest {
    private static final Node SEALED = StageRun.node(true, 0, false);

    private static Node entry(String name, String scale, @Nullable Instant from, NodeKey... keys) {
        Field field = new Field("x", Field.Type.parse("uint8"), false, new BigDecimal(scale), BigDecimal.ZERO);
        Layouts layouts = Layouts.of(new Layout(name, List.of(field)));
        return new Node(1, name, layouts, null, Node.DEFAULT_MAX_DELAY, List.of(keys), null, Node.Sending.ONCE, from);
    }

    private static Payload frame(Node node, int counter, int value) {
        return node.frame(new byte[] {(byte) value}, counter, Profile.DEFAULT);
    }

    @Test
    void anOldUnitsCardReadsWithItsOwnKeyAndLayoutAfterTheNewUnitsMessages() {
        NodeKey[] keys = {StageRun.key(2), StageRun.key(1)};
        Node later = entry("new", "10", StageRun.at(1000), keys);
        StageRun run = new StageRun(later, entry("old", "1", StageRun.at(100), keys));
        run.receive(frame(later, 0, 3), "pier", 1000);
        run.pass(10);
        run.receive(frame(SEALED, 0, 4), "card", 999);
        run.receive(frame(SEALED, 1, 5), "card", 99);

        assertThat(run.finish()).isEqualTo(Map.of("forged", 0L, "replayed", 0L, "no-entry", 1L));
        assertThat(run.readings)
                .extracting(Reading::getNode, reading -> reading.getValues().get("x"))
                .containsExactly(tuple("new", 30L), tuple("old", 4L));
        assertThat(run.statuses).map(NodeStatus::getNode).containsOnly("new");
    }

    @Test
    void samplesWithNoTimeCannotChooseBetweenEntries() {
        Node later = entry("north", "10", StageRun.at(1000));
        NodeReception untimed =
                new NodeReception(1, frame(later, 0, 1), "pier", null, "run", 1, 10, true, FirstPath.UNKNOWN);
        StageRun one = new StageRun(later);
        StageRun two = new StageRun(later, entry("north", "1", null));
        one.receive(untimed);
        two.receive(untimed);
        one.finish();

        assertThat(one.readings).hasSize(1);
        assertThat(two.finish()).containsEntry("no-entry", 1L);
        assertThat(two.readings).isEmpty();
    }

    @Test
    void aRestartIsToldFromAReplay() {
        StageRun run = new StageRun(SEALED);
        IntStream.range(0, 100).forEach(counter -> run.receive(frame(SEALED, counter, 1), "pier", 10 * counter));
        run.receive(frame(SEALED, 2, 1), "pier", 2000);
        run.receive(frame(SEALED, 90, 1), "pier", 2010);
        run.receive(frame(SEALED, 80, 2), "pier", 2020);
        run.receive(frame(SEALED, 0, 2), "buoy", 2030);
        run.receive(frame(SEALED, 1, 2), "pier", 2040);

        assertThat(run.finish()).containsEntry("replayed", 2L).containsEntry("restarted", 3L);
        assertThat(run.readings).hasSize(100);
        assertThat(run.refusals().get(1)).contains("north: 3 frames", "needs a new key");
    }

    @Test
    void aRestartIsStillToldOnceTheFirstFramesAreForgotten() {
        StageRun run = new StageRun(SEALED);
        IntStream.range(0, 100).forEach(counter -> run.receive(frame(SEALED, counter, 1), "pier", 10 * counter));
        run.finish();
        run.memory.archive.entries = new long[ReadingArchive.CAPACITY];
        run.memory.counters.get(0).archiveHasTurnedHalf();
        run.memory.counters.get(0).archiveHasTurnedHalf();
        run.receive(frame(SEALED, 90, 1), "pier", 2000);
        run.receive(frame(SEALED, 3, 2), "pier", 2010);
        run.receive(frame(SEALED, 80, 2), "pier", 2020);

        assertThat(run.finish()).containsEntry("replayed", 1L).containsEntry("restarted", 2L);
    }

    @Test
    void aCounterThatGoesBackABlockIsARestartHoweverOldTheNodeIs() {
        StageRun run = new StageRun(SEALED);
        run.memory.archive.entries = new long[ReadingArchive.CAPACITY];
        IntStream.range(0, 100).forEach(counter -> run.receive(frame(SEALED, counter, 1), "pier", 10 * counter));
        run.receive(frame(SEALED, 90, 2), "pier", 2000);

        assertThat(run.finish()).containsEntry("replayed", 0L).containsEntry("restarted", 1L);
    }

    @Test
    void aNewUnitThatNeverSpeaksIsSilentByItsOwnEntry() {
        Node old = entry("north", "1", null);
        Node later = new Node(
                1,
                "north",
                Layouts.NONE,
                Duration.ofSeconds(60),
                Node.DEFAULT_MAX_DELAY,
                List.of(),
                null,
                Node.Sending.ONCE,
                StageRun.at(1000));
        StageRun run = new StageRun(old, later);
        run.receive(frame(old, 0, 1), "pier", 10);
        for (int listenedS : new int[] {900, 1300}) {
            run.coverage = new Coverage(
                    List.of(new TimeRange(Micros.of(StageRun.at(0)), Micros.of(StageRun.at(listenedS)))), 0);
            IntStream.range(0, 4)
                    .forEach(
                            round -> assertThat(run.pass(5) || listenedS > 1000).isTrue());
            assertThat(run.statuses)
                    .last()
                    .returns(listenedS > 1000 ? NodeState.SILENT : NodeState.HEARD, NodeStatus::getState);
        }
    }
}
