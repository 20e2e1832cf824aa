package org.otolith.engine.feed;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads a pipe into memory in a thread of its own. A sound card cannot wait: it loses samples whenever the pipe is
 * full. Without this buffer, that would happen each time the broker is unavailable.
 */
final class ReadAhead extends InputStream {
    private static final int PIECE_BYTES = 1 << 16;
    private static final int MAX_BYTES = 256 << 20;

    /** A reader that takes nothing for this long is stuck, not just slower than a file. */
    private static final Duration STUCK = Duration.ofSeconds(2);

    /**
     * A full buffer takes no more until this share of it is free. If the reader is too slow, a live source then loses
     * a few long stretches, which can be measured, and not a little of every packet.
     */
    private static final double REFILL_SHARE = 0.125;

    private final int capacityBytes;
    private final Listener listener;
    private final Consumer<String> warnings;
    private final Deque<ByteBuffer> pieces = new ArrayDeque<>();
    private long heldBytes;
    private boolean ended;
    private @Nullable IOException failure;

    /** Is told what the pipe does, at the moment when it happens. */
    interface Listener {
        void read(int count);

        /** The pipe is not read for now. */
        void full();

        void ended();
    }

    private ReadAhead(int capacityBytes, Listener listener, Consumer<String> warnings) {
        this.listener = listener;
        this.capacityBytes = capacityBytes;
        this.warnings = warnings;
    }

    static ReadAhead of(InputStream pipe, Listener listener, Consumer<String> warnings) {
        return of(pipe, (int) Math.min(MAX_BYTES, Runtime.getRuntime().maxMemory() / 4), listener, warnings);
    }

    static ReadAhead of(InputStream pipe, int capacityBytes, Listener listener, Consumer<String> warnings) {
        ReadAhead ahead = new ReadAhead(capacityBytes, listener, warnings);
        Thread reader = new Thread(() -> ahead.drain(pipe), "otolith-input");
        reader.setDaemon(true);
        reader.start();
        return ahead;
    }

    private void drain(InputStream pipe) {
        byte[] buffer = new byte[PIECE_BYTES];
        try {
            int read = pipe.read(buffer);
            while (read >= 0 && put(Arrays.copyOf(buffer, read))) {
                read = pipe.read(buffer);
            }
        } catch (IOException e) {
            synchronized (this) {
                failure = e;
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            close();
        }
    }

    private synchronized void awaitRoom() throws InterruptedException {
        listener.full();
        long stuckNanos = System.nanoTime() + STUCK.toNanos();
        boolean told = false;
        while (heldBytes > (1 - REFILL_SHARE) * capacityBytes && !ended) {
            long heldBefore = heldBytes;
            wait(STUCK.toMillis() / 4);
            if (heldBytes < heldBefore) {
                stuckNanos = System.nanoTime() + STUCK.toNanos();
            } else if (!told && System.nanoTime() - stuckNanos > 0) {
                warnings.accept(
                        "%s MB of input are waiting, and no more is read for now; a live source is losing samples."
                                .formatted(heldBytes >> 20));
                told = true;
            }
        }
    }

    private synchronized boolean put(byte[] piece) throws InterruptedException {
        listener.read(piece.length);
        if (heldBytes >= capacityBytes) {
            awaitRoom();
        }
        if (!ended) {
            pieces.add(ByteBuffer.wrap(piece));
            heldBytes += piece.length;
            notifyAll();
        }
        return !ended;
    }

    @Override
    public synchronized int read(byte[] into, int from, int count) throws IOException {
        try {
            while (pieces.isEmpty() && !ended && count > 0) {
                wait();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        }
        if (pieces.isEmpty() && failure != null) {
            throw failure;
        }
        if (pieces.isEmpty()) {
            return count == 0 ? 0 : -1;
        }
        ByteBuffer piece = pieces.element();
        int read = Math.min(count, piece.remaining());
        piece.get(into, from, read);
        if (!piece.hasRemaining()) {
            pieces.remove();
        }
        heldBytes -= read;
        notifyAll();
        return read;
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return readNBytes(one, 0, 1) == 1 ? one[0] & 0xFF : -1;
    }

    /** Takes no more from the pipe. What is held can still be read. */
    @Override
    public synchronized void close() {
        ended = true;
        listener.ended();
        notifyAll();
    }
}
