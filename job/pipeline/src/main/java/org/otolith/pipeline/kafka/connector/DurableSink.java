package org.otolith.pipeline.kafka.connector;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.api.connector.sink2.CommitterInitContext;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.KafkaWriterState;
import org.apache.flink.connector.kafka.sink.TwoPhaseCommittingStatefulSink;
import org.apache.flink.connector.kafka.sink.TwoPhaseCommittingStatefulSink.PrecommittingStatefulSinkWriter;
import org.apache.flink.connector.kafka.sink.internal.TransactionOwnership;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.streaming.api.connector.sink2.CommittableMessage;
import org.apache.flink.streaming.api.connector.sink2.SupportsPostCommitTopology;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.otolith.pipeline.kafka.BrokerAdmin;
import org.otolith.pipeline.kafka.Delivery;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.pipeline.kafka.Transactions;

/**
 * Flink's Kafka sink (connector 5.0.0), with five corrections for a job that runs for months.
 *
 * <ul>
 *   <li>It commits a restored checkpoint's transactions even under at-least-once, where Flink's sink drops them.
 *   <li>It leaves no transaction of an earlier attempt open: see {@link FencingWriter}.
 *   <li>It does not report a committed transaction as lost: see {@link RecoveringCommitter}.
 *   <li>It leaves no admin client and thread behind at a restart: see {@link TransactionalWriters}.
 *   <li>It does not end the task manager if it is closed while the brokers are away.
 * </ul>
 */
record DurableSink<T>(
        KafkaSink<T> writing,
        KafkaSink<T> transactional,
        KafkaAccess kafka,
        Topic topic,
        Set<Topic> orphans,
        Delivery delivery)
        implements TwoPhaseCommittingStatefulSink<T, KafkaWriterState, KafkaCommittable>,
                SupportsPostCommitTopology<KafkaCommittable> {
    @Override
    public PrecommittingStatefulSinkWriter<T, KafkaWriterState, KafkaCommittable> createWriter(
            WriterInitContext context) throws IOException {
        return restoreWriter(context, List.of());
    }

    @Override
    public PrecommittingStatefulSinkWriter<T, KafkaWriterState, KafkaCommittable> restoreWriter(
            WriterInitContext context, Collection<KafkaWriterState> states) throws IOException {
        // If the broker is away or refuses, this says so sooner and more clearly than the writer would.
        try (BrokerAdmin broker = new BrokerAdmin(kafka)) {
            broker.clusterId();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        }
        IntPredicate inherited = inheritedWriters(context.getTaskInfo(), states);
        boolean first = context.getTaskInfo().getIndexOfThisSubtask() == 0;
        return new FencingWriter<>(
                delivery == Delivery.EXACTLY_ONCE
                        ? TransactionalWriters.start(writing, context, states)
                        : writing.restoreWriter(context, states),
                kafka,
                id -> writerOf(topic, id).anyMatch(inherited)
                        || (first
                                && orphans.stream()
                                        .anyMatch(orphan ->
                                                writerOf(orphan, id).findAny().isPresent())));
    }

    private IntStream writerOf(Topic written, String id) {
        return Transactions.writerOf(kafka.nameOf(written), id).stream();
    }

    /** The earlier writers whose ids fall to this one. Flink's own writer divides them up in the same way. */
    private IntPredicate inheritedWriters(TaskInfo task, Collection<KafkaWriterState> states) {
        int index = task.getIndexOfThisSubtask();
        if (delivery == Delivery.AT_LEAST_ONCE) {
            return earlier -> index == 0;
        }
        TransactionOwnership ownership = TransactionOwnership.EXPLICIT_BY_WRITER_STATE;
        int[] owned = ownership.getOwnedSubtaskIds(index, task.getNumberOfParallelSubtasks(), states);
        int total = ownership.getTotalNumberOfOwnedSubtasks(index, task.getNumberOfParallelSubtasks(), states);
        return earlier -> IntStream.of(owned).anyMatch(own -> own == earlier % total);
    }

    @Override
    public Committer<KafkaCommittable> createCommitter(CommitterInitContext context) {
        return new RecoveringCommitter(transactional.createCommitter(context), kafka);
    }

    @Override
    public SimpleVersionedSerializer<KafkaCommittable> getCommittableSerializer() {
        return transactional.getCommittableSerializer();
    }

    @Override
    public SimpleVersionedSerializer<KafkaWriterState> getWriterStateSerializer() {
        return transactional.getWriterStateSerializer();
    }

    @Override
    public void addPostCommitTopology(DataStream<CommittableMessage<KafkaCommittable>> committables) {
        transactional.addPostCommitTopology(committables);
    }
}
