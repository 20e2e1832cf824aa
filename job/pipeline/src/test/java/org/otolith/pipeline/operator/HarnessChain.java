package org.otolith.pipeline.operator;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.function.BooleanSupplier;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.streaming.api.operators.KeyedProcessOperator;
import org.apache.flink.streaming.api.operators.StreamMap;
import org.apache.flink.streaming.api.operators.co.KeyedCoProcessOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.util.AbstractStreamOperatorTestHarness;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.apache.flink.streaming.util.KeyedTwoInputStreamOperatorTestHarness;
import org.apache.flink.streaming.util.OneInputStreamOperatorTestHarness;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.receive.ReceiverSettings;
import org.otolith.modem.receive.Segment;
import org.otolith.modem.receive.SegmentResult;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.pipeline.record.Block;
import org.otolith.pipeline.record.Tagged;
import org.otolith.pipeline.wire.WireType;
import org.otolith.schemas.Packet;

/** The job's operators in Flink's test harnesses, with the test as the network between them. */
final class HarnessChain implements AutoCloseable {
    final List<Packet> packets = new ArrayList<>();

    private final KeyedOneInputStreamOperatorTestHarness<String, Block, Tagged<BasebandChunk>> frontEnd;
    private final OneInputStreamOperatorTestHarness<Tagged<Segment>, Tagged<SegmentResult>> decode;
    private final List<
                    KeyedTwoInputStreamOperatorTestHarness<
                            String, Tagged<BasebandChunk>, Tagged<SegmentResult>, Tagged<BasebandChunk>>>
            cancels = new ArrayList<>();
    private final List<AbstractStreamOperatorTestHarness<Tagged<BasebandChunk>>> keyed = new ArrayList<>();

    /** Results on their way to each Cancel. */
    private final List<List<Tagged<SegmentResult>>> inFlight = new ArrayList<>();

    HarnessChain(ReceiverSettings settings) throws Exception {
        this(settings, null);
    }

    /** Restores from a snapshot of {@code previous}, if there is one. */
    HarnessChain(ReceiverSettings settings, @Nullable HarnessChain previous) throws Exception {
        frontEnd = new KeyedOneInputStreamOperatorTestHarness<>(
                new KeyedProcessOperator<>(new FrontEndFunction(settings)),
                block -> block.origin().hydrophone(),
                Types.STRING);
        keyed.add(frontEnd);
        for (int pass = 1; pass <= settings.iterations().signal(); pass++) {
            cancels.add(new KeyedTwoInputStreamOperatorTestHarness<>(
                    new KeyedCoProcessOperator<>(new CancelFunction(settings, pass)),
                    Tagged::hydrophone,
                    Tagged::hydrophone,
                    Types.STRING));
            inFlight.add(previous == null ? new ArrayList<>() : previous.inFlight.get(pass - 1));
        }
        keyed.addAll(cancels);
        for (int i = 0; i < keyed.size(); i++) {
            keyed.get(i).setup(WireType.CHUNK.createSerializer(null));
            if (previous != null) {
                OperatorSubtaskState snapshot = previous.keyed.get(i).snapshot(1, 1);
                keyed.get(i).initializeState(snapshot);
            }
            keyed.get(i).open();
        }
        if (previous != null) {
            packets.addAll(previous.packets);
            previous.close();
        }
        decode = new OneInputStreamOperatorTestHarness<>(new StreamMap<>(new DecodeFunction(settings)));
        decode.setup(WireType.RESULT.createSerializer(null));
        decode.open();
    }

    /** Sends a block, and then each result for which {@code arrives} says so, newest first. */
    void send(Block block, BooleanSupplier arrives) throws Exception {
        frontEnd.processElement(new StreamRecord<>(block));
        pump(arrives);
    }

    void sendAll(List<Block> blocks) throws Exception {
        for (Block block : blocks) {
            send(block, () -> true);
        }
    }

    void endInput() throws Exception {
        frontEnd.processWatermark(Long.MAX_VALUE);
        pump(() -> true);
    }

    int stateEntriesAndTimers() {
        return frontEnd.numKeyedStateEntries()
                + cancels.stream()
                        .mapToInt(cancel -> cancel.numKeyedStateEntries())
                        .sum()
                + keyed.stream()
                        .mapToInt(harness -> harness.numEventTimeTimers() + harness.numProcessingTimeTimers())
                        .sum();
    }

    long stateBytes() throws Exception {
        long bytes = 0;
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
                decode.processElement(new StreamRecord<>(segment));
            }
            results.addAll(takeMain(decode));
            for (int i = results.size() - 1; i >= 0; i--) {
                if (arrives.getAsBoolean()) {
                    cancel.processElement2(new StreamRecord<>(results.remove(i)));
                }
            }
            for (Tagged<BasebandChunk> chunk : takeMain(keyed.get(pass))) {
                cancel.processElement1(new StreamRecord<>(chunk));
            }
            packets.addAll(takeSide(cancel, SideOutputs.PACKETS));
        }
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
        for (var harness : keyed) {
            harness.close();
        }
    }
}
