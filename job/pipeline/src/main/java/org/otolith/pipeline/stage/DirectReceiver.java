package org.otolith.pipeline.stage;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.receive.ReceiverSettings;
import org.otolith.modem.receive.Segment;
import org.otolith.modem.receive.SegmentDecoder;
import org.otolith.modem.stream.Stages;
import org.otolith.pipeline.record.Block;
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

    private record Hydrophone(IntakeState state, Downstream firstPass) {}

    public DirectReceiver(ReceiverSettings settings, Consumer<Packet> packets, Consumer<HydrophoneStatus> statuses) {
        Kernels kernels = Kernels.best();
        Stages stages = new Stages(settings, kernels);
        StreamSettings inOrder = new StreamSettings(
                Duration.ZERO, StreamSettings.DEFAULT.idleFlush(), StreamSettings.DEFAULT.forgetAfter());
        intake = new Intake(settings, inOrder, kernels);
        decoder = stages.decoder();
        cancellers = IntStream.rangeClosed(1, settings.iterations().signal())
                .mapToObj(pass -> new Canceller(settings, pass, stages))
                .toList();
        this.packets = packets;
        this.statuses = statuses;
    }

    public void accept(Block block) {
        Hydrophone hydrophone = hydrophones.computeIfAbsent(
                block.origin().hydrophone(), name -> new Hydrophone(new IntakeState(name), passFrom(0)));
        intake.accept(hydrophone.state(), block, 0, hydrophone.firstPass());
    }

    private Canceller.Output passFrom(int index) {
        return index < cancellers.size() ? new Pass(cancellers.get(index), passFrom(index + 1)) : new End();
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
        private final Canceller canceller;
        private final Canceller.Output next;

        Pass(Canceller canceller, Canceller.Output next) {
            this.canceller = canceller;
            this.next = next;
        }

        @Override
        public void segment(Tagged<Segment> segment) {
            canceller.acceptResult(state, segment.with(decoder.decode(segment.value())), next);
        }

        @Override
        public void relay(Tagged<Relay> relay) {
            canceller.acceptRelay(state, relay, next);
        }
    }

    private final class End extends Link {
        @Override
        public void segment(Tagged<Segment> segment) {
            throw new IllegalStateException("The last pass searches no more.");
        }

        @Override
        public void relay(Tagged<Relay> relay) {
            if (relay.value() instanceof Relay.Report report) {
                statuses.accept(report.status());
            }
        }
    }
}
