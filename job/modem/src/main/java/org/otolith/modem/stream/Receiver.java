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
import org.otolith.modem.notch.NotchedTone;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.segment.SegmentDecoder;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.setting.ReceiverSettings;

/**
 * The passes, put together in one process. The Flink job's graph is the only other assembly, and gives the same
 * packets. One receiver serves any number of hydrophones. Listeners hear through a {@link OrderedCalls}, so they hear the
 * same in the same order, whether the caller's thread does the work or many do.
 *
 * <pre>
 * FrontEnd → decode, Cancel 1 → decode, Cancel 2 → … → the listener
 * </pre>
 */
public final class Receiver {
    private final int passes;
    private final Executor executor;
    private final Supplier<Crew> crew;
    private long wrongFrames;

    /** The stages that one thread works with. */
    private record Crew(FrontEnd frontEnd, SegmentDecoder decoder, List<Cancel> cancels) {
        static Crew of(ReceiverSettings settings, Kernels kernels, UnaryOperator<SegmentDecoder> change) {
            Stages stages = new Stages(settings, kernels);
            return new Crew(
                    stages.frontEnd(),
                    change.apply(stages.decoder()),
                    IntStream.rangeClosed(1, settings.iterations().signal())
                            .mapToObj(stages::cancel)
                            .toList());
        }
    }

    /** Works in the caller's thread, and serves one. */
    public Receiver(ReceiverSettings settings) {
        this(settings, Kernels.best());
    }

    public Receiver(ReceiverSettings settings, Kernels kernels) {
        this(settings, kernels, UnaryOperator.identity());
    }

    /** Takes a change to the decoder, for a study of what some part gains. */
    public Receiver(ReceiverSettings settings, Kernels kernels, UnaryOperator<SegmentDecoder> change) {
        Crew only = Crew.of(settings, kernels, change);
        passes = settings.iterations().signal();
        executor = Runnable::run;
        crew = () -> only;
    }

    /** Decodes segments side by side. Each thread that takes part keeps stages of its own until it ends. */
    public Receiver(ReceiverSettings settings, Executor executor) {
        settings.checkTogether();
        passes = settings.iterations().signal();
        this.executor = executor;
        crew = ThreadLocal.withInitial(() -> Crew.of(settings, Kernels.best(), UnaryOperator.identity()))::get;
    }

    /** Starts to listen to one unbroken stream of samples. */
    public SampleStream listen(int sampleRateHz, PassListener listener) {
        return new SampleStream(frontEnd().start(sampleRateHz, 0), listener);
    }

    /** The first of one stretch's passes, for a caller that drives {@link #frontEnd} itself. */
    public Pass passes() {
        return new Pass(1);
    }

    /** That of the calling thread. */
    public FrontEnd frontEnd() {
        return crew.get().frontEnd;
    }

    /**
     * How many wrong frames have so far passed every test of the joint receiver but the CRC. One in 65,536 such frames
     * passes that too, so this measures the risk of an invented packet long before one is seen.
     */
    public long wrongFrames() {
        return wrongFrames;
    }

    /** One hydrophone's unbroken stream of samples. The listener has heard all that a call brings when it returns. */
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
            OrderedCalls transcript = new OrderedCalls();
            step.accept(first.input(transcript, listener));
            transcript.tell();
        }
    }

    /** One pass over one stretch. Its Cancel runs in whichever thread ends the last thing that it waits for. */
    public final class Pass {
        private final int number;
        private final @Nullable Pass next;
        private final List<CompletableFuture<SegmentResult>> results = new ArrayList<>();
        private CompletableFuture<?> cancelled = CompletableFuture.completedFuture(null);
        private @Nullable PassState state;

        private Pass(int number) {
            this.number = number;
            next = number < passes ? new Pass(number + 1) : null;
        }

        /** Takes the search's next output, of which the listener will hear through the transcript. */
        public PassOutput input(OrderedCalls transcript, PassListener listener) {
            return new Input(this, transcript, listener);
        }

        private void decode(Segment segment, OrderedCalls transcript, PassListener listener) {
            CompletableFuture<SegmentResult> later =
                    CompletableFuture.supplyAsync(() -> crew.get().decoder.decode(segment), executor);
            results.add(later);
            transcript.add(later, result -> {
                wrongFrames += result.wrongFrames();
                listener.decoded(number, segment, result);
            });
        }

        private void cancelInTurn(BasebandChunk chunk, OrderedCalls transcript, PassListener listener) {
            List<CompletableFuture<SegmentResult>> due = List.copyOf(results);
            results.clear();
            CompletableFuture<?>[] awaited = due.toArray(new CompletableFuture<?>[due.size() + 1]);
            awaited[due.size()] = cancelled;
            CompletableFuture<OrderedCalls> done = CompletableFuture.allOf(awaited)
                    .thenApply(ready ->
                            cancel(chunk, due.stream().map(OrderedCalls::join).toList(), listener));
            cancelled = done;
            transcript.add(done.thenCompose(OrderedCalls::whole), OrderedCalls::tell);
        }

        private OrderedCalls cancel(BasebandChunk chunk, List<SegmentResult> due, PassListener listener) {
            if (state == null) {
                state = PassState.startingAt(chunk.start());
            }
            OrderedCalls transcript = new OrderedCalls();
            crew.get()
                    .cancels
                    .get(number - 1)
                    .accept(
                            state,
                            chunk,
                            due,
                            packet -> transcript.add(() -> listener.packet(packet)),
                            new Input(next, transcript, listener));
            return transcript;
        }
    }

    /** Leads to a pass, or after the last to the listener. */
    private record Input(@Nullable Pass pass, OrderedCalls transcript, PassListener listener) implements PassOutput {
        @Override
        public boolean wantsResidual() {
            return listener.wantsResidual();
        }

        @Override
        public void notched(NotchedTone tone) {
            transcript.add(() -> listener.notched(tone));
        }

        @Override
        public void segment(Segment segment) {
            Objects.requireNonNull(pass, "The last pass searches no more.").decode(segment, transcript, listener);
        }

        @Override
        public void baseband(BasebandChunk chunk) {
            if (pass == null) {
                transcript.add(() -> listener.residual(chunk));
            } else {
                pass.cancelInTurn(chunk, transcript, listener);
            }
        }
    }
}
