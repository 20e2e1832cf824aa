package org.otolith.cli.text;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.Locale;
import java.util.function.DoubleConsumer;

/** Tells how far a long task has come and how long it has left, every tenth of the way and at least twice a minute. */
public final class Progress implements DoubleConsumer {
    private static final Duration LONGEST_SILENCE = Duration.ofSeconds(30);

    private final PrintWriter err;
    private final String task;
    private final long startNanos = System.nanoTime();
    private long toldNanos = startNanos;
    private int toldTenths;

    public Progress(PrintWriter err, String task) {
        this.err = err;
        this.task = task;
    }

    @Override
    public void accept(double done) {
        long now = System.nanoTime();
        if (done < 1 && ((int) (10 * done) > toldTenths || now - toldNanos > LONGEST_SILENCE.toNanos())) {
            long leftS = Math.round((now - startNanos) / 1e9 * (1 - done) / done);
            err.printf(
                    Locale.ROOT, "%s: %d %%, about %d:%02d left%n", task, (int) (100 * done), leftS / 60, leftS % 60);
            toldTenths = (int) (10 * done);
            toldNanos = now;
        }
    }
}
