package org.otolith.engine.driver;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.advice.Advisor;
import org.otolith.engine.advice.HeldEchoes;
import org.otolith.engine.advice.Observation;
import org.otolith.engine.array.ArrayStage;
import org.otolith.engine.array.BlockNotice;
import org.otolith.engine.frontend.FrontEndStage;
import org.otolith.engine.frontend.FrontEndState;
import org.otolith.engine.link.LinkStage;
import org.otolith.engine.link.LinkState;
import org.otolith.engine.link.LinkTotals;
import org.otolith.engine.link.Minute;
import org.otolith.engine.node.NodeReception;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.outbox.OutboxStage;
import org.otolith.engine.pass.CancelStage;
import org.otolith.engine.pass.Downstream;
import org.otolith.engine.pass.PacketCounts;
import org.otolith.engine.pass.PassMessage;
import org.otolith.engine.pass.Tag;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Packets;
import org.otolith.engine.record.Timeline;
import org.otolith.engine.setting.ArraySet;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.engine.time.JobClock;
import org.otolith.modem.array.ArrayState;
import org.otolith.modem.loss.Finding;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.modem.stream.FrontEnd;
import org.otolith.modem.stream.OrderedCalls;
import org.otolith.modem.stream.PassListener;
import org.otolith.modem.stream.PassOutput;
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.stream.Receiver;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.Packet;
import org.otolith.schemas.Transmission;

/**
 * Decodes blocks into records in one process, without Flink, by means of the modem's {@link Receiver}. It has no
 * timers, so every run must end with a block that is marked as the last. It never flushes and its results come in
 * order, so it needs neither {@link CancelStage} nor {@link OutboxStage}.
 */
public final class BlockReceiver {
    private final ReceiverSettings settings;
    private final Receiver receiver;
    private final Workers workers;
    private final StreamSettings inOrder;

    /** One for each thread. */
    private final Map<FrontEnd, FrontEndStage> frontEnds = new ConcurrentHashMap<>();

    private final Consumer<Packet> packets;
    private final Consumer<HydrophoneStatus> statuses;
    private final Map<String, HydrophoneStream> hydrophones = new HashMap<>();
    private final ArraySet arrays;
    private final Map<String, ArrayState<Timeline>> arrayStates = new LinkedHashMap<>();
    private final @Nullable ArrayStage arrayStage;
    private final ArrayStage.Output transmissions;
    private final LinkStage linkStage;
    private final LinkTotals linkTotals;
    private final LinkStage.Output linkResults = new LinkResults();
    private final List<Advisor> advisors = new ArrayList<>();
    private final @Nullable PassObserver observer;
    private Consumer<NodeReception> receptions = reception -> {};

    /**
     * The listeners get the same records in the same order with any number of threads, by the time {@link #finish}
     * returns. With arrays, blocks must come in the order of their times.
     */
    public BlockReceiver(
            ReceiverSettings settings,
            Consumer<Packet> packets,
            Consumer<HydrophoneStatus> statuses,
            ArraySet arrays,
            ArrayStage.Output transmissions,
            Workers workers,
            @Nullable PassObserver observer) {
        this.workers = workers;
        this.observer = observer;
        this.settings = settings;
        this.packets = packets;
        this.statuses = statuses;
        this.arrays = arrays;
        linkStage = new LinkStage(settings);
        linkTotals = new LinkTotals(settings.profile(), arrays);
        this.transmissions = new Transmissions(transmissions);
        StreamSettings usual = StreamSettings.DEFAULT;
        inOrder = new StreamSettings(Duration.ZERO, usual.idleFlush(), usual.forgetAfter(), arrays, usual.nodes());
        advisors.addAll(Advisor.ofFrontEnd(settings.profile()));
        advisors.addAll(Advisor.ofPackets(settings));
        advisors.addAll(Advisor.ofDecoders());
        advisors.addAll(Advisor.ofArrays());
        advisors.add(new HeldEchoes(settings));
        receiver = workers.receiver(settings);
        arrayStage = arrays.isEmpty() ? null : new ArrayStage(settings, inOrder);
    }

    /** Sets a listener for each packet with its first path, and for each reception that only an array decoded. */
    public void onReception(Consumer<NodeReception> listener) {
        receptions = listener;
    }

