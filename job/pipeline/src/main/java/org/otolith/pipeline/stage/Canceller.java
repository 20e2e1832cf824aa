package org.otolith.pipeline.stage;

import java.util.List;
import java.util.Optional;
import org.otolith.modem.receive.ReceiverSettings;
import org.otolith.modem.receive.SegmentResult;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.modem.stream.PassState;
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.stream.SignalIc;
import org.otolith.modem.stream.Stages;
import org.otolith.modem.waveform.Profile;
import org.otolith.pipeline.record.Packets;
import org.otolith.schemas.HydrophoneStatus;

/**
 * The end of one pass. It applies the decoders' results in segment order, whatever order they came in, gives out the
 * packets, and has what remains searched for the next pass.
 */
public final class Canceller {
    private final Profile profile;
    private final int pass;
    private final boolean lastPass;
    private final SignalIc signalIc;

    /** Where a canceller sends its work. The last pass relays finished reports, and the residual if wanted. */
    public interface Output extends Downstream {
        void outcome(Tagged<Outcome> outcome);
    }

    /** Passes count from 1. */
    public Canceller(ReceiverSettings settings, int pass, Stages stages) {
        profile = settings.profile();
        this.pass = pass;
        lastPass = pass == settings.iterations().signal();
        signalIc = stages.signalIc(pass);
    }

    public void acceptRelay(CancelState state, Tagged<Relay> relay, Output out) {
        state.relays.add(relay);
        drain(state, out);
    }

    public void acceptResult(CancelState state, Tagged<SegmentResult> result, Output out) {
        state.results.add(result);
        drain(state, out);
    }

    private void drain(CancelState state, Output out) {
        while (!state.relays.isEmpty()) {
            Tagged<Relay> next = state.relays.element();
            if (next.value() instanceof Relay.Samples samples) {
                Optional<List<SegmentResult>> results =
                        state.takeResults(next.tag().key(), samples.chunk());
                if (results.isEmpty()) {
                    return;
                }
                cancel(state, next.tag(), samples.chunk(), results.get(), out);
            } else if (next.value() instanceof Relay.Report report) {
                out.outcome(next.with(new Outcome.Progress(pass, doneS(report.status()))));
                out.relay(next.with(new Relay.Report(state.tally.moveInto(report.status()))));
            }
            state.relays.remove();
        }
    }

    private void cancel(CancelState state, Tag tag, BasebandChunk chunk, List<SegmentResult> results, Output out) {
        // A flush starts from a copy of where its stretch stands.
        PassState real = state.passes.get(new Tag.Key(tag.stretch(), 0));
        PassState current = state.passes.computeIfAbsent(
                tag.key(), key -> real != null ? real.copy() : PassState.startingAt(chunk.start()));
        signalIc.accept(
                current,
                chunk,
                results,
                packet -> deliver(state, tag, packet, out),
                new TaggedOutput(tag, state.tally, out));
        if (lastPass && tag.flush() == null) {
            results.forEach(result -> state.tally.failed += result.failed().size());
        }
        if (chunk.last()) {
            state.passes.remove(tag.key());
        }
    }

    private void deliver(CancelState state, Tag tag, ReceivedPacket packet, Output out) {
        double offsetS = packet.measurements().offsetS();
        if (tag.flush() == null) {
            state.tally.decoded++;
        } else if (offsetS + profile.packetSeconds() > tag.flush().endS()) {
            return;
        }
        out.outcome(new Tagged<>(
                tag, new Outcome.Found(Packets.toRecord(tag.timeline().at(offsetS), packet, profile))));
    }

    private double doneS(HydrophoneStatus status) {
        return switch (status.getState()) {
            case LIVE, SILENT -> status.getOffsetS() - StreamSettings.maxLagS(profile);
            case ENDED, GONE -> Double.POSITIVE_INFINITY;
        };
    }
}
