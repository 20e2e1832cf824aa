package org.otolith.pipeline.operator;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.function.BooleanSupplier;
import java.util.function.ToIntFunction;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.storage.JobManagerCheckpointStorage;
import org.apache.flink.streaming.api.operators.KeyedProcessOperator;
import org.apache.flink.streaming.api.operators.StreamMap;
import org.apache.flink.streaming.api.operators.co.KeyedCoProcessOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.util.AbstractStreamOperatorTestHarness;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.apache.flink.streaming.util.KeyedTwoInputStreamOperatorTestHarness;
import org.apache.flink.streaming.util.OneInputStreamOperatorTestHarness;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.Fixtures;
import org.otolith.engine.array.BlockNotice;
import org.otolith.engine.pass.PassMessage;
import org.otolith.engine.pass.PassOutcome;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.record.Block;
import org.otolith.engine.setting.ArraySet;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.pipeline.wire.WireType;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.Link;
import org.otolith.schemas.Packet;
import org.otolith.schemas.Transmission;

/** The job's operators in Flink's test harnesses, with the test as the network between them. */
final class HarnessChain implements AutoCloseable {
    final List<Packet> packets = new ArrayList<>();
    final List<HydrophoneStatus> statuses = new ArrayList<>();
    final List<Transmission> transmissions = new ArrayList<>();
    final List<Link> links = new ArrayList<>();
    int candidates;

    /** If not, the job is in a backlog. */
    boolean caughtUp = true;

    /** If not, the test announces blocks itself. */
    boolean announces = true;

    private final ArraySet arrays;
    private final KeyedTwoInputStreamOperatorTestHarness<String, BlockNotice, Tagged<PassMessage>, Transmission> array;

    private final KeyedOneInputStreamOperatorTestHarness<String, Tagged<PassMessage>, Link> link;

    private long nowMillis = Fixtures.START.toEpochMilli();
    private final KeyedOneInputStreamOperatorTestHarness<String, Tagged<PassOutcome>, Packet> outbox;

    /** Each pass's outcomes on their way to the OutboxStage. */
    private final List<Queue<Tagged<PassOutcome>>> outcomes = new ArrayList<>();

    private final KeyedOneInputStreamOperatorTestHarness<String, Block, Tagged<PassMessage>> frontEnd;
    private final OneInputStreamOperatorTestHarness<Tagged<Segment>, Tagged<SegmentResult>> decode;
    private final List<
                    KeyedTwoInputStreamOperatorTestHarness<
                            String, Tagged<PassMessage>, Tagged<SegmentResult>, Tagged<PassMessage>>>
            cancels = new ArrayList<>();
    private final List<AbstractStreamOperatorTestHarness<Tagged<PassMessage>>> keyed = new ArrayList<>();

    /** Results on their way to each Cancel. */
    private final List<List<Tagged<SegmentResult>>> inFlight = new ArrayList<>();

    HarnessChain(ReceiverSettings settings) throws Exception {
        this(settings, null);
    }

    /** Restores from a snapshot of {@code previous}, if there is one. */
    HarnessChain(ReceiverSettings settings, @Nullable HarnessChain previous) throws Exception {
        this(settings, ArraySet.NONE, previous);
    }

    HarnessChain(ReceiverSettings settings, ArraySet arrays, @Nullable HarnessChain previous) throws Exception {
        this(settings, StreamSettings.DEFAULT.withArrays(arrays), previous);
    }