    public void accept(Block block) {
        HydrophoneStream hydrophone = hydrophones.computeIfAbsent(block.origin().hydrophone(), HydrophoneStream::new);
        workers.add(hydrophone.searchInTurn(block), block.samples().remaining());
    }

    /** Adds an advisor, before the first block. */
    public void add(Advisor advisor) {
        advisors.add(advisor);
    }

    /** They have observed every record that the listeners have received so far. */
    public List<Advisor> advisors() {
        return advisors;
    }

    /** What the blocks showed of each link. Call it once, after {@link #finish}. The observer gets the rows too. */
    public LinkTotals.Result links(NodeSet nodes) {
        LinkTotals.Result links = linkTotals.result(nodes);
        if (observer != null) {
            observer.links(links.rows());
        }
        return links;
    }

    private void advise(String hydrophone, Observation observation) {
        if (observation instanceof Observation.UnlistedUser unlisted) {
            linkTotals.omitUnlisted(unlisted.user());
        }
        if (observer != null && observation instanceof Observation.Tone notched) {
            observer.notched(hydrophone, notched.tone());
        }
        advisors.forEach(advisor -> advisor.observe(hydrophone, observation));
    }

    /** Waits for all blocks, and brings out an array's last transmissions, should a hydrophone have ended early. */
    public void finish() {
        workers.await();
        hydrophones.values().forEach(hydrophone -> linkStage.finish(hydrophone.links, linkResults));
        if (arrayStage != null) {
            arrayStates.forEach((name, state) -> arrayStage.finish(state, name, transmissions));
        }
    }

    private ArrayState<Timeline> arrayOf(String hydrophone) {
        return arrayStates.computeIfAbsent(arrays.keyOf(hydrophone), name -> new ArrayState<>());
    }

    /** One hydrophone's state. Its blocks go through the front end one at a time, in order. */
    private final class HydrophoneStream {
        private final FrontEndState state;
        private final boolean inArray;
        private final Map<Tag.Key, Receiver.Pass> open = new HashMap<>();
        private final PacketCounts counts = new PacketCounts();
        private final LinkState links = new LinkState();
        private CompletableFuture<?> searched = CompletableFuture.completedFuture(null);

        /** The passes of the stretch that ended last. The next stretch takes them, with their link memory. */
        private Receiver.@Nullable Pass idle;

        HydrophoneStream(String hydrophone) {
            state = new FrontEndState(hydrophone);
            inArray = arrays.has(hydrophone);
        }

        Receiver.Pass takePasses() {
            Receiver.Pass passes = idle == null ? receiver.passes() : idle;
            idle = null;
            return passes;
        }

        CompletableFuture<OrderedCalls> searchInTurn(Block block) {
            CompletableFuture<OrderedCalls> done = searched.thenApplyAsync(before -> search(block), workers.executor());
            searched = done;
            return done;
        }

        private OrderedCalls search(Block block) {
            OrderedCalls calls = new OrderedCalls();
            if (arrayStage != null && inArray) {
                ArrayStage stage = arrayStage;
                calls.add(() ->
                        stage.announce(arrayOf(block.origin().hydrophone()), BlockNotice.of(block), transmissions));
            }
            frontEnds
                    .computeIfAbsent(receiver.frontEnd(), own -> new FrontEndStage(settings, inOrder, own))
                    .accept(state, block, JobClock.STOPPED, new ToPasses(this, calls));
            return calls;
        }
    }

    /** Passes the front end's output for one block on to the passes. */
    private final class ToPasses implements Downstream {
        private final HydrophoneStream hydrophone;
        private final OrderedCalls calls;

        ToPasses(HydrophoneStream hydrophone, OrderedCalls calls) {
            this.hydrophone = hydrophone;
            this.calls = calls;
        }

        private PassOutput passesOf(Tag tag) {
            return hydrophone
                    .open
                    .computeIfAbsent(tag.key(), key -> hydrophone.takePasses())
                    .input(calls, new Results(hydrophone, tag));
        }

        @Override
        public boolean wantsResidual() {
            return true;
        }

        @Override
        public void observe(String name, Observation observation) {
            calls.add(() -> advise(name, observation));
        }

        @Override
        public void segment(Tagged<Segment> segment) {
            // Only a run that is not ended causes a handover. The next run then starts with no link memory.
            if (!segment.tag().isHandover()) {
                passesOf(segment.tag()).segment(segment.value());
            }
        }

