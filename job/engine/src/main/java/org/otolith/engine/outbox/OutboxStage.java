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
 * Removes duplicate packets before they are written. Duplicates have two causes. A packet that a flush decoded is
 * decoded again when more samples come, perhaps in another pass or from an echo. And a packet that lies across a
 * section boundary may be decoded in both sections. Whichever copy comes first is written.
 */
public final class OutboxStage {
    /** Past this count the oldest is forgotten. */
    private static final int MAX_NEAR_BOUNDARIES = 1000;

    private final int passes;
    private final double sameS;

    public OutboxStage(ReceiverSettings settings) {
        passes = settings.iterations().signal();
        sameS = EchoRule.of(settings).maxSeconds();
    }

    /** Says whether {@link OutboxState#nearBoundaries} is to be kept afresh: it has grown, or packets still come. */
    public boolean accept(OutboxState state, Tagged<PassOutcome> outcome, Consumer<PassOutcome.Found> out) {
        long section = outcome.tag().section();
        if (outcome.value() instanceof PassOutcome.Found found) {
            Packet packet = found.packet();
            OutboxState.Sent sent = new OutboxState.Sent(
                    section, packet.getRun(), packet.getUser(), Packets.payload(packet), packet.getOffsetS());
            boolean isNew = Stream.concat(state.sent.stream(), state.nearBoundaries.stream())
                    .noneMatch(earlier -> isSame(earlier, sent));
            // Another section's record may expire before this section decodes the packet for the last time.
            if (state.sent.stream().noneMatch(earlier -> earlier.section() == section && isSame(earlier, sent))) {
                state.sent.add(sent);
            }
            if (isNew) {
                out.accept(found);
            }
        } else if (outcome.value() instanceof PassOutcome.Progress progress) {
            state.reached.removeIf(
                    old -> old.section() == section && old.progress().pass() == progress.pass());
            state.reached.add(new OutboxState.Reached(section, progress));
            return forget(state, section);
        }
        return !state.nearBoundaries.isEmpty();
    }

    private boolean isSame(OutboxState.Sent a, OutboxState.Sent b) {
        return Math.abs(a.offsetS() - b.offsetS()) < sameS
                && (a.section() == b.section() || a.run().equals(b.run()))
                && a.user() == b.user()
                && a.payload().equals(b.payload());
    }

    private boolean forget(OutboxState state, long section) {
        List<PassMessage.Progress> ofPasses = state.reached.stream()
                .filter(reached -> reached.section() == section)
                .map(reached -> reached.progress().section())
                .toList();
        if (ofPasses.size() < passes) {
            return false;
        }
        PassMessage.Progress slowest = Collections.min(ofPasses, Comparator.comparingDouble(OutboxStage::doneBeforeS));
        Predicate<OutboxState.Sent> done = sent -> sent.section() == section && sent.offsetS() < doneBeforeS(slowest);
        boolean kept = state.nearBoundaries.addAll(state.sent.stream()
                .filter(done)
                .filter(sent -> slowest.nearBoundaries().stream()
                        .anyMatch(near -> near.contains((long) (1e6 * sent.offsetS()))))
                .toList());
        state.nearBoundaries
                .subList(0, Math.max(0, state.nearBoundaries.size() - MAX_NEAR_BOUNDARIES))
                .clear();
        state.sent.removeIf(done);
        state.reached.removeIf(reached ->
                reached.section() == section && slowest.pendingFromS().isEmpty());
        return kept;
    }

    private static double doneBeforeS(PassMessage.Progress progress) {
        return progress.pendingFromS().orElse(Double.POSITIVE_INFINITY);
    }
}