    HarnessChain(ReceiverSettings settings, StreamSettings stream, @Nullable HarnessChain previous) throws Exception {
        ArraySet arrays = stream.arrays();
        this.arrays = arrays;
        link = new KeyedOneInputStreamOperatorTestHarness<>(
                new KeyedProcessOperator<>(new LinkFunction(settings, stream)), Tagged::hydrophone, Types.STRING);
        link.setup(WireType.LINK.createSerializer(null));
        array = new KeyedTwoInputStreamOperatorTestHarness<>(
                new ArrayOperator(settings, stream),
                entry -> arrays.keyOf(entry.hydrophone()),
                residual -> arrays.keyOf(residual.hydrophone()),
                Types.STRING);
        array.setCheckpointStorage(new JobManagerCheckpointStorage(1 << 26));
        array.setup(WireType.TRANSMISSION.createSerializer(null));
        frontEnd = new KeyedOneInputStreamOperatorTestHarness<>(
                new KeyedProcessOperator<>(new FrontEndFunction(settings, stream)),
                block -> block.origin().hydrophone(),
                Types.STRING);
        keyed.add(frontEnd);
        for (int pass = 1; pass <= settings.iterations().signal(); pass++) {
            cancels.add(new KeyedTwoInputStreamOperatorTestHarness<>(
                    new KeyedCoProcessOperator<>(new CancelFunction(settings, stream, pass)),
                    Tagged::hydrophone,
                    Tagged::hydrophone,
                    Types.STRING));
            inFlight.add(previous == null ? new ArrayList<>() : previous.inFlight.get(pass - 1));
            outcomes.add(previous == null ? new ArrayDeque<>() : previous.outcomes.get(pass - 1));
        }
        keyed.addAll(cancels);
        for (int i = 0; i < keyed.size(); i++) {
            keyed.get(i).setup(WireType.PASS_MESSAGE.createSerializer(null));
            if (previous != null) {
                OperatorSubtaskState snapshot = previous.keyed.get(i).snapshot(1, 1);
                keyed.get(i).initializeState(snapshot);
            }
            keyed.get(i).open();
        }
        outbox = new KeyedOneInputStreamOperatorTestHarness<>(
                new KeyedProcessOperator<>(new OutboxFunction(settings, stream)), Tagged::hydrophone, Types.STRING);
        outbox.setup(WireType.PACKET.createSerializer(null));
        if (previous != null) {
            outbox.initializeState(previous.outbox.snapshot(1, 1));
            array.initializeState(previous.array.snapshot(1, 1));
            if (stream.links()) {
                link.initializeState(previous.link.snapshot(1, 1));
            }
            links.addAll(previous.links);
            transmissions.addAll(previous.transmissions);
            packets.addAll(previous.packets);
            statuses.addAll(previous.statuses);
            nowMillis = previous.nowMillis;
            caughtUp = previous.caughtUp;
            previous.close();
        }
        outbox.open();
        array.open();
        link.open();
        decode = new OneInputStreamOperatorTestHarness<>(new StreamMap<>(new DecodeFunction(settings)));
        decode.setup(WireType.RESULT.createSerializer(null));
        decode.open();
    }

    /** Sends a block, and then each result for which {@code arrives} says so, newest first. */
    void send(Block block, BooleanSupplier arrives) throws Exception {
        tick();
        if (announces) {
            announce(block);
        } else {
            // Otherwise the array's clock would jump from 1970 at the first notice, and its timer would flush it.
            array.setProcessingTime(nowMillis);
        }
        frontEnd.processElement(new StreamRecord<>(block, nowMillis));
        pump(arrives);
    }

    private void tick() throws Exception {
        if (caughtUp) {
            frontEnd.processWatermark(nowMillis);
            array.processBothWatermarks(new Watermark(nowMillis));
        }
        frontEnd.setProcessingTime(nowMillis);
        outbox.setProcessingTime(nowMillis);
        link.setProcessingTime(nowMillis);
    }

    /** What Parse tells an array. */
    void announce(Block block) throws Exception {
        array.setProcessingTime(nowMillis);
        if (arrays.has(block.origin().hydrophone())) {
            array.processElement1(new StreamRecord<>(BlockNotice.of(block)));
        }
    }

    void sendAll(List<Block> blocks) throws Exception {
        for (Block block : blocks) {
            send(block, () -> true);
        }
    }

    /** Lets the clock run on, and the timers fire. */
    void pause(Duration time, BooleanSupplier arrives) throws Exception {
        for (int step = 0; step < 10; step++) {
            nowMillis += time.toMillis() / 10;
            tick();
            pump(arrives);
            array.setProcessingTime(nowMillis);
        }
        pump(arrives);
    }

    void pause(Duration time) throws Exception {
        pause(time, () -> true);
    }

    /** Time in which the job does not run. */
    void skip(Duration time) {
        nowMillis += time.toMillis();
    }

    int sum(ToIntFunction<HydrophoneStatus> count) {
        return statuses.stream().mapToInt(count).sum();
    }

