package org.otolith.engine.advice;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;
import org.otolith.engine.Fixtures;
import org.otolith.engine.driver.BlockReceiver;
import org.otolith.engine.driver.Workers;
import org.otolith.engine.frontend.FrontEndStage;
import org.otolith.engine.frontend.FrontEndState;
import org.otolith.engine.pass.CancelStage;
import org.otolith.engine.pass.CancelState;
import org.otolith.engine.pass.PacketCounts;
import org.otolith.engine.pass.PassMessage;
import org.otolith.engine.pass.PassOutcome;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.engine.setting.ArraySet;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.engine.time.JobClock;
import org.otolith.modem.Modem;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.segment.SegmentDecoder;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.Stages;
import org.otolith.recording.SampleEncoding;
import org.otolith.schemas.Packet;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scenarios;
import org.otolith.sim.Scene;
import org.otolith.sim.channel.Range;

class HeldEchoesTest {
    private static final int RATE_HZ = 192_000;
    private static final ReceiverSettings USUAL = Fixtures.settings(ReceiverKind.JOINT);
    private static final ReceiverSettings RAISED = USUAL.withMaxEcho(Duration.ofMillis(300));

    private final Stages stages = new Stages(RAISED, Kernels.best());
    private final SegmentDecoder decoder = stages.decoder();
    private final List<Packet> packets = new ArrayList<>();
    private int echoesOfTheJob;

    /** One of the job's passes, which keeps its input until {@link #runAll}. */
    private final class Pass implements CancelStage.Output {
        private final int number;
        private final CancelState state = new CancelState();
        private final List<Runnable> waiting = new ArrayList<>();
        private Pass next;
        private CancelStage stage;

        Pass(int number) {
            this.number = number;
        }

        void runAll() {
            if (number <= RAISED.iterations().signal()) {
                next = new Pass(number + 1);
                stage = new CancelStage(RAISED, number, stages);
                waiting.forEach(Runnable::run);
                next.runAll();
            }
        }

        @Override
        public boolean wantsResidual() {
            return false;
        }

        @Override
        public void counted(PacketCounts.Kind kind, int count) {
            echoesOfTheJob += kind == PacketCounts.Kind.ECHOES ? count : 0;
        }

        @Override
        public void segment(Tagged<Segment> segment) {
            waiting.add(() -> stage.acceptResult(state, segment.with(decoder.decode(segment.value())), next));
        }

        @Override
        public void send(Tagged<PassMessage> message) {
            waiting.add(() -> stage.acceptMessage(state, message, next));
        }

        @Override
        public void outcome(Tagged<PassOutcome> outcome) {}
    }

    /** Runs the job's stages, with a flush after every tenth block. */
    private int echoesOfTheJob(List<Block> blocks) {
        FrontEndStage frontEnd = new FrontEndStage(RAISED, StreamSettings.DEFAULT, stages.frontEnd());
        FrontEndState state = new FrontEndState(blocks.get(0).origin().hydrophone());
        Pass first = new Pass(1);
        for (int i = 0; i < blocks.size(); i++) {
            frontEnd.accept(state, blocks.get(i), JobClock.STOPPED, first);
            if (i % 10 == 9) {
                frontEnd.endInput(state, 0, first);
            }
        }
        first.runAll();
        return echoesOfTheJob;
    }

    private List<String> summaryOfDecode(List<Block> blocks) {
        try (Workers workers = new Workers(2)) {
            BlockReceiver receiver =
                    new BlockReceiver(RAISED, packets::add, status -> {}, ArraySet.NONE, any -> {}, workers, null);
            blocks.forEach(receiver::accept);
            receiver.finish();
            return receiver.advisors().stream()
                    .flatMap(advisor -> advisor.summary().stream())
                    .toList();
        }
    }

    @Test
    void eachEchoIsCountedOnceInDecodeAndInTheJob() {
        RandomGenerator random = new SplittableRandom(1);
        float[] samples = new float[3 * RATE_HZ];
        for (int i = 0; i < samples.length; i++) {
            samples[i] = (float) (0.02 * random.nextGaussian());
        }
        // Five packets. All but the first come again 200 ms later, at half the amplitude.
        for (int k = 0; k < 5; k++) {
            float[] sent = Modem.standard().transmit(1, new byte[] {(byte) k, 77, -3}, RATE_HZ);
            int start = (1 + 5 * k) * RATE_HZ / 10;
            for (int i = 0; i < sent.length; i++) {
                samples[start + i] += 0.2f * sent[i];
                samples[start + RATE_HZ / 5 + i] += k > 0 ? 0.1f * sent[i] : 0;
            }
        }
        Origin origin = new Origin("pier", "run", null, null);
        Block whole = new Block(origin, 0, RATE_HZ, SampleEncoding.INT16, SampleEncoding.toInt16(samples), true);
        List<Block> blocks = Fixtures.cut(List.of(whole), () -> 19_200);

        assertThat(summaryOfDecode(blocks)).contains("Arrivals held back as echoes: 4.");
        assertThat(packets).hasSize(5);
        assertThat(echoesOfTheJob(blocks)).isEqualTo(4);
    }

    @Test
    void thePiecesOfATailAreNotCounted() {
        Scenario tank = Scenario.randomAccess(3, 0.1).withWater(Scenarios.TANK).withSnrDb(Range.only(15));
        List<Block> blocks = Fixtures.blocks(new Scene(tank, 3, 1), 0, 19_200);
        assertThat(summaryOfDecode(blocks)).noneMatch(sentence -> sentence.contains("held back"));
        assertThat(packets).isNotEmpty();
        assertThat(echoesOfTheJob(blocks)).isZero();
    }

    @Test
    void onlyALimitAboveTheDefaultIsNamed() {
        assertThat(HeldEchoes.raisedLimit(USUAL)).isEmpty();
        assertThat(HeldEchoes.raisedLimit(USUAL.withMaxEcho(Duration.ofMillis(90))))
                .isEmpty();
        assertThat(HeldEchoes.raisedLimit(RAISED).orElseThrow()).startsWith("--max-echo is raised to 300 ms.");
    }
}
