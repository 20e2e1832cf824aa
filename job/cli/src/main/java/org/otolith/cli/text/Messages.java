package org.otolith.cli.text;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import org.otolith.recording.Notices;
import org.otolith.recording.RecordingException;

/** Writes to standard error: notices, warnings, and on a terminal a progress line. Thread-safe. */
public final class Messages implements Notices {
    private static final int KEPT_SENTENCES = 100;

    private final PrintWriter err;
    private final List<String> said = new ArrayList<>();
    private final ProgressLine line;
    private int failures;
    /** A depth, since a reading is printed while its packet is. */
    private int asides;

    public Messages(PrintWriter err) {
        this(err, new ProgressLine(err, Terminal.PRESENT, System::nanoTime));
    }

    Messages(PrintWriter err, ProgressLine line) {
        this.err = err;
        this.line = line;
    }

    /** Says a count, which a report shows in its own way. */
    synchronized void tally(String sentence) {
        line.clear();
        err.println(SafeText.of(sentence));
    }

    @Override
    public synchronized void say(String sentence) {
        tally(sentence);
        if (said.size() == KEPT_SENTENCES) {
            said.remove(KEPT_SENTENCES / 2);
        }
        said.add(sentence);
    }

    /** The first and the last of what has been said. */
    public synchronized List<String> said() {
        return List.copyOf(said);
    }

    @Override
    public void warn(String sentence) {
        say("otolith: " + sentence);
    }

    @Override
    public synchronized void fail(IOException failure) {
        failures++;
        warn(
                failure instanceof RecordingException
                        ? String.valueOf(failure.getMessage())
                        : "Reading failed: " + failure);
    }

    /** 0 if all the input was read, 1 if some of it was not, and 2 if there was no instrument to read. */
    public synchronized int exitStatus(int instruments) {
        if (instruments == 0) {
            return CliException.WRONG_INPUT;
        }
        return failures > 0 ? CliException.FAILED : 0;
    }

    @Override
    public synchronized void progress(double doneS, OptionalDouble totalS) {
        if (asides == 0) {
            line.show(doneS, totalS);
        }
    }

    /** Writes to standard output, which may be the same terminal, while another thread reports progress. */
    public void aside(Runnable print) {
        stepAside(1);
        try {
            print.run();
        } finally {
            stepAside(-1);
        }
    }

    private synchronized void stepAside(int step) {
        asides += step;
        line.clear();
    }
}
