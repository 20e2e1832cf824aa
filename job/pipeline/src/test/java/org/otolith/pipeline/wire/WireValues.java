package org.otolith.pipeline.wire;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.otolith.engine.array.BlockNotice;
import org.otolith.engine.frontend.BlockQueue;
import org.otolith.engine.frontend.EndedRun;
import org.otolith.engine.frontend.FrontEndState;
import org.otolith.engine.frontend.Gap;
import org.otolith.engine.frontend.Health;
import org.otolith.engine.frontend.RunId;
import org.otolith.engine.frontend.RunSection;
import org.otolith.engine.node.NodeMemory;
import org.otolith.engine.outbox.OutboxState;
import org.otolith.engine.pass.CancelState;
import org.otolith.engine.pass.KeptLinks;
import org.otolith.engine.pass.PacketCounts;
import org.otolith.engine.pass.PassMessage;
import org.otolith.engine.pass.PassOutcome;
import org.otolith.engine.pass.Tag;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.engine.record.RawRecord;
import org.otolith.engine.record.Timeline;
import org.otolith.modem.array.ArrayState;
import org.otolith.modem.array.Reception;
import org.otolith.modem.array.ResidualChunk;
import org.otolith.modem.array.TimeRange;
import org.otolith.modem.link.LinkMemory;
import org.otolith.recording.SampleEncoding;
import org.otolith.schemas.Reject;

/**
 * Seeded values of every wire type, as one version of the layouts holds them.
 *
 * <p>The stored bytes of a version are its first draws, so an old version's draws must stay as they are. Draw a new
 * field as {@code version >= 3 ? count() : 0}, with the default that its reader should give.
 */
final class WireValues extends ModemValues {
    private final NodeValues nodes = new NodeValues(version);
    private final PositionValues positions = new PositionValues();
    private final LinkValues linkValues = new LinkValues(this::decoded);

    private final Map<WireType<?>, Supplier<?>> generators = Map.ofEntries(
            generator(WireType.RAW, () -> new RawRecord(text(), count(), index(), bytes())),
            generator(WireType.BLOCK, this::block),
            generator(WireType.SEGMENT, () -> tagged(segment())),
            generator(WireType.RESULT, () -> tagged(result())),
            generator(WireType.PASS_MESSAGE, () -> tagged(message())),
            generator(
                    WireType.OUTCOME,
                    () -> tagged(flag() ? new PassOutcome.Found(packet(), firstPath(version)) : progress())),
            generator(WireType.PACKET, this::packet),
            generator(WireType.STATUS, this::status),
            generator(WireType.REJECT, () -> new Reject(text(), count(), index(), text(), bytes())),
            generator(WireType.FRONT_END_STATE, this::frontEnd),
            generator(WireType.CANCEL_STATE, this::cancel),
            generator(WireType.OUTBOX_STATE, this::outbox),
            generator(WireType.BLOCK_NOTICE, () -> new BlockNotice(text(), timeRange())),
            generator(WireType.TRANSMISSION, this::transmission),
            generator(WireType.ARRAY_STATE, this::array),
            generator(WireType.NODE_INPUT, nodes::input),
            generator(WireType.READING, nodes::reading),
            generator(WireType.NODE_STATUS, nodes::status),
            generator(WireType.COVERAGE, nodes::coverage),
            generator(WireType.NODE_MEMORY, this::nodeMemory),
            generator(WireType.LINK, linkValues::link),
            generator(WireType.LINK_STATE, linkValues::state),
            generator(WireType.MESSAGE_UPDATE, positions::update),
            generator(WireType.POSITION, positions::position),
            generator(WireType.POSITION_STATE, positions::state));

    private WireValues(int version) {
        super(version);
    }

    @SuppressWarnings("unchecked") // Each generator was paired with a type of its own values.
    static <T> List<T> draw(WireType<T> type, int version, int count) {
        Supplier<?> generator = new WireValues(version).generators.get(type);
        Objects.requireNonNull(generator, () -> "WireValues has no generator of " + type + ".");
        return Stream.generate((Supplier<T>) generator).limit(count).toList();
    }

    private static <T> Map.Entry<WireType<T>, Supplier<T>> generator(WireType<T> type, Supplier<T> values) {
        return Map.entry(type, values);
    }

    private NodeMemory nodeMemory() {
        return nodes.memory();
    }

    private FrontEndState frontEnd() {
        FrontEndState state = new FrontEndState(text());
        state.open.addAll(list(this::section));
        state.ended.addAll(list(() -> new EndedRun(runId(), text(), index(), index())));
        fill(state.health);
        state.lastNumber = index();
        state.heardMillis = index();
        state.lagMillis = index();
        state.reportedMillis = index();
        state.flushed = flag();
        state.timerMillis = optionalIndex(version);
        if (version >= 2) {
            state.gaps.addAll(list(() -> new Gap(text(), sampleRange())));
        }
        return state;
    }

    private RunSection section() {
        RunSection run = new RunSection(index(), new BlockQueue(), runId(), timeline());
        list(this::block).forEach(block -> run.queue.waiting.put(block.firstSample(), block));
        run.queue.gaps.addAll(list(this::sampleRange));
        run.queue.nextSample = index();
        run.queue.endSample = optionalIndex(version);
        run.overtakenS = seconds();
        run.heardMillis = index();
        run.stretchNumber = index();
        run.stretch = maybe(this::stretch);
        if (version >= 2) {
            run.firstSample = index();
            run.doneS = seconds();
            run.queue.limitSample = optionalIndex(version);
        }
        return run;
    }