        @Override
        public void send(Tagged<PassMessage> message) {
            if (message.value() instanceof PassMessage.Status sent) {
                calls.add(() -> statuses.accept(hydrophone.counts.moveInto(sent.status())));
                calls.add(() -> linkStage.accept(hydrophone.links, sent.status(), linkResults));
            } else if (message.value() instanceof PassMessage.Samples samples
                    && !message.tag().isHandover()) {
                if (observer != null) {
                    calls.add(() -> observer.before(message.with(samples.chunk())));
                }
                passesOf(message.tag()).baseband(samples.chunk());
                if (samples.chunk().last()) {
                    hydrophone.idle = hydrophone.open.remove(message.tag().key());
                }
            }
        }
    }

    /** Turns the passes' results into records, and counts them. */
    private final class Results implements PassListener {
        private final HydrophoneStream hydrophone;
        private final Tag tag;
        private final PacketCounts.Counter counter;

        Results(HydrophoneStream hydrophone, Tag tag) {
            this.hydrophone = hydrophone;
            this.tag = tag;
            counter = new PacketCounts.Counter(hydrophone.counts, tag, this::counted);
        }

        private void counted(PacketCounts.Kind kind, int count) {
            if (kind == PacketCounts.Kind.ECHOES) {
                advise(tag.timeline().latest().hydrophone(), new Observation.Echoes(count));
            }
        }

        @Override
        public void echoHeld() {
            counter.addEcho();
        }

        @Override
        public void overRation() {
            advise(tag.timeline().latest().hydrophone(), new Observation.OverRation());
        }

        @Override
        public void decoded(int pass, Segment segment, SegmentResult result) {
            // The front end has counted the first pass's.
            if (pass > 1) {
                counter.add(segment);
            }
            counter.add(result);
            if (observer != null) {
                observer.decoded(new Tagged<>(tag, result));
            }
        }

        @Override
        public void undecoded(Candidate candidate) {
            counter.addUndecoded();
            if (observer != null) {
                observer.undecoded(new Tagged<>(tag, candidate));
            }
        }

        @Override
        public void packet(ReceivedPacket packet) {
            counter.addPacket();
            Packet record =
                    Packets.toRecord(tag.timeline().at(packet.measurements().offsetS()), packet, settings.profile());
            advise(record.getHydrophone(), new Observation.Delivered(record));
            packets.accept(record);
            receptions.accept(NodeReception.of(record, packet.measurements().firstPath()));
        }

        @Override
        public boolean wantsResidual() {
            return true;
        }

        @Override
        public void residual(BasebandChunk chunk) {
            Tagged<BasebandChunk> residual = new Tagged<>(tag, chunk);
            if (observer != null) {
                observer.after(residual);
            }
            linkStage.accept(hydrophone.links, residual, linkResults);
            if (arrayStage != null && hydrophone.inArray) {
                arrayStage.accept(arrayOf(residual.hydrophone()), residual, transmissions);
            }
        }
    }

    /** Counts the arrays' transmissions on their way to the listener. */
    private final class Transmissions implements ArrayStage.Output {
        private final ArrayStage.Output listener;

        Transmissions(ArrayStage.Output listener) {
            this.listener = listener;
        }

        @Override
        public void transmission(Transmission transmission) {
            linkTotals.add(transmission);
            listener.transmission(transmission);
        }

        @Override
        public void reception(NodeReception reception) {
            receptions.accept(reception);
        }

        @Override
        public void late(double seconds, int latePackets) {
            listener.late(seconds, latePackets);
        }

        @Override
        public void observe(String hydrophone, Observation observation) {
            advise(hydrophone, observation);
        }
    }

    /** Adds up the links' minutes, and tells the observer of each finding. */
    private final class LinkResults implements LinkStage.Output {
        @Override
        public void minute(Minute minute) {
            linkTotals.add(minute);
        }

        @Override
        public void found(Tagged<Finding> finding) {
            if (finding.value() instanceof Finding.Burst burst) {
                linkTotals.add(burst);
            }
            if (observer != null) {
                observer.found(finding);
            }
        }

        @Override
        public void observe(String hydrophone, Observation observation) {
            advise(hydrophone, observation);
        }
    }
}
