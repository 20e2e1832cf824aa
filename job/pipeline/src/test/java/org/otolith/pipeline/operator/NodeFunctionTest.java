package org.otolith.pipeline.operator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.operators.co.CoBroadcastWithKeyedOperator;
import org.apache.flink.streaming.util.AbstractStreamOperatorTestHarness;
import org.apache.flink.streaming.util.KeyedBroadcastOperatorTestHarness;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.engine.Fixtures;
import org.otolith.engine.layout.Layouts;
import org.otolith.engine.node.Node;
import org.otolith.engine.node.NodeInput;
import org.otolith.engine.node.NodeKey;
import org.otolith.engine.node.NodeReception;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.modem.segment.FirstPath;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.pipeline.wire.WireType;
import org.otolith.schemas.HydrophoneState;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.NodeState;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.Reading;

/** The nodes' operator in Flink's harness. User 1 sends plain payloads and user 2 sealed frames, every 10 s. */
class NodeFunctionTest {
    private static final Node PLAIN = node(1, null);
    private static final Node SEALED = node(2, new NodeKey(new byte[16]));

    private final List<Reading> readings = new ArrayList<>();
    private final List<NodeStatus> statuses = new ArrayList<>();
    private KeyedBroadcastOperatorTestHarness<Integer, NodeInput, HydrophoneStatus, Reading> harness;
    private long nowMillis = Fixtures.START.plus(Duration.ofDays(30)).toEpochMilli();
    private boolean caughtUp = true;

    private static Node node(int user, @Nullable NodeKey key) {
        return new Node(user, "node-" + user, Layouts.NONE, Duration.ofSeconds(10), Node.DEFAULT_MAX_DELAY, key);
    }

    @BeforeEach
    void open() throws Exception {
        restore(PLAIN, SEALED);
    }

    @AfterEach
    void close() throws Exception {
        harness.close();
        assertThat(readings).map(Reading::getId).doesNotHaveDuplicates();
    }

    private void restore(Node... nodes) throws Exception {
        var previous = harness;
        NodeFunction function = new NodeFunction(StreamSettings.DEFAULT.withNodes(new NodeSet(List.of(nodes))));
        harness = new KeyedBroadcastOperatorTestHarness<>(
                new CoBroadcastWithKeyedOperator<>(function, List.of(NodeFunction.coverage())),
                NodeInput::user,
                Types.INT,
                1,
                1,
                0);
        harness.setup(WireType.READING.createSerializer(null));
        if (previous != null) {
            collect(previous);
            harness.initializeState(previous.snapshot(1, 1));
            previous.close();
        }
        harness.open();
        harness.setProcessingTime(nowMillis);
    }

    private void collect(AbstractStreamOperatorTestHarness<Reading> from) {
        readings.addAll(from.extractOutputValues());
        from.getOutput().clear();
        Stream.ofNullable(from.getSideOutput(SideOutputs.NODE_STATUS)).forEach(queue -> {
            queue.forEach(status -> statuses.add(status.getValue()));
            queue.clear();
        });
    }

    private void pause(int seconds) throws Exception {
        for (int step = 0; step < 2 * seconds; step++) {
            nowMillis += 500;
            if (caughtUp) {
                harness.processWatermark(nowMillis);
                harness.processBroadcastWatermark(nowMillis);
            }
            harness.setProcessingTime(nowMillis);
        }
        collect(harness);
    }

    private static Instant at(double seconds) {
        return Fixtures.START.plusMillis(Math.round(1000 * seconds));
    }

    private static Payload frame(Node node, int counter) {
        return node.frame(new byte[] {(byte) counter, (byte) (counter >> 8)}, counter, Profile.DEFAULT);
    }

    private void hear(Node node, Payload payload, String hydrophone, double atS) throws Exception {
        float snrDb = hydrophone.length();
        harness.processElement(
                new NodeReception(
                        node.user(), payload, hydrophone, at(atS), "run", atS, snrDb, true, FirstPath.UNKNOWN),
                0);
    }

    private void hear(Node node, int counter, String hydrophone, double atS) throws Exception {
        hear(node, frame(node, counter), hydrophone, atS);
    }

    /** The five seconds of samples that end at a time. */
    private void listened(String hydrophone, int toS) throws Exception {
        HydrophoneStatus status = new HydrophoneStatus(
                hydrophone,
                HydrophoneState.LIVE,
                Instant.ofEpochMilli(nowMillis),
                Instant.EPOCH,
                0f,
                "run",
                (double) toS,
                at(toS),
                5.0,
                null,
                null,
                0f,
                0,
                0.0,
                0,
                0,
                0,
                0,
                0);
        harness.processBroadcastElement(status, 0);
    }