    private RunId runId() {
        return new RunId(text(), count(), maybe(this::instant), maybe(this::instant));
    }

    private void fill(Health health) {
        health.levels.pieces.addAll(list(this::real));
        health.levels.pieceEnergy = seconds();
        health.levels.pieceSamples = count();
        fill(health.counts);
        health.offeredS = seconds();
        health.usedS = seconds();
        health.clippedS = seconds();
        health.gaps = count();
        health.gapS = seconds();
        health.lateBlocks = count();
        health.repeatedBlocks = count();
    }

    private void fill(PacketCounts counts) {
        counts.candidates = count();
        counts.decoded = count();
        counts.undecoded = count();
    }

    private CancelState cancel() {
        CancelState state = new CancelState();
        state.messages.addAll(list(() -> tagged(message())));
        state.results.addAll(list(() -> tagged(result())));
        list(this::pass).forEach(pass -> state.passes.put(new Tag.Key(index(), optionalIndex(version)), pass));
        fill(state.counts);
        if (version >= 3) {
            state.kept.links = links();
            state.kept.temporary = maybe(() -> new KeptLinks.Temporary(index(), optionalIndex(version), links()));
        }
        return state;
    }

    private OutboxState outbox() {
        OutboxState state = new OutboxState();
        state.sent.addAll(list(this::sent));
        state.reached.addAll(list(() -> new OutboxState.Reached(index(), progress())));
        if (version >= 2) {
            state.nearBoundaries.addAll(list(this::sent));
            state.timerMillis = optionalIndex(version);
        }
        return state;
    }

    private OutboxState.Sent sent() {
        return new OutboxState.Sent(index(), version >= 2 ? text() : "", count(), payload(), seconds());
    }

    private ArrayState<Timeline> array() {
        ArrayState<Timeline> state = new ArrayState<>();
        state.chunks.addAll(list(this::residualChunk));
        state.early.addAll(list(this::residualChunk));
        state.pending.addAll(list(this::reception));
        state.sent.addAll(list(() -> list(this::reception)));
        list(this::text)
                .forEach(name ->
                        state.inflows.put(name, list(() -> new ArrayState.Inflow(timeRange(), index(), flag()))));
        state.done.addAll(list(this::timeRange));
        state.heardMillis = index();
        state.timerMillis = optionalIndex(version);
        for (String name : version >= 3 ? list(this::text) : List.<String>of()) {
            LinkMemory memory = state.links.computeIfAbsent(name, key -> new LinkMemory());
            memory.links.addAll(links());
            memory.waiting.addAll(soundings());
        }
        if (version >= 3) {
            list(this::text).forEach(name -> state.members.put(name, member()));
            state.heard.addAll(list(() -> new ArrayState.Heard(index(), index(), index())));
            list(this::text).forEach(name -> state.votes.put(name, new ArrayState.Votes(count(), index())));
        }
        return state;
    }

    private ArrayState.Member member() {
        ArrayState.Stray stray = maybe(() -> new ArrayState.Stray(timeRange(), timeRange(), index(), flag()));
        return new ArrayState.Member(timeRange(), index(), flag(), stray, list(this::timeRange));
    }

    private ResidualChunk<Timeline> residualChunk() {
        return new ResidualChunk<>(text(), index(), index(), optionalIndex(version), chunk(), timeline());
    }

    private Reception<Timeline> reception() {
        return new Reception<>(text(), index(), index(), decoded(), flag(), timeline());
    }

    private <T> Tagged<T> tagged(T value) {
        Tag tag = new Tag(timeline(), index(), index(), maybe(() -> new Tag.Flush(index(), optionalSeconds())));
        return new Tagged<>(
                version < 3 ? tag : new Tag(tag.timeline(), tag.section(), tag.stretch(), tag.flush(), flag()), value);
    }

    private PassMessage message() {
        if (version >= 3 && flag() && flag()) {
            return new PassMessage.Forget();
        }
        if (version >= 2 && flag()) {
            return progress().section();
        }
        return flag() ? new PassMessage.Samples(chunk()) : new PassMessage.Status(status());
    }

    private PassOutcome.Progress progress() {
        return new PassOutcome.Progress(
                count(), new PassMessage.Progress(optionalSeconds(), version >= 2 ? list(this::offsets) : List.of()));
    }

    /** Version 2 held milliseconds. */
    private TimeRange offsets() {
        TimeUnit unit = version >= 3 ? TimeUnit.MICROSECONDS : TimeUnit.MILLISECONDS;
        return new TimeRange(unit.toMicros(index()), unit.toMicros(index()));
    }

    private OptionalDouble optionalSeconds() {
        return version >= 3 && flag() ? OptionalDouble.empty() : OptionalDouble.of(seconds());
    }

    /** A timeline is never empty. */
    private Timeline timeline() {
        return new Timeline(Stream.generate(() ->
                        new Timeline.Mark(seconds(), origin(), version >= 3 ? optionalSeconds() : OptionalDouble.of(0)))
                .limit(flag() ? 1 : 2)
                .toList());
    }

    private Origin origin() {
        return new Origin(
                text(),
                text(),
                maybe(this::instant),
                maybe(() -> new Origin.Source(text(), count(), text(), seconds())));
    }

    private Block block() {
        SampleEncoding encoding = SampleEncoding.valueOf(oneOf("INT16", "INT24", "INT32", "FLOAT32", "FLOAT64"));
        return new Block(
                origin(),
                index(),
                count(),
                encoding,
                bytes(),
                flag(),
                maybe(() -> new Block.Scaling(count(), real(), real())));
    }
}
