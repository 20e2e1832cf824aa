package org.otolith.pipeline.wire;

import java.util.BitSet;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.otolith.engine.link.LinkState;
import org.otolith.engine.link.LinkTally;
import org.otolith.engine.link.Minute;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.loss.Cause;
import org.otolith.modem.loss.LossState;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.stream.Clues;
import org.otolith.schemas.Link;

/** The part of {@link WireValues} that draws links' records and state, which exist from version 3 on. */
final class LinkValues extends Draws {
    private final Supplier<DecodedPacket> packets;

    LinkValues(Supplier<DecodedPacket> packets) {
        this.packets = packets;
    }

    Link link() {
        return new Link(
                text(),
                count(),
                maybe(this::text),
                maybe(this::time),
                text(),
                seconds(),
                index(),
                index(),
                maybe(this::real),
                real(),
                maybe(this::text),
                Map.of(text(), index()),
                maybe(this::text));
    }

    LinkState state() {
        LinkState state = new LinkState();
        list(this::losses).forEach(losses -> state.stretches.put(index(), new LinkState.Stretch(text(), losses)));
        state.minutes.addAll(list(this::minute));
        state.memory.senders.addAll(list(this::candidate));
        state.memory.heard.or(BitSet.valueOf(bytes()));
        state.memory.debtS = seconds();
        state.memory.debtTests = count();
        state.timerMillis = optionalIndex(3);
        return state;
    }

    private LossState losses() {
        LossState state = new LossState(new Baseband(index(), complex()));
        state.known.addAll(list(packets));
        state.clues.addAll(new Clues(list(this::candidate), list(() -> new Clues.Clipping(index(), real()))));
        state.reported.addAll(list(this::candidate));
        state.doneSample = index();
        state.nextBurstSample = index();
        return state;
    }

    private Candidate candidate() {
        return new Candidate(count(), index(), real(), real());
    }

    private Minute minute() {
        Minute minute = new Minute(text(), new Minute.Start(text(), index(), maybe(this::instant)), new TreeMap<>());
        list(this::tally).forEach(tally -> minute.tallies().put(count(), tally));
        return minute;
    }

    private LinkTally tally() {
        LinkTally tally = new LinkTally();
        tally.decoded = index();
        list(this::index).forEach(failed -> tally.failures.put(oneOf(Cause.values()), failed));
        Stream.of(tally.snrsDb.counts, tally.speedsMps.counts, tally.excessiveSpeedsMps.counts, tally.lostUnder)
                .forEach(counts -> list(this::count).forEach(bin -> counts.put(bin, index())));
        return tally;
    }
}