    void endInput() throws Exception {
        frontEnd.processWatermark(Long.MAX_VALUE);
        pump(() -> true);
    }

    /** Nothing may stay behind, and no packet may come twice on the way. */
    void assertForgetsAll() throws Exception {
        caughtUp = true;
        pause(StreamSettings.DEFAULT.forgetAfter().multipliedBy(2));
        assertThat(stateEntriesAndTimers()).isZero();
        assertThat(Fixtures.ids(packets)).doesNotHaveDuplicates();
    }

    int stateEntriesAndTimers() {
        return frontEnd.numKeyedStateEntries()
                + outbox.numKeyedStateEntries()
                + outbox.numProcessingTimeTimers()
                + link.numKeyedStateEntries()
                + link.numProcessingTimeTimers()
                + array.numKeyedStateEntries()
                + array.numEventTimeTimers()
                + array.numProcessingTimeTimers()
                + cancels.stream()
                        .mapToInt(cancel -> cancel.numKeyedStateEntries())
                        .sum()
                + keyed.stream()
                        .mapToInt(harness -> harness.numEventTimeTimers() + harness.numProcessingTimeTimers())
                        .sum();
    }

    long stateBytes() throws Exception {
        long bytes = outbox.snapshot(1, 1).getStateSize() + array.snapshot(1, 1).getStateSize();
        for (var harness : keyed) {
            bytes += harness.snapshot(1, 1).getStateSize();
        }
        return bytes;
    }

    private void pump(BooleanSupplier arrives) throws Exception {
        for (int pass = 0; pass < cancels.size(); pass++) {
            var cancel = cancels.get(pass);
            List<Tagged<SegmentResult>> results = inFlight.get(pass);
            for (Tagged<Segment> segment : takeSide(keyed.get(pass), SideOutputs.SEGMENTS)) {
                candidates += segment.value().ownCandidates().size();
                decode.processElement(new StreamRecord<>(segment));
            }
            results.addAll(takeMain(decode));
            for (int i = results.size() - 1; i >= 0; i--) {
                if (arrives.getAsBoolean()) {
                    cancel.processElement2(new StreamRecord<>(results.remove(i)));
                }
            }
            for (Tagged<PassMessage> chunk : takeMain(keyed.get(pass))) {
                cancel.processElement1(new StreamRecord<>(chunk));
            }
            statuses.addAll(takeSide(cancel, SideOutputs.STATUS));
            outcomes.get(pass).addAll(takeSide(cancel, SideOutputs.OUTCOMES));
            while (!outcomes.get(pass).isEmpty() && arrives.getAsBoolean()) {
                outbox.processElement(new StreamRecord<>(outcomes.get(pass).remove()));
            }
        }
        packets.addAll(takeMain(outbox));
        for (Tagged<PassMessage> residual : takeMain(cancels.get(cancels.size() - 1))) {
            assertThat(arrays.has(residual.hydrophone()))
                    .as("Only an array's hydrophones send a residual.")
                    .isTrue();
            array.processElement2(new StreamRecord<>(residual));
        }
        transmissions.addAll(takeMain(array));
        for (Tagged<PassMessage> message : takeSide(cancels.get(cancels.size() - 1), SideOutputs.FOR_LINKS)) {
            link.processElement(new StreamRecord<>(message));
        }
        links.addAll(takeMain(link));
    }

    private static <T> List<T> takeMain(AbstractStreamOperatorTestHarness<T> harness) {
        List<T> values =
                harness.getRecordOutput().stream().map(StreamRecord::getValue).toList();
        harness.getOutput().clear();
        return values;
    }

    private static <T> List<T> takeSide(AbstractStreamOperatorTestHarness<?> harness, OutputTag<T> tag) {
        Queue<StreamRecord<T>> queue = Objects.requireNonNullElse(harness.getSideOutput(tag), new ArrayDeque<>());
        List<T> values = queue.stream().map(StreamRecord::getValue).toList();
        queue.clear();
        return values;
    }

    @Override
    public void close() throws Exception {
        decode.close();
        outbox.close();
        array.close();
        link.close();
        for (var harness : keyed) {
            harness.close();
        }
    }
}
