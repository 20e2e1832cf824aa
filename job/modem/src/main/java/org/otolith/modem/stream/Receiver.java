package org.otolith.modem.stream;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.link.LinkProfile;
import org.otolith.modem.notch.NotchedTone;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.segment.SegmentDecoder;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.setting.ReceiverSettings;

/**
 * The passes, put together in one process. The Flink job's graph is the only other assembly, and gives the same
 * packets. One receiver serves any number of hydrophones. Listeners are called through {@link OrderedCalls}, so
 * they get the same calls in the same order on any number of threads.
 *
 * <pre>
 * FrontEnd → decode, Cancel 1 → decode, Cancel 2 → … → the listener
 * </pre>
 */
public final class Receiver {
    private final int passes;
    private final Executor executor;
    private final Supplier<Worker> worker;
    private long wrongFrames;

    /** The stages that one thread works with. */
    private record Worker(FrontEnd frontEnd, SegmentDecoder decoder, List<Cancel> cancels) {
        static Worker of(ReceiverSettings settings, Kernels kernels, UnaryOperator<SegmentDecoder> change) {
            Stages stages = new Stages(settings, kernels);
            return new Worker(
                    stages.frontEnd(),
                    change.apply(stages.decoder()),
                    IntStream.rangeClosed(1, settings.iterations().signal())
                            .mapToObj(stages::cancel)
                            .toList());
        }
    }

    /** Does all the work in the caller's thread. Not thread-safe. */
    public Receiver(ReceiverSettings settings) {
        this(settings, Kernels.best());
    }

    public Receiver(ReceiverSettings settings, Kernels kernels) {
        this(settings, kernels, UnaryOperator.identity());
    }

    /** Takes a change to the decoder, for a study of what some part gains. */
    public Receiver(ReceiverSettings settings, Kernels kernels, UnaryOperator<SegmentDecoder> change) {
        Worker only = Worker.of(settings, kernels, change);
        passes = settings.iterations().signal();
        executor = Runnable::run;
        worker = () -> only;
    }

    /** Decodes segments side by side. Each thread that takes part keeps stages of its own until it ends. */
    public Receiver(ReceiverSettings settings, Executor executor) {
        settings.checkTogether();
        passes = settings.iterations().signal();
        this.executor = executor;
        worker = ThreadLocal.withInitial(() -> Worker.of(settings, Kernels.best(), UnaryOperator.identity()))::get;
    }

    /** Starts to listen to one unbroken stream of samples. */
    public SampleStream listen(int sampleRateHz, PassListener listener) {
        return new SampleStream(frontEnd().start(sampleRateHz, 0), listener);
    }

    /** The first of one hydrophone's passes, for a caller that drives {@link #frontEnd} itself. */
    public Pass passes() {
        return new Pass(1);
    }

    /** That of the calling thread. */
    public FrontEnd frontEnd() {
        return worker.get().frontEnd;
    }

    /**
     * How many wrong frames have so far passed every test of the joint receiver but the CRC. One in 65,536 such frames
     * passes that too, so this measures the risk of an invented packet long before one is seen.
     */
    public long wrongFrames() {
        return wrongFrames;
    }

    /** One hydrophone's unbroken stream of samples. Each call tells the listener its results before it returns. */
    public final class SampleStream {
        private final StretchState state;
        private final PassListener listener;
        private final Pass first = passes();
        private boolean finished;

        private SampleStream(StretchState state, PassListener listener) {
            this.state = state;
            this.listener = listener;
        }

        /** Takes the next samples, in blocks of any size. They must be finite, with full scale at 1. */
        public void accept(float[] samples) {
            step(false, out -> frontEnd().accept(state, samples, out));
        }

        /** Ends the stream, which delivers the packets near its end. */
        public void finish() {
            step(true, out -> frontEnd().finish(state, out));
        }

        private void step(boolean last, Consumer<PassOutput> step) {
            if (finished) {
                throw new IllegalStateException("This stream is finished; call listen for a new one.");
            }
            finished = last;
            OrderedCalls calls = new OrderedCalls();
            step.accept(first.input(calls, listener));
            calls.tell();
        }
    }

    /**
     * One pass over one stretch at a time. After a stretch's last chunk it can take the next stretch, which starts with
     * the link memory so far. Its Cancel runs in whichever thread ends the last thing that it waits for.
     */
    public final class Pass {
        private final int number;
        private final @Nullable Pass next;
        private final List<CompletableFuture<SegmentResult>> results = new ArrayList<>();
        private CompletableFuture<?> cancelled = CompletableFuture.completedFuture(null);
        private @Nullable PassState state;
        private List<LinkProfile> keptLinks = List.of();

        private Pass(int number) {
            this.number = number;
            next = number < passes ? new Pass(number + 1) : null;
        }

        /** Takes the search's next output, and adds the listener's calls to {@code calls}. */
        public PassOutput input(OrderedCalls calls, PassListener listener) {
            return new Input(this, calls, listener);
        }

        private void decode(Segment segment, OrderedCalls calls, PassListener listener) {
            CompletableFuture<SegmentResult> later =
                    CompletableFuture.supplyAsync(() -> worker.get().decoder.decode(segment), executor);
            results.add(later);
            calls.add(later, result -> {
                wrongFrames += result.wrongFrames();
                listener.decoded(number, segment, result);
            });
        }

        private void cancelInTurn(BasebandChunk chunk, OrderedCalls calls, PassListener listener) {
            List<CompletableFuture<SegmentResult>> due = List.copyOf(results);
            results.clear();
            CompletableFuture<?>[] awaited = due.toArray(new CompletableFuture<?>[due.size() + 1]);
            awaited[due.size()] = cancelled;
            CompletableFuture<OrderedCalls> done = CompletableFuture.allOf(awaited)
                    .thenApply(ready ->
                            cancel(chunk, due.stream().map(OrderedCalls::join).toList(), listener));
            cancelled = done;
            calls.add(done.thenCompose(OrderedCalls::whole), OrderedCalls::tell);
        }

        private OrderedCalls cancel(BasebandChunk chunk, List<SegmentResult> due, PassListener listener) {
            if (state == null) {
                state = PassState.startingAt(chunk.start(), keptLinks);
            }
            OrderedCalls calls = new OrderedCalls();
            worker.get()
                    .cancels
                    .get(number - 1)
                    .accept(
                            state,
                            chunk,
                            due,
                            packet -> calls.add(() -> listener.packet(packet)),
                            new Input(next, calls, listener));
            if (chunk.last()) {
                keptLinks = state.memory.links;
                state = null;
            }
            return calls;
        }
    }

    /** Leads to a pass, or after the last to the listener. */
    private record Input(@Nullable Pass pass, OrderedCalls calls, PassListener listener) implements PassOutput {
        @Override
        public boolean wantsResidual() {
            return listener.wantsResidual();
        }

        @Override
        public void notched(NotchedTone tone) {
            calls.add(() -> listener.notched(tone));
        }

        @Override
        public void echoHeld() {
            calls.add(listener::echoHeld);
        }

        @Override
        public void undecoded(Candidate candidate) {
            calls.add(() -> listener.undecoded(candidate));
        }

        @Override
        public void segment(Segment segment) {
            Objects.requireNonNull(pass, "The last pass searches no more.").decode(segment, calls, listener);
        }

        @Override
        public void baseband(BasebandChunk chunk) {
            if (pass == null) {
                calls.add(() -> listener.residual(chunk));
            } else {
                pass.cancelInTurn(chunk, calls, listener);
            }
        }
    }
}
