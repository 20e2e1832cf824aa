package org.otolith.engine.outbox;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.otolith.engine.pass.PassMessage;
import org.otolith.engine.pass.PassOutcome;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.record.Packets;
import org.otolith.modem.segment.EchoRule;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.schemas.Packet;

/**
 * The last stage, which lets each packet out once. A packet that a flush has decoded is decoded again when its stream
 * goes on, perhaps in another pass, or by another of its echoes, and either may get here first. One that lies across a
 * cut may be decoded on both sides of it.
 */
public final class OutboxStage {
    /** Past this count the oldest is forgotten. */
    private static final int MAX_NEAR_CUTS = 1000;

    private final int passes;
    private final double sameS;

    public OutboxStage(ReceiverSettings settings) {
        passes = settings.iterations().signal();
        sameS = EchoRule.of(settings).maxSeconds();
    }

    /** Says whether {@link OutboxState#nearCuts} is to be kept afresh: it has grown, or packets still come. */
    public boolean accept(OutboxState state, Tagged<PassOutcome> outcome, Consumer<Packet> out) {
        long span = outcome.tag().run();
        if (outcome.value() instanceof PassOutcome.Found found) {
            Packet packet = found.packet();
            OutboxState.Sent sent = new OutboxState.Sent(
                    span, packet.getRun(), packet.getUser(), Packets.payload(packet), packet.getOffsetS());
            if (Stream.concat(state.sent.stream(), state.nearCuts.stream())
                    .noneMatch(earlier -> isSame(earlier, sent))) {
                state.sent.add(sent);
                out.accept(packet);
            }
        } else if (outcome.value() instanceof PassOutcome.Progress progress) {
            state.reached.removeIf(old -> old.span() == span && old.progress().pass() == progress.pass());
            state.reached.add(new OutboxState.Reached(span, progress));
            return forget(state, span);
        }
        return !state.nearCuts.isEmpty();
    }

    private boolean isSame(OutboxState.Sent a, OutboxState.Sent b) {
        return Math.abs(a.offsetS() - b.offsetS()) < sameS
                && (a.span() == b.span() || a.run().equals(b.run()))
                && a.user() == b.user()
                && a.payload().equals(b.payload());
    }

    private boolean forget(OutboxState state, long span) {
        List<PassMessage.Progress> ofPasses = state.reached.stream()
                .filter(reached -> reached.span() == span)
                .map(reached -> reached.progress().span())
                .toList();
        if (ofPasses.size() < passes) {
            return false;
        }
        PassMessage.Progress slowest =
                Collections.min(ofPasses, Comparator.comparingDouble(PassMessage.Progress::doneS));
        Predicate<OutboxState.Sent> done = sent -> sent.span() == span && sent.offsetS() < slowest.doneS();
        boolean kept = state.nearCuts.addAll(state.sent.stream()
                .filter(done)
                .filter(sent -> slowest.nearCutsMillis().stream()
                        .anyMatch(near -> near.contains((long) (1000 * sent.offsetS()))))
                .toList());
        state.nearCuts
                .subList(0, Math.max(0, state.nearCuts.size() - MAX_NEAR_CUTS))
                .clear();
        state.sent.removeIf(done);
        state.reached.removeIf(reached -> reached.span() == span && slowest.doneS() == Double.POSITIVE_INFINITY);
        return kept;
    }
}
