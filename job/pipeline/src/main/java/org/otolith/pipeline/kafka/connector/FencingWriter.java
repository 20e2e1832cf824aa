package org.otolith.pipeline.kafka.connector;

import java.io.IOException;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.connector.kafka.sink.KafkaWriterState;
import org.apache.flink.connector.kafka.sink.TwoPhaseCommittingStatefulSink.PrecommittingStatefulSinkWriter;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Transactions;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A sink writer that aborts, at its first checkpoint, the Kafka transactions that the job left open before a restart.
 * An open transaction blocks the topic's consumers until it times out.
 *
 * <p>Flink's own writer does not abort a transaction whose id is in the restored checkpoint, although the job may have
 * used that id again after the checkpoint (FLINK-40626). This writer cannot abort it at the start either, since it
 * might be the checkpoint's own transaction, which must still be committed. At the first new checkpoint all restored
 * transactions have been committed, so any that is still open can be aborted.
 */
final class FencingWriter<T> implements PrecommittingStatefulSinkWriter<T, KafkaWriterState, KafkaCommittable> {
    private static final Logger LOG = LoggerFactory.getLogger(FencingWriter.class);

    private final PrecommittingStatefulSinkWriter<T, KafkaWriterState, KafkaCommittable> writer;
    private final KafkaAccess kafka;
    private final Predicate<String> owned;
    private final Set<String> prepared = new HashSet<>();
    private boolean fenced;

    /** No other writer of this attempt may use an id that this one owns. */
    FencingWriter(
            PrecommittingStatefulSinkWriter<T, KafkaWriterState, KafkaCommittable> writer,
            KafkaAccess kafka,
            Predicate<String> owned) {
        this.writer = writer;
        this.kafka = kafka;
        this.owned = owned;
    }

    @Override
    public Collection<KafkaCommittable> prepareCommit() throws IOException, InterruptedException {
        Collection<KafkaCommittable> committables = writer.prepareCommit();
        if (!fenced) {
            committables.forEach(committable -> prepared.add(committable.getTransactionalId()));
        }
        return committables;
    }

    /** Fences first, while the prepared transaction is the only one of this attempt. */
    @Override
    public List<KafkaWriterState> snapshotState(long checkpointId) throws IOException {
        if (!fenced) {
            Transactions.fence(kafka, id -> owned.test(id) && !prepared.contains(id));
            fenced = true;
        }
        return writer.snapshotState(checkpointId);
    }

    @Override
    public void write(T record, Context context) throws IOException, InterruptedException {
        writer.write(record, context);
    }

    @Override
    public void flush(boolean endOfInput) throws IOException, InterruptedException {
        writer.flush(endOfInput);
    }

    /**
     * Flink ends the whole task manager if a task that is cancelled or has failed throws here, as the writer does when
     * no broker answers its abort. Nothing depends on the close: a flush has reported every record's fate before its
     * checkpoint, and the next attempt aborts what is open.
     */
    @Override
    public void close() {
        try {
            writer.close();
        } catch (Exception e) {
            LOG.warn("A sink did not close cleanly: {}", kafka.explain(e));
        }
    }
}
