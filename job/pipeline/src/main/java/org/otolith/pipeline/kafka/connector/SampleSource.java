package org.otolith.pipeline.kafka.connector;

import java.io.IOException;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.enumerator.KafkaSourceEnumState;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.otolith.engine.record.RawRecord;
import org.otolith.pipeline.kafka.KafkaAccess;

/** Flink's Kafka source with its reader wrapped in a {@link CatchUpReader}. Its checkpointed state is unchanged. */
record SampleSource(KafkaSource<RawRecord> source, SamplesSubscriber subscriber, KafkaAccess kafka)
        implements Source<RawRecord, KafkaPartitionSplit, KafkaSourceEnumState> {
    @Override
    public SourceReader<RawRecord, KafkaPartitionSplit> createReader(SourceReaderContext context) throws Exception {
        return new CatchUpReader(source.createReader(context), kafka);
    }

    @Override
    public Boundedness getBoundedness() {
        return source.getBoundedness();
    }

    @Override
    public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> createEnumerator(
            SplitEnumeratorContext<KafkaPartitionSplit> context) {
        return source.createEnumerator(watched(context));
    }

    @Override
    public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> restoreEnumerator(
            SplitEnumeratorContext<KafkaPartitionSplit> context, KafkaSourceEnumState state) throws IOException {
        return source.restoreEnumerator(watched(context), state);
    }

    private SplitEnumeratorContext<KafkaPartitionSplit> watched(SplitEnumeratorContext<KafkaPartitionSplit> context) {
        if (getBoundedness() == Boundedness.BOUNDED) {
            subscriber.watch(context);
        }
        return context;
    }

    @Override
    public SimpleVersionedSerializer<KafkaPartitionSplit> getSplitSerializer() {
        return source.getSplitSerializer();
    }

    @Override
    public SimpleVersionedSerializer<KafkaSourceEnumState> getEnumeratorCheckpointSerializer() {
        return source.getEnumeratorCheckpointSerializer();
    }
}
