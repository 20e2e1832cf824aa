package org.otolith.engine.stage;

import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.advice.NotchedTones;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Packets;
import org.otolith.engine.record.Timeline;
import org.otolith.modem.array.ArrayState;
import org.otolith.modem.notch.NotchedTone;
import org.otolith.modem.receive.ReceiverSettings;
import org.otolith.modem.receive.Segment;
import org.otolith.modem.receive.SegmentResult;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.modem.stream.PassListener;
import org.otolith.modem.stream.PassOutput;
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.stream.Receiver;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.Packet;

/**
 * Blocks in and records out, around the modem's {@link Receiver}, with no Flink and no clock. Every run must have a
 * last block. Nothing is flushed and every result comes in order, so it needs no {@link CancelStage} or {@link
 * OutboxStage}.
 */
public final class BlockReceiver {
    private final ReceiverSettings settings;
    private final Receiver receiver;
    private final FrontEndStage frontEnd;
    private final Consumer<Packet> packets;
    private final Consumer<HydrophoneStatus> statuses;
    private final Map<String, Stretches> hydrophones = new HashMap<>();
    private final ArraySet arrays;
    private final Map<String, ArrayState<Timeline>> arrayStates = new LinkedHashMap<>();
    private final @Nullable ArrayStage arrayStage;
    private final ArrayStage.Output transmissions;
    private final NotchedTones tones;
    private @Nullable PassObserver observer;

    /** With arrays, blocks must come in the order of their times. */
    public BlockReceiver(
            ReceiverSettings settings,
            Consumer<Packet> packets,
            Consumer<HydrophoneStatus> statuses,
            ArraySet arrays,
            ArrayStage.Output transmissions) {
        this.settings = settings;
        this.packets = packets;
        this.statuses = statuses;
        this.arrays = arrays;
        this.transmissions = transmissions;
        StreamSettings inOrder = new StreamSettings(
                Duration.ZERO, StreamSettings.DEFAULT.idleFlush(), StreamSettings.DEFAULT.forgetAfter(), arrays);
        tones = new NotchedTones(settings.profile());
        receiver = new Receiver(settings);
        frontEnd = new FrontEndStage(settings, inOrder, receiver.frontEnd());
        arrayStage = arrays.isEmpty() ? null : new ArrayStage(settings, inOrder);
    }

    /** Call it before the first block. The packets stay the same. */
    public void showTo(PassObserver newObserver) {
        observer = newObserver;
    }

    public void accept(Block block) {
        Stretches hydrophone = hydrophones.computeIfAbsent(block.origin().hydrophone(), Stretches::new);
        if (arrayStage != null && hydrophone.inArray) {
            arrayStage.announce(arrayOf(block.origin().hydrophone()), BlockNotice.of(block), transmissions);
        }
        frontEnd.accept(hydrophone.state, block, JobClock.STOPPED, hydrophone);
    }

    /** What has been notched so far. */
    public NotchedTones tones() {
        return tones;
    }

    /** Brings out an array's last transmissions, should one of its hydrophones have ended early or never come. */
    public void finish() {
        if (arrayStage != null) {
            arrayStates.forEach((name, state) -> arrayStage.finish(state, name, transmissions));
        }
    }

    private ArrayState<Timeline> arrayOf(String hydrophone) {
        return arrayStates.computeIfAbsent(arrays.keyOf(hydrophone), name -> new ArrayState<>());
    }

    /** Takes one hydrophone's stretches from the front end to their passes, and makes records of what comes back. */
    private final class Stretches implements Downstream, PassListener {
        private final FrontEndState state;
        private final boolean inArray;
        private final Map<Tag.Key, PassOutput> open = new HashMap<>();
        private final Tally tally = new Tally();

        /** That of the message which the passes are at work on. */
        private Tag tag;

        @SuppressWarnings("NullAway.Init") // The passes call back only after passesOf has set the tag.
        Stretches(String hydrophone) {
            state = new FrontEndState(hydrophone);
            inArray = arrays.has(hydrophone);
        }

        private PassOutput passesOf(Tagged<?> message) {
            tag = message.tag();
            return open.computeIfAbsent(tag.key(), key -> receiver.passes(this));
        }

        @Override
        public void notched(Tagged<NotchedTone> tone) {
            tones.add(tone.hydrophone(), tone.value());
        }

        @Override
        public void segment(Tagged<Segment> segment) {
            passesOf(segment).segment(segment.value());
        }

        @Override
        public void send(Tagged<PassMessage> message) {
            if (message.value() instanceof PassMessage.Status sent) {
                statuses.accept(tally.moveInto(sent.status()));
            } else if (message.value() instanceof PassMessage.Samples samples) {
                if (observer != null) {
                    observer.before(message.with(samples.chunk()));
                }
                passesOf(message).baseband(samples.chunk());
                if (samples.chunk().last()) {
                    open.remove(tag.key());
                }
            }
        }

        @Override
        public void decoded(int pass, Segment segment, SegmentResult result) {
            boolean lastPass = pass == settings.iterations().signal();
            // The front end has counted the first pass's.
            tally.candidates += pass > 1 ? segment.ownCandidates() : 0;
            tally.failed += lastPass ? result.failed().size() : 0;
            if (observer != null) {
                observer.decoded(new Tagged<>(tag, result), lastPass);
            }
        }

        @Override
        public void packet(ReceivedPacket packet) {
            tally.decoded++;
            packets.accept(
                    Packets.toRecord(tag.timeline().at(packet.measurements().offsetS()), packet, settings.profile()));
        }

        @Override
        public boolean wantsResidual() {
            return inArray || observer != null;
        }

        @Override
        public void residual(BasebandChunk chunk) {
            Tagged<BasebandChunk> residual = new Tagged<>(tag, chunk);
            if (observer != null) {
                observer.after(residual);
            }
            if (arrayStage != null && inArray) {
                arrayStage.accept(arrayOf(residual.hydrophone()), residual, transmissions);
            }
        }
    }
}
