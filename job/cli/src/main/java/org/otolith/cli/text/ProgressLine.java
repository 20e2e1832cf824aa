package org.otolith.cli.text;

import java.io.PrintWriter;
import java.util.OptionalDouble;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** One line on a terminal that shows how much of the input has been read. Not thread-safe. */
final class ProgressLine {
    private static final long REFRESH_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
    private static final String ERASE_LINE = "\r\033[K";

    private final PrintWriter err;
    private final boolean terminal;
    private final LongSupplier clockNanos;
    private final long startNanos;
    private long shownNanos;
    private boolean showing;

    ProgressLine(PrintWriter err, boolean terminal, LongSupplier clockNanos) {
        this.err = err;
        this.terminal = terminal;
        this.clockNanos = clockNanos;
        startNanos = clockNanos.getAsLong();
        shownNanos = startNanos;
    }

    void show(double doneS, OptionalDouble total) {
        long now = clockNanos.getAsLong();
        if (!terminal || doneS <= 0 || now - shownNanos < REFRESH_NANOS) {
            return;
        }
        double totalS = total.orElse(0);
        err.print(ERASE_LINE
                + (totalS > 0
                        ? Progress.inWords(
                                Math.min(1, doneS / totalS), " of " + Progress.clock(totalS), now - startNanos)
                        : Progress.clock(doneS) + " so far"));
        err.flush();
        shownNanos = now;
        showing = true;
    }

    void clear() {
        if (showing) {
            err.print(ERASE_LINE);
            err.flush();
            showing = false;
        }
    }
}
