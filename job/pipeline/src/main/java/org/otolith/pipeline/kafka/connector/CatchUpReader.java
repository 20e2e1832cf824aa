package org.otolith.pipeline.kafka.connector;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceEvent;
import org.apache.flink.api.connector.source.SourceOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.InputStatus;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.record.RawRecord;
import org.otolith.pipeline.kafka.KafkaAccess;

/**
 * Flink's Kafka reader with watermarks added. A watermark of time T means that every record which was in the partitions
 * at T has been emitted. T is the computer's time, not that of the samples, and decoding does not wait for it.
 */
@SuppressWarnings("try") // SourceReader declares what its close throws.
final class CatchUpReader implements SourceReader<RawRecord, KafkaPartitionSplit> {
    private final SourceReader<RawRecord, KafkaPartitionSplit> reader;
    private final CatchUpProbe probe;
    private volatile long caughtUpMillis;
    private volatile CompletableFuture<Void> available = new CompletableFuture<>();
    private @Nullable CompletableFuture<Void> awaited;
    private long emittedMillis;

    CatchUpReader(SourceReader<RawRecord, KafkaPartitionSplit> reader, KafkaAccess kafka) {
        this.reader = reader;
        probe = new CatchUpProbe(kafka, this::caughtUp);
    }

    private void caughtUp(long millis) {
        caughtUpMillis = millis;
        available.complete(null);
    }

    @Override
    public void start() {
        reader.start();
        probe.start();
    }

    @Override
    public InputStatus pollNext(ReaderOutput<RawRecord> output) throws Exception {
        long millis = caughtUpMillis;
        if (millis > emittedMillis) {
            emittedMillis = millis;
            output.emitWatermark(new Watermark(millis));
        }
        InputStatus status = reader.pollNext(new OffsetTrackingOutput(output, probe));
        probe.setIdle(status != InputStatus.MORE_AVAILABLE);
        return status;
    }

    /** Hangs one callback on each of the reader's futures, since an idle one would gather them for ever. */
    @Override
    @SuppressWarnings({"FutureReturnValueIgnored", "ReferenceEquality"})
    public CompletableFuture<Void> isAvailable() {
        CompletableFuture<Void> next = available.isDone() ? new CompletableFuture<>() : available;
        available = next;
        CompletableFuture<Void> records = reader.isAvailable();
        if (records.isDone() || caughtUpMillis > emittedMillis) {
            next.complete(null);
        } else if (records != awaited) {
            awaited = records;
            records.whenComplete((nothing, failure) -> available.complete(null));
        }
        return next;
    }

    @Override
    public void addSplits(List<KafkaPartitionSplit> splits) {
        splits.forEach(split -> probe.moveTo(split.getTopicPartition(), split.getStartingOffset()));
        reader.addSplits(splits);
    }

    @Override
    public List<KafkaPartitionSplit> snapshotState(long checkpointId) {
        return reader.snapshotState(checkpointId);
    }

    @Override
    public void notifyCheckpointComplete(long checkpointId) throws Exception {
        reader.notifyCheckpointComplete(checkpointId);
    }

    @Override
    public void notifyCheckpointAborted(long checkpointId) throws Exception {
        reader.notifyCheckpointAborted(checkpointId);
    }

    @Override
    public void notifyNoMoreSplits() {
        reader.notifyNoMoreSplits();
    }

    @Override
    public void handleSourceEvents(SourceEvent event) {
        reader.handleSourceEvents(event);
    }

    @Override
    public void close() throws Exception {
        probe.close();
        reader.close();
    }

    /** Tells the probe of each record. All partitions share the main output, since none has watermarks of its own. */
    private record OffsetTrackingOutput(ReaderOutput<RawRecord> output, CatchUpProbe probe)
            implements ReaderOutput<RawRecord> {

        @Override
        public void collect(RawRecord record) {
            output.collect(record);
            note(record);
        }

        @Override
        public void collect(RawRecord record, long timestamp) {
            output.collect(record, timestamp);
            note(record);
        }

        private void note(RawRecord record) {
            probe.moveTo(new TopicPartition(record.topic(), record.partition()), record.offset() + 1);
        }

        @Override
        public SourceOutput<RawRecord> createOutputForSplit(String splitId) {
            return this;
        }

        @Override
        public void releaseOutputForSplit(String splitId) {}

        @Override
        public void emitWatermark(Watermark watermark) {
            output.emitWatermark(watermark);
        }

        @Override
        public void markIdle() {
            output.markIdle();
        }

        @Override
        public void markActive() {
            output.markActive();
        }
    }
}
