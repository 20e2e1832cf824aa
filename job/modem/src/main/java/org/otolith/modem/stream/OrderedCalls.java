package org.otolith.modem.stream;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;

/**
 * What a piece of work has to tell, with places kept for the work that it has started. Told when all is done, it gives
 * the order of one thread, however many did the work. One thread at a time may write it.
 */
public final class OrderedCalls {
    private final List<Runnable> lines = new ArrayList<>();
    private final List<CompletableFuture<?>> awaited = new ArrayList<>();

    public void add(Runnable line) {
        lines.add(line);
    }

    <T> void add(CompletableFuture<T> later, Consumer<T> line) {
        awaited.add(later);
        lines.add(() -> line.accept(join(later)));
    }

    /** Completes once {@link #tell} would not wait. Add nothing afterwards. */
    public CompletableFuture<OrderedCalls> whole() {
        return CompletableFuture.allOf(awaited.toArray(CompletableFuture<?>[]::new))
                .thenApply(done -> this);
    }

    public void tell() {
        lines.forEach(Runnable::run);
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
