package org.otolith.pipeline.kafka.connector;

import java.io.IOException;
import java.util.Collection;
import java.util.List;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.kafka.clients.admin.TransactionDescription;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Transactions;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Commits a Kafka transaction from a restored checkpoint only if the broker says that it is still open.
 *
 * <p>Most such transactions were committed before the crash. Flink's own committer would commit them again. The broker
 * would refuse, and Flink would wrongly warn of lost data. If the broker has forgotten the transaction, Flink's
 * committer would fail at every restart.
 */
@SuppressWarnings("try") // Committer declares what its close throws.
record RecoveringCommitter(Committer<KafkaCommittable> committer, KafkaAccess kafka)
        implements Committer<KafkaCommittable> {
    private static final Logger LOG = LoggerFactory.getLogger(RecoveringCommitter.class);

    /** What became of a transaction. */
    enum Outcome {
        OPEN,
        COMMITTED,
        TIMED_OUT,
        FORGOTTEN
    }

    @Override
    public void commit(Collection<CommitRequest<KafkaCommittable>> requests) throws IOException, InterruptedException {
        for (CommitRequest<KafkaCommittable> request : requests) {
            KafkaCommittable transaction = request.getCommittable();
            String id = transaction.getTransactionalId();
            Outcome outcome = transaction.getProducer().isPresent() ? Outcome.OPEN : outcomeOf(transaction);
            if (outcome == Outcome.OPEN) {
                committer.commit(List.of(request));
                continue;
            }
            request.signalAlreadyCommitted();
            if (outcome == Outcome.TIMED_OUT) {
                LOG.warn(
                        "The outage outlasted the transaction {}, and the broker has aborted it. If the job had not "
                                + "committed it by the time it failed, the records of its last checkpoint are lost.",
                        id);
            } else if (outcome == Outcome.FORGOTTEN) {
                LOG.warn("The broker has forgotten a restored transaction. After a clean stop, it had been committed.");
            }
        }
    }

    private Outcome outcomeOf(KafkaCommittable transaction) throws IOException {
        return Transactions.describe(kafka, transaction.getTransactionalId())
                .map(now -> outcomeOf(transaction, now, System.currentTimeMillis()))
                .orElse(Outcome.FORGOTTEN);
    }

    /**
     * An id's epoch rises when it times out, when it is taken again, which follows its commit, and with each commit at
     * {@code transaction.version} 2. So an abort one epoch on is a timeout, or else a later transaction's, if young.
     */
    static Outcome outcomeOf(KafkaCommittable transaction, TransactionDescription now, long nowMillis) {
        boolean sameProducer = now.producerId() == transaction.getProducerId();
        boolean sameEpoch = sameProducer && now.producerEpoch() == transaction.getEpoch();
        boolean nextEpoch = sameProducer && now.producerEpoch() == transaction.getEpoch() + 1;
        boolean old = nowMillis - now.transactionStartTimeMs().orElse(0) >= now.transactionTimeoutMs();
        return switch (now.state()) {
            case ONGOING -> sameEpoch ? Outcome.OPEN : Outcome.COMMITTED;
            case PREPARE_EPOCH_FENCE, PREPARE_ABORT, COMPLETE_ABORT ->
                sameEpoch || (nextEpoch && old) ? Outcome.TIMED_OUT : Outcome.COMMITTED;
            case EMPTY, PREPARE_COMMIT, COMPLETE_COMMIT -> Outcome.COMMITTED;
            case UNKNOWN -> Outcome.OPEN;
        };
    }

    @Override
    public void close() throws Exception {
        committer.close();
    }
}
