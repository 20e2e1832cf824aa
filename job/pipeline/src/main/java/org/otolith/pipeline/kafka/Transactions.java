package org.otolith.pipeline.kafka;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TransactionDescription;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.common.errors.TransactionalIdAuthorizationException;
import org.apache.kafka.common.errors.TransactionalIdNotFoundException;
import org.apache.kafka.common.errors.UnsupportedVersionException;

/** Looks up the sinks' Kafka transactions, and aborts those that the job left open before a restart. */
public final class Transactions {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private Transactions() {}

    private interface Call<T> {
        T on(Admin admin) throws ExecutionException, InterruptedException;
    }

    /**
     * Ends what is open under the chosen ids, and shuts out whoever still holds one. A broker that cannot list
     * transactions has none of the job's, since exactly-once delivery is refused there.
     */
    public static void fence(KafkaAccess kafka, Predicate<String> chosen) throws IOException {
        ask(kafka, admin -> {
            Future<Collection<TransactionListing>> listed =
                    admin.listTransactions().all();
            if (AdminConnection.failsWith(UnsupportedVersionException.class, listed)) {
                return List.of();
            }
            List<String> ids = listed.get().stream()
                    .map(TransactionListing::transactionalId)
                    .filter(chosen)
                    .toList();
            Future<Void> fenced = admin.fenceProducers(ids).all();
            // A job that writes no transactions needs no right to another's.
            if (!AdminConnection.failsWith(TransactionalIdAuthorizationException.class, fenced)) {
                fenced.get();
            }
            return ids;
        });
    }

    /** Empty if the broker has forgotten the id. */
    public static Optional<TransactionDescription> describe(KafkaAccess kafka, String id) throws IOException {
        return ask(kafka, admin -> {
            Future<TransactionDescription> call =
                    admin.describeTransactions(List.of(id)).description(id);
            boolean forgotten = AdminConnection.failsWith(TransactionalIdNotFoundException.class, call);
            return forgotten ? Optional.empty() : Optional.of(call.get());
        });
    }

    /** Which writer made an id, if it is one of this topic's. Flink names them TOPIC-WRITER-NUMBER. */
    public static OptionalInt writerOf(String topic, String id) {
        Matcher parts =
                Pattern.compile(Pattern.quote(topic) + "-(\\d{1,9})-\\d+").matcher(id);
        return parts.matches() ? OptionalInt.of(Integer.parseInt(parts.group(1))) : OptionalInt.empty();
    }

    private static <T> T ask(KafkaAccess kafka, Call<T> call) throws IOException {
        Admin admin = AdminConnection.createClient(kafka, kafka.patience().orElse(PATIENCE));
        try {
            return call.on(admin);
        } catch (ExecutionException e) {
            throw new IOException("The broker did not tell of the job's transactions: " + kafka.explain(e));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        } finally {
            admin.close(Duration.ZERO);
        }
    }
}
