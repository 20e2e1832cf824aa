package org.otolith.cli.text;

import java.io.PrintWriter;
import java.util.concurrent.TimeUnit;

/** On a terminal, one line that says how far a reading has come. Not thread-safe. */
final class ProgressLine {
    private static final long REFRESH_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
    private static final String ERASE_LINE = "\r\033[K";

    private final PrintWriter err;
    private final long startNanos = System.nanoTime();
    private long shownNanos = startNanos;
    private boolean showing;

    ProgressLine(PrintWriter err) {
        this.err = err;
    }

    void show(double doneS, double totalS) {
        long now = System.nanoTime();
        if (!Terminal.PRESENT || doneS <= 0 || now - shownNanos < REFRESH_NANOS) {
            return;
        }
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
