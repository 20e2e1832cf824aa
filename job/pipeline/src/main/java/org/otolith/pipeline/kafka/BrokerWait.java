package org.otolith.pipeline.kafka;

import java.time.Duration;
import java.util.function.Consumer;

/** Repeats a request until the broker is available. Wrong settings and missing rights fail at once. */
public final class BrokerWait {
    private static final Duration PAUSE = Duration.ofSeconds(1);
    private static final Duration REMINDER = Duration.ofMinutes(1);

    private BrokerWait() {}

    /** A request to the broker. It must be safe to repeat. */
    public interface Request<T> {
        T at(BrokerAdmin broker) throws InterruptedException;
    }

    /** Tells why it waits: at first, when the reason changes, and each minute. */
    public static <T> T forEver(KafkaAccess kafka, Consumer<String> notices, Request<T> request)
            throws InterruptedException {
        String told = "";
        long toldNanos = 0;
        while (true) {
            // A new client each time, since one looks its brokers' names up only when it is made.
            try (BrokerAdmin broker = new BrokerAdmin(kafka)) {
                T answer = request.at(broker);
                if (!told.isEmpty()) {
                    notices.accept("Kafka is there now.");
                }
                return answer;
            } catch (BrokerException e) {
                if (!e.isAway()) {
                    throw e;
                }
                String reason = String.valueOf(e.getMessage());
                if (!reason.equals(told) || System.nanoTime() - toldNanos >= REMINDER.toNanos()) {
                    notices.accept("otolith: waiting for Kafka. " + reason);
                    told = reason;
                    toldNanos = System.nanoTime();
                }
            }
            Thread.sleep(PAUSE.toMillis());
        }
    }
}
