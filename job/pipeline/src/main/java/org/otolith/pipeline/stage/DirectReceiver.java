package org.otolith.pipeline.stage;

import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.array.ArrayState;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.receive.ReceiverSettings;
import org.otolith.modem.receive.Segment;
import org.otolith.modem.receive.SegmentDecoder;
import org.otolith.modem.receive.SegmentResult;
import org.otolith.modem.stream.Stages;
import org.otolith.pipeline.record.Block;
import org.otolith.pipeline.record.Timeline;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.Packet;

/** Drives the job's stages in the caller's thread, with no Flink and no clock. Every run must have a last block. */
public final class DirectReceiver {
    private final Intake intake;
    private final SegmentDecoder decoder;
    private final List<Canceller> cancellers;
    private final Consumer<Packet> packets;
    private final Consumer<HydrophoneStatus> statuses;
    private final Map<String, Hydrophone> hydrophones = new HashMap<>();

    private final ArraySet arrays;
    private final Map<String, ArrayState<Timeline>> arrayStates = new LinkedHashMap<>();
    private final @Nullable ArrayStage arrayStage;
    private final ArrayStage.Output transmissions;

    private @Nullable Witness witness;

    private record Hydrophone(IntakeState state, Downstream firstPass) {}

    /** With arrays, blocks must come in the order of their times. */
    public DirectReceiver(
            ReceiverSettings settings,
            Consumer<Packet> packets,
            Consumer<HydrophoneStatus> statuses,
            ArraySet arrays,
            ArrayStage.Output transmissions) {
        this.arrays = arrays;
        this.transmissions = transmissions;
        arrayStage = arrays.isEmpty() ? null : new ArrayStage(settings, arrays);
        Kernels kernels = Kernels.best();
        Stages stages = new Stages(settings, kernels);
        StreamSettings inOrder = new StreamSettings(
                Duration.ZERO, StreamSettings.DEFAULT.idleFlush(), StreamSettings.DEFAULT.forgetAfter(), arrays);
        intake = new Intake(settings, inOrder, kernels);
        decoder = stages.decoder();
        cancellers = IntStream.rangeClosed(1, settings.iterations().signal())
                .mapToObj(pass -> new Canceller(settings, pass, stages))
                .toList();
        this.packets = packets;
        this.statuses = statuses;
    }

    /** Call it before the first block. The packets stay the same. */
    public void showTo(Witness newWitness) {
        witness = newWitness;
    }

    public void accept(Block block) {
        Hydrophone hydrophone = hydrophones.computeIfAbsent(
                block.origin().hydrophone(), name -> new Hydrophone(new IntakeState(name), passFrom(0, name)));
        if (arrayStage != null && arrays.has(block.origin().hydrophone())) {
            arrayStage.announce(arrayOf(block.origin().hydrophone()), Entry.of(block), transmissions);
        }
        intake.accept(hydrophone.state(), block, 0, hydrophone.firstPass());
    }

    /** Brings out an array's last transmissions, should one of its hydrophones have ended early or never come. */
    public void finish() {
        if (arrayStage != null) {
            arrayStates.forEach((name, state) -> arrayStage.flush(state, name, true, transmissions));
        }
    }

    private ArrayState<Timeline> arrayOf(String hydrophone) {
        return arrayStates.computeIfAbsent(arrays.keyOf(hydrophone), name -> new ArrayState<>());
    }

    private Canceller.Output passFrom(int index, String hydrophone) {
        return index < cancellers.size()
                ? new Pass(index, passFrom(index + 1, hydrophone))
                : new End(arrays.has(hydrophone));
    }

    /** With no flush, no packet is found twice, so none needs an {@link Outbox}. */
    private abstract class Link implements Canceller.Output {
        @Override
        public void outcome(Tagged<Outcome> outcome) {
            if (outcome.value() instanceof Outcome.Found found) {
                packets.accept(found.packet());
            }
        }
    }

    private final class Pass extends Link {
        private final CancelState state = new CancelState();
        private final int index;
        private final Canceller.Output next;

        Pass(int index, Canceller.Output next) {
            this.index = index;
            this.next = next;
        }

        @Override
        public boolean wantsResidual() {
            return next.wantsResidual();
        }

        @Override
        public void segment(Tagged<Segment> segment) {
            Tagged<SegmentResult> result = segment.with(decoder.decode(segment.value()));
            if (witness != null) {
                witness.decoded(result, index == cancellers.size() - 1);
            }
            cancellers.get(index).acceptResult(state, result, next);
        }

        @Override
        public void relay(Tagged<Relay> relay) {
            if (witness != null && index == 0 && relay.value() instanceof Relay.Samples samples) {
                witness.before(relay.with(samples.chunk()));
            }
            cancellers.get(index).acceptRelay(state, relay, next);
        }
    }

    private final class End extends Link {
        private final boolean inArray;

        End(boolean inArray) {
            this.inArray = inArray;
        }

        @Override
        public boolean wantsResidual() {
            return inArray || witness != null;
        }

        @Override
        public void segment(Tagged<Segment> segment) {
            throw new IllegalStateException("The last pass searches no more.");
        }

        @Override
        public void relay(Tagged<Relay> relay) {
            if (relay.value() instanceof Relay.Report report) {
                statuses.accept(report.status());
            } else if (relay.value() instanceof Relay.Samples samples) {
                if (witness != null) {
                    witness.after(relay.with(samples.chunk()));
                }
                if (arrayStage != null && inArray) {
                    arrayStage.accept(arrayOf(relay.hydrophone()), relay.with(samples.chunk()), transmissions);
                }
            }
        }
    }
}
