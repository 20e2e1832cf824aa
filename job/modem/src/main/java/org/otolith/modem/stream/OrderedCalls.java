package org.otolith.modem.stream;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;

/**
 * A list of calls to a listener, which are made later and in order. Work on other threads reserves its place in the
 * list when it starts. So the listener gets the same calls in the same order, however many threads did the work. Only
 * one thread at a time may add to it.
 */
public final class OrderedCalls {
    private final List<Runnable> calls = new ArrayList<>();
    private final List<CompletableFuture<?>> awaited = new ArrayList<>();

    public void add(Runnable call) {
        calls.add(call);
    }

    <T> void add(CompletableFuture<T> later, Consumer<T> call) {
        awaited.add(later);
        calls.add(() -> call.accept(join(later)));
    }

    /** Completes once {@link #tell} would not wait. Add nothing afterwards. */
    public CompletableFuture<OrderedCalls> whole() {
        return CompletableFuture.allOf(awaited.toArray(CompletableFuture<?>[]::new))
                .thenApply(done -> this);
    }

    public void tell() {
        calls.forEach(Runnable::run);
    }

    /** Waits for a result, and throws what the work threw. */
    public static <T> T join(CompletableFuture<T> later) {
        try {
            return later.join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }
}
