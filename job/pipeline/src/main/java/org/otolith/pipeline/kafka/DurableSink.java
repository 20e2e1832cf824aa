package org.otolith.pipeline.kafka;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.lang.reflect.Field;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.api.connector.sink2.CommitterInitContext;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.KafkaWriterState;
import org.apache.flink.connector.kafka.sink.TwoPhaseCommittingStatefulSink;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.streaming.api.connector.sink2.CommittableMessage;
import org.apache.flink.streaming.api.connector.sink2.SupportsPostCommitTopology;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.util.ExceptionUtils;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.errors.InvalidPidMappingException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Flink's Kafka sink (connector 5.0.0), mended for a job that runs for months.
 *
 * <ul>
 *   <li>It commits a restored checkpoint's transactions under either delivery. Flink's drops them under at-least-once.
 *   <li>It starts from a savepoint whose transactions the broker has forgotten. Flink's fails for ever.
 *   <li>It leaves no admin client and thread behind at each restart.
 * </ul>
 *
 * @param <T> the topic's record
 */
final class DurableSink<T>
        implements TwoPhaseCommittingStatefulSink<T, KafkaWriterState, KafkaCommittable>,
                SupportsPostCommitTopology<KafkaCommittable> {
    private static final long serialVersionUID = 1L;
    private static final Logger LOG = LoggerFactory.getLogger(DurableSink.class);

    private final TwoPhaseCommittingStatefulSink<T, KafkaWriterState, KafkaCommittable> writing;
    private final KafkaSink<T> transactional;
    private final KafkaAccess kafka;

    DurableSink(KafkaSink<T> writing, KafkaSink<T> transactional, KafkaAccess kafka) {
        this.writing = writing;
        this.transactional = transactional;
        this.kafka = kafka;
    }

    @Override
    public PrecommittingStatefulSinkWriter<T, KafkaWriterState, KafkaCommittable> createWriter(
            WriterInitContext context) throws IOException {
        return restoreWriter(context, List.of());
    }

    @Override
    public PrecommittingStatefulSinkWriter<T, KafkaWriterState, KafkaCommittable> restoreWriter(
            WriterInitContext context, Collection<KafkaWriterState> states) throws IOException {
        // A writer that fails to start cannot be cleaned up after, so first see that the broker is there.
        try (BrokerAdmin broker = new BrokerAdmin(kafka)) {
            broker.samplesTopicId();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        }
        var writer = writing.restoreWriter(context, states);
        closeAdminClient(writer);
        return writer;
    }

    /** The writer needs it only to start. */
    private static void closeAdminClient(Object writer) {
        for (Field field : writer.getClass().getDeclaredFields()) {
            try {
                if (Admin.class.isAssignableFrom(field.getType())
                        && field.trySetAccessible()
                        && field.get(writer) instanceof Admin admin) {
                    admin.close(Duration.ZERO);
                }
            } catch (IllegalAccessException e) {
                LOG.warn("The sink's admin client stays open.", e);
            }
        }
    }

    @Override
    @SuppressWarnings("try") // Committer declares what its close throws.
    public Committer<KafkaCommittable> createCommitter(CommitterInitContext context) {
        Committer<KafkaCommittable> committer = transactional.createCommitter(context);
        return new Committer<>() {
            @Override
            public void commit(Collection<CommitRequest<KafkaCommittable>> requests)
                    throws IOException, InterruptedException {
                committer.commit(requests.stream()
                        .<CommitRequest<KafkaCommittable>>map(Forgiving::new)
                        .toList());
            }

            @Override
            public void close() throws Exception {
                committer.close();
            }
        };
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

    /** A broker forgets a transaction only after it has been committed or has timed out, so nothing is left to do. */
    private record Forgiving(Committer.CommitRequest<KafkaCommittable> request)
            implements Committer.CommitRequest<KafkaCommittable> {
        @Override
        public void signalFailedWithUnknownReason(Throwable failure) {
            if (ExceptionUtils.findThrowable(failure, InvalidPidMappingException.class)
                    .isPresent()) {
                LOG.warn("The broker has forgotten a restored transaction. After a clean stop, it had been committed.");
                request.signalFailedWithKnownReason(failure);
            } else {
                request.signalFailedWithUnknownReason(failure);
            }
        }

        @Override
        public KafkaCommittable getCommittable() {
            return request.getCommittable();
        }

        @Override
        public int getNumberOfRetries() {
            return request.getNumberOfRetries();
        }

        @Override
        public void signalFailedWithKnownReason(Throwable failure) {
            request.signalFailedWithKnownReason(failure);
        }

        @Override
        public void retryLater() {
            request.retryLater();
        }

        @Override
        public void updateAndRetryLater(KafkaCommittable committable) {
            request.updateAndRetryLater(committable);
        }

        @Override
        public void signalAlreadyCommitted() {
            request.signalAlreadyCommitted();
        }
    }
}
