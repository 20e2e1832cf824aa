package org.otolith.engine.pass;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.otolith.engine.record.Packets;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.modem.stream.Cancel;
import org.otolith.modem.stream.PassState;
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.stream.Stages;
import org.otolith.modem.waveform.Profile;

/**
 * The last step of one pass. It waits for the decoders' results, which come in any order, and applies them in the order
 * of the segments. It subtracts and emits the decoded packets, and searches the residual for the next pass.
 */
public final class CancelStage {
    private final Profile profile;

    private final int pass;
    private final boolean lastPass;
    private final Cancel cancel;

    /** Where the stage sends its work. The last pass sends finished statuses, and the residual if wanted. */
    public interface Output extends Downstream {
        void outcome(Tagged<PassOutcome> outcome);
    }

    /** Passes count from 1. */
    public CancelStage(ReceiverSettings settings, int pass, Stages stages) {
        profile = settings.profile();

        this.pass = pass;
        lastPass = pass == settings.iterations().signal();
        cancel = stages.cancel(pass);
    }

    public void acceptMessage(CancelState state, Tagged<PassMessage> message, Output out) {
        state.messages.add(message);
        drain(state, out);
    }

    public void acceptResult(CancelState state, Tagged<SegmentResult> result, Output out) {
        state.results.add(result);
        drain(state, out);
    }

    private void drain(CancelState state, Output out) {
        while (!state.messages.isEmpty()) {
            Tagged<PassMessage> next = state.messages.element();
            if (next.value() instanceof PassMessage.Samples samples) {
                Optional<List<SegmentResult>> results =
                        state.takeResults(next.tag().key(), samples.chunk());
                if (results.isEmpty()) {
                    return;
                }
                apply(state, next.tag(), samples.chunk(), results.get(), out);
            } else if (next.value() instanceof PassMessage.Forget) {
                state.kept.links = List.of();
                state.kept.temporary = null;
                if (!lastPass) {
                    out.send(next);
                }
            } else if (next.value() instanceof PassMessage.Status sent) {
                state.kept.temporary = null;
                out.send(next.with(new PassMessage.Status(state.counts.moveInto(sent.status()))));
            } else if (next.value() instanceof PassMessage.Progress progress) {
                out.outcome(next.with(new PassOutcome.Progress(pass, progress)));
                if (!lastPass) {
                    out.send(next);
                }
            }
            state.messages.remove();
        }
    }

    private void apply(CancelState state, Tag tag, BasebandChunk chunk, List<SegmentResult> results, Output out) {
        if (lastPass && tag.isHandover()) {
            return;
        }
        // A flush starts from a copy of where its stretch stands.
        PassState real = state.passes.get(new Tag.Key(tag.stretch(), OptionalLong.empty()));
        PassState current = state.passes.computeIfAbsent(
                tag.key(),
                key -> real != null ? real.copy() : PassState.startingAt(chunk.start(), state.kept.forStretch(tag)));
        TaggedOutput next = new TaggedOutput(tag, state.counts, out);
        results.forEach(next.counter()::add);
        cancel.accept(current, chunk, results, packet -> deliver(tag, packet, next.counter(), out), next);
        if (chunk.last()) {
            state.passes.remove(tag.key());
            state.kept.stretchEnded(tag, current.memory.links);
        }
    }

    private void deliver(Tag tag, ReceivedPacket packet, PacketCounts.Counter counter, Output out) {
        double offsetS = packet.measurements().offsetS();
        Tag.Flush flush = tag.flush();
        if (tag.isHandover()
                || (flush != null
                        && flush.endS().stream().anyMatch(endS -> offsetS + profile.packetSeconds() > endS))) {
            return;
        }
        counter.addPacket();
        out.outcome(new Tagged<>(
                tag,
                new PassOutcome.Found(
                        Packets.toRecord(tag.timeline().at(offsetS), packet, profile),
                        packet.measurements().firstPath())));
    }
}
