package org.otolith.engine.feed;

import java.io.InterruptedIOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Notes when a pipe's bytes came, in the thread that reads them. Another thread takes the notes later. */
final class PipeLog implements ReadAhead.Listener {
    /** After this long with no bytes, the samples that have come are not held back for more. */
    private static final Duration QUIET = Duration.ofSeconds(3);

    private final Supplier<Moment> clock;
    private final BlockingQueue<Entry> entries = new LinkedBlockingQueue<>();
    private volatile @Nullable Instant firstBytesAt;
    private volatile boolean stopped;
    private long bytes;

    /** The computer's two clocks at one moment. Only {@code time} can be set, and so can step. */
    record Moment(long nanos, Instant time) {
        private static final long MAX_APART_NANOS = 200_000;
        private static final int MAX_TRIES = 5;

        /** A thread that is paused between the two readings would see a step, so it reads them again. */
        static Moment now() {
            for (int tries = 1; ; tries++) {
                Moment moment = new Moment(System.nanoTime(), Instant.now());
                if (System.nanoTime() - moment.nanos < MAX_APART_NANOS || tries == MAX_TRIES) {
                    return moment;
                }
            }
        }
    }

    sealed interface Entry {}

    /** By this moment the pipe had given this many bytes in all. */
    record Bytes(long total, Moment moment) implements Entry {}

    /** Why no bytes follow for now. */
    enum Pause implements Entry {
        QUIET,
        BUFFER_FULL,
        END
    }

    PipeLog(Supplier<Moment> clock) {
        this.clock = clock;
    }

    @Override
    public void read(int count) {
        Moment moment = clock.get();
        if (bytes == 0) {
            firstBytesAt = moment.time().truncatedTo(ChronoUnit.MICROS);
        }
        bytes += count;
        add(new Bytes(bytes, moment));
    }

    @Override
    public void full() {
        add(Pause.BUFFER_FULL);
    }

    @Override
    public void ended() {
        add(Pause.END);
    }

    private void add(Entry entry) {
        if (!stopped) {
            entries.add(entry);
        }
    }

    /** Empty until some have been read. */
    Optional<Instant> firstBytesAt() {
        return Optional.ofNullable(firstBytesAt);
    }

    /** For an input whose notes nobody will take. */
    void stop() {
        stopped = true;
        entries.clear();
    }

    Entry take() throws InterruptedIOException {
        try {
            Entry entry = entries.poll(QUIET.toMillis(), TimeUnit.MILLISECONDS);
            return entry == null ? Pause.QUIET : entry;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        }
    }
}