    /** A hydrophone's samples, with a message every 10 s where the test says so. */
    private void play(String hydrophone, int fromS, int toS, IntPredicate sendsAt) throws Exception {
        for (int s = fromS; s < toS; s += 5) {
            if (s % 10 == 0 && sendsAt.test(s)) {
                hear(SEALED, s / 10, hydrophone, s + 1);
            }
            listened(hydrophone, s + 5);
            pause(caughtUp ? 5 : 1);
        }
    }

    /** Each change of state, with the last time heard. */
    private List<String> changes() {
        return IntStream.range(0, statuses.size())
                .filter(i -> i == 0
                        || statuses.get(i).getState() != statuses.get(i - 1).getState())
                .mapToObj(statuses::get)
                .map(status -> status.getState() + " "
                        + Duration.between(Fixtures.START, status.getLastHeard())
                                .toSeconds())
                .toList();
    }

    private NodeStatus latest() {
        return statuses.get(statuses.size() - 1);
    }

    @Test
    void threeHydrophonesGiveOneReadingWithTheFirstArrivalsTime() throws Exception {
        hear(PLAIN, 1, "far", 10.9);
        hear(PLAIN, 1, "nearest", 10);
        hear(PLAIN, 1, "nearest", 10);
        pause(3);
        restore(PLAIN, SEALED);
        hear(PLAIN, 1, "late", 10.5);
        pause(10);
        assertThat(readings)
                .singleElement()
                .returns(at(10), Reading::getTime)
                .returns(List.of("nearest", "far"), Reading::getHydrophones)
                .returns(null, Reading::getCounter);
        assertThat(latest())
                .returns(1L, NodeStatus::getMessages)
                .returns("nearest", NodeStatus::getBestHydrophone)
                .returns(null, NodeStatus::getMissed);
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void aPayloadThatIsReallySentAgainGivesAReadingEachTime(long seed) throws Exception {
        Random random = new Random(seed);
        int[] next = new int[3];
        while (Arrays.stream(next).min().orElseThrow() < 90) {
            int h = random.nextInt(3);
            if (next[h] < 90) {
                hear(PLAIN, 1, "h" + h, 2 * next[h]++ + 0.3 * h);
            }
        }
        pause(5);
        assertThat(readings)
                .hasSize(90)
                .allMatch(reading -> reading.getHydrophones().size() == 3);
        assertThat(readings)
                .map(Reading::getTime)
                .isEqualTo(IntStream.range(0, 90).mapToObj(i -> at(2 * i)).toList());
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCardMonthsLaterAddsOnlyWhatNobodyHadHeard(boolean sealed) throws Exception {
        Node node = sealed ? SEALED : PLAIN;
        for (int i = 0; i < 2000; i++) {
            if (i % 100 != 7) {
                hear(node, i, "live", 600 * i);
            }
        }
        pause(10);
        assertThat(latest().getMissed()).isEqualTo(sealed ? 20L : null);
        restore(PLAIN, SEALED);
        for (int i = 0; i < 1000; i++) {
            hear(node, i, "card", 600 * i + 2);
        }
        pause(10);
        assertThat(readings).hasSize(1990);
        assertThat(latest())
                .returns(sealed ? 10L : null, NodeStatus::getMissed)
                .returns(at(600 * 1999), NodeStatus::getLastHeard)
                .returns(Map.of("forged", 0L, "replayed", 0L), NodeStatus::getRefused);
    }

    @ParameterizedTest
    @ValueSource(doubles = {3, 5.1, 5.9})
    void aSteadyValueGivesAReadingEachTimeAndALateCardNoMore(double everyS) throws Exception {
        for (int i = 0; i < 300; i++) {
            hear(PLAIN, 1, "live", 0.2 + everyS * i);
            pause(3);
        }
        assertThat(readings).hasSize(300);
        for (int i = 0; i < 300; i++) {
            hear(PLAIN, 1, "card", 0.5 + everyS * i);
        }
        pause(5);
        assertThat(readings).hasSize(300);
    }

    @Test
    void aClockThatWasAYearAheadHidesNoSilenceAndMakesNone() throws Exception {
        int yearS = 365 * 86_400;
        play("a", 0, 20, s -> true);
        play("wrong", yearS, yearS + 10, s -> true);
        for (int s = 20; s < 100; s += 10) {
            listened("wrong", yearS + s);
            listened("wrong", yearS + s + 5);
            play("a", s, s + 10, any -> true);
        }
        assertThat(changes()).containsExactly("HEARD 1");
        play("a", 100, 150, s -> false);
        assertThat(changes()).containsExactly("HEARD 1", "SILENT 91");
    }

    @Test
    void aSilenceOnACardThatComesOutOfTurnIsTold() throws Exception {
        play("a", 0, 10, s -> true);
        play("a", 1000, 1005, s -> false);
        assertThat(changes()).containsExactly("HEARD 1");
        play("a", 10, 60, s -> false);
        assertThat(changes()).containsExactly("HEARD 1", "SILENT 1");
    }

    @Test
    void forgedAndReplayedFramesGiveNoReadingAndAreCountedOnce() throws Exception {
        byte[] altered = frame(SEALED, 6).bytes();
        altered[5] ^= 1;
        for (String hydrophone : List.of("a", "b")) {
            hear(SEALED, 5, hydrophone, 500);
            hear(SEALED, 5, hydrophone, 10);
            hear(SEALED, 5, hydrophone, 11);
            hear(SEALED, Payload.of(altered), hydrophone, 15);
            hear(SEALED, 6, hydrophone, 20);
        }
        pause(10);
        assertThat(readings)
                .map(Reading::getCounter, Reading::getTime)
                .containsExactly(tuple(5, at(10)), tuple(6, at(20)));
        assertThat(latest().getRefused()).isEqualTo(Map.of("forged", 1L, "replayed", 2L));
    }

    @Test
    void aNewKeyStartsItsOwnCountAndTheOldOnesStaysShut() throws Exception {
        Node rekeyed = node(2, new NodeKey("0123456789abcdef".getBytes(StandardCharsets.UTF_8)));
        int atS = 0;
        for (Node node : List.of(SEALED, rekeyed, PLAIN, SEALED)) {
            restore(node);
            hear(node == PLAIN ? SEALED : node, 0, "a", atS += 100);
            pause(10);
        }
        assertThat(readings).map(Reading::getTime).containsExactly(at(100), at(200));
        assertThat(latest().getRefused()).containsEntry("replayed", 1L);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aNodeThatStopsIsCalledSilentOnceAndHeardWhenItReturns(boolean live) throws Exception {
        caughtUp = live;
        play("a", 0, 100, s -> s < 50 && s != 20 && s != 30);
        restore(PLAIN, SEALED);
        play("a", 100, 200, s -> s >= 150);
        caughtUp = true;
        pause(10);
        assertThat(changes()).containsExactly("HEARD 1", "SILENT 41", "HEARD 151");
        assertThat(statuses)
                .filteredOn(status -> status.getState() == NodeState.SILENT)
                .singleElement()
                .returns(3L, NodeStatus::getMessages);
        assertThat(latest()).returns(8L, NodeStatus::getMessages).returns(12L, NodeStatus::getMissed);
    }

    @Test
    void aBacklogAStoppedJobAndARecorderAtRestCallNoNodeSilent() throws Exception {
        caughtUp = false;
        play("seldom", 0, 500, s -> s == 0);
        play("always", 0, 500, s -> true);
        caughtUp = true;
        pause(100);
        nowMillis += Duration.ofDays(3).toMillis();
        restore(PLAIN, SEALED);
        pause(100);
        play("elsewhere", 500, 600, s -> false);
        play("always", 3605, 3700, s -> true);
        assertThat(changes()).containsExactly("HEARD 1");
        assertThat(latest().getLastHeard()).isEqualTo(at(3691));
    }

    @Test
    void theRollCallGivesANodeThatWasNeverHeardOneStatusAndNoTimer() throws Exception {
        for (int start = 0; start < 2; start++) {
            harness.processElement(new NodeInput.RollCall(1), 0);
            pause(5);
            restore(PLAIN, SEALED);
        }
        assertThat(statuses)
                .singleElement()
                .returns(NodeState.NEVER, NodeStatus::getState)
                .returns("node-1", NodeStatus::getNode);
        assertThat(harness.numProcessingTimeTimers() + harness.numEventTimeTimers())
                .isZero();
    }

    @Test
    void aBacklogHoldsAReadingForAMinuteAtMostAndTheEndOfInputNotAtAll() throws Exception {
        caughtUp = false;
        hear(PLAIN, 1, "a", 1);
        pause(55);
        assertThat(readings).isEmpty();
        pause(7);
        hear(PLAIN, 2, "a", 11);
        assertThat(readings).hasSize(1);
        harness.processWatermark(Long.MAX_VALUE);
        harness.processBroadcastWatermark(Long.MAX_VALUE);
        collect(harness);
        assertThat(readings).hasSize(2);
        assertThat(latest()).returns(2L, NodeStatus::getMessages).returns(NodeState.HEARD, NodeStatus::getState);
    }
}
