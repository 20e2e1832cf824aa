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
            err.println(task + ": " + inWords(done, "", now - startNanos));
            toldTenths = (int) (10 * done);
            toldNanos = now;
        }
    }

    static String inWords(double done, String ofWhat, long spentNanos) {
        return "%s %%%s, about %s left"
                .formatted((int) (100 * done), ofWhat, clock(spentNanos / 1e9 * (1 - done) / done));
    }

    static String clock(double seconds) {
        long whole = Math.round(seconds);
        return String.format(Locale.ROOT, "%d:%02d:%02d", whole / 3600, whole / 60 % 60, whole % 60);
    }
}
