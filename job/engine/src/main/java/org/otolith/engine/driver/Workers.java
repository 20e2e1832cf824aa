package org.otolith.engine.driver;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.OrderedCalls;
import org.otolith.modem.stream.Receiver;

/**
 * The thread pool of a {@link BlockReceiver}. Blocks are decoded in parallel, but their results reach the listeners in
 * the order of the blocks, one at a time. If too many blocks are in progress, the thread that adds blocks waits.
 */
public final class Workers implements AutoCloseable {
    /** In tenths of a second, enough for each thread to have a long segment in each pass. */
    private static final int BLOCKS_PER_THREAD = 64;

    private static final long HEAP_BYTES = Runtime.getRuntime().maxMemory();

    /** Of samples under way. */
    private static final long MAX_BYTES = Math.min(64 << 20, HEAP_BYTES / 8);

    /** For a thread's stages and its share of the work under way, with room to spare. */
    private static final long HEAP_BYTES_PER_THREAD = 32 << 20;

    private final @Nullable ForkJoinPool pool;
    private final int maxBlocks;
    private final Deque<Pending> pending = new ArrayDeque<>();
    private CompletableFuture<?> told = CompletableFuture.completedFuture(null);
    private long pendingBytes;

    private record Pending(CompletableFuture<?> told, int bytes) {}

    /** With one thread, the caller's thread does all the work before each call returns. */
    public Workers(int threads) {
        pool = threads == 1
                ? null
                : new ForkJoinPool(threads, ForkJoinPool.defaultForkJoinWorkerThreadFactory, null, true);
        maxBlocks = BLOCKS_PER_THREAD * threads;
    }

    /** One for each core that the process may use, if the heap has room. */
    public static Workers onAllCores() {
        return new Workers((int)
                Math.max(1, Math.min(Runtime.getRuntime().availableProcessors(), HEAP_BYTES / HEAP_BYTES_PER_THREAD)));
    }

    Executor executor() {
        return pool == null ? Runnable::run : pool;
    }

    Receiver receiver(ReceiverSettings settings) {
        return pool == null ? new Receiver(settings) : new Receiver(settings, pool);
    }

    /** Makes one block's listener calls, after those of all earlier blocks. */
    void add(CompletableFuture<OrderedCalls> calls, int bytes) {
        told = told.thenAcceptBoth(calls.thenCompose(OrderedCalls::whole), (before, whole) -> whole.tell());
        pending.add(new Pending(told, bytes));
        pendingBytes += bytes;
        // Waiting for half at once spares a wake-up for every block.
        boolean full = pending.size() > maxBlocks || pendingBytes > MAX_BYTES;
        CompletableFuture<?> due = null;
        while (!pending.isEmpty()
                && (pending.element().told.isDone()
                        || (full && (pending.size() > maxBlocks / 2 || pendingBytes > MAX_BYTES / 2)))) {
            pendingBytes -= pending.element().bytes;
            due = pending.remove().told;
        }
        if (due != null) {
            OrderedCalls.join(due);
        }
    }

    /** Runs an action after the listener calls of all earlier blocks, and before those of later blocks. */
    public void inTurn(Runnable action) {
        told = told.thenRun(action);
        if (told.isDone()) {
            await();
        }
    }

    /** Returns when all listener calls have been made, or throws the failure that stopped them. */
    void await() {
        OrderedCalls.join(told);
    }

    /** Waits for the blocks in progress. It ignores their failures, which {@link BlockReceiver#finish} throws. */
    @Override
    public void close() {
        told.handle((done, failure) -> done).join();
        if (pool != null) {
            pool.shutdownNow();
        }
    }
}
