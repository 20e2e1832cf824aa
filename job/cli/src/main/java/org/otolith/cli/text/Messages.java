package org.otolith.cli.text;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import org.otolith.recording.RecordingException;

/** Standard error: warnings, failures that a command outlives, and on a terminal a line of progress. Thread-safe. */
public final class Messages {
    private static final long REFRESH_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
    private static final String ERASE_LINE = "\r\033[K";

    /** Java cannot tell whether standard error is a terminal, so the launcher says. */
    private final boolean terminal = Boolean.getBoolean("otolith.terminal");

    private final PrintWriter err;
    private final long startNanos = System.nanoTime();
    private long shownNanos = startNanos;
    private boolean showing;
    private int failures;

    public Messages(PrintWriter err) {
        this.err = err;
    }

    public synchronized void say(String sentence) {
        clearProgress();
        err.println(SafeText.of(sentence));
    }

    public void warn(String sentence) {
        say("otolith: " + sentence);
    }

    public synchronized void fail(IOException failure) {
        failures++;
        warn(
                failure instanceof RecordingException
                        ? String.valueOf(failure.getMessage())
                        : "Reading failed: " + failure);
    }

    public synchronized int failures() {
        return failures;
    }

    /** Takes 0 for the total if it is not known. */
    public synchronized void progress(double doneS, double totalS) {
        long now = System.nanoTime();
        if (!terminal || doneS <= 0 || now - shownNanos < REFRESH_NANOS) {
            return;
        }
        double share = Math.min(1, doneS / totalS);
        err.print(ERASE_LINE
                + (totalS > 0
                        ? "%s %% of %s, about %s left"
                                .formatted(
                                        (int) (100 * share),
                                        clock(totalS),
                                        clock((now - startNanos) / 1e9 * (1 - share) / share))
                        : clock(doneS) + " so far"));
        err.flush();
        shownNanos = now;
        showing = true;
    }

    /** Call it before writing to standard output, which may be the same terminal. */
    public synchronized void clearProgress() {
        if (showing) {
            err.print(ERASE_LINE);
            err.flush();
            showing = false;
        }
    }

    private static String clock(double seconds) {
        long whole = Math.round(seconds);
        return String.format(Locale.ROOT, "%d:%02d:%02d", whole / 3600, whole / 60 % 60, whole % 60);
    }
}
