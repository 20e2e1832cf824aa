package org.otolith.pipeline.operator;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.otolith.engine.Fixtures;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.DownConverter;
import org.otolith.modem.baseband.ComplexDemodulator;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.Packet;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scene;

@Execution(ExecutionMode.CONCURRENT)
class OperatorsTest {
    private static final List<Block> BLOCKS = Fixtures.blocks(Fixtures.scene(1, 5), 0, 19_200);
    private static final ReceiverSettings PAPER = Fixtures.settings(ReceiverKind.PAPER);
    private static final List<Packet> EXPECTED = Fixtures.receiveDirectly(PAPER, BLOCKS);

    @Test
    void theLastBlockFlushesEverythingAndLeavesOnlyTheRunsName() throws Exception {
        try (HarnessChain chain = new HarnessChain(PAPER)) {
            chain.sendAll(BLOCKS);
            assertThat(chain.packets)
                    .containsExactlyInAnyOrderElementsOf(EXPECTED)
                    .anyMatch(packet -> packet.getPass() > 1);
            assertThat(chain.sum(HydrophoneStatus::getDecoded)).isEqualTo(EXPECTED.size());
            assertThat(chain.sum(HydrophoneStatus::getCandidates)).isEqualTo(chain.candidates);
            chain.assertForgetsAll();
        }
    }

    @Test
    void theEndOfInputFlushesARunWithNoLastBlock() throws Exception {
        try (HarnessChain chain = new HarnessChain(PAPER)) {
            chain.sendAll(Fixtures.unfinished(BLOCKS));
            assertThat(chain.packets).hasSizeLessThan(EXPECTED.size());
            chain.endInput();
            assertThat(chain.packets).containsExactlyInAnyOrderElementsOf(EXPECTED);
            chain.assertForgetsAll();
        }
    }

    @ParameterizedTest
    @EnumSource(ReceiverKind.class)
    void lateResultsAndRestoresChangeNothing(ReceiverKind kind) throws Exception {
        ReceiverSettings settings = Fixtures.settings(kind);
        RandomGenerator random = new SplittableRandom(1);
        HarnessChain chain = new HarnessChain(settings);
        for (Block block : BLOCKS) {
            chain.send(block, () -> random.nextInt(8) == 0);
            chain = random.nextInt(3) == 0 ? new HarnessChain(settings, chain) : chain;
        }
        chain.endInput();
        assertThat(chain.packets).containsExactlyInAnyOrderElementsOf(Fixtures.receiveDirectly(settings, BLOCKS));
        chain.assertForgetsAll();
        chain.close();
    }

    @ParameterizedTest
    @EnumSource(ReceiverKind.class)
    void stateStaysBoundedUnderAnEndlessChainOfCollisions(ReceiverKind kind) throws Exception {
        List<Block> blocks = Fixtures.blocks(new Scene(Scenario.randomAccess(8, 4), 8, 1), 0, 48_000);
        try (HarnessChain chain =
                new HarnessChain(Fixtures.settings(kind).withUsers(List.of(1, 2, 3, 4, 5, 6, 7, 8)))) {
            for (Block block : blocks) {
                chain.send(block, () -> true);
                assertThat(chain.stateBytes()).isLessThan(1_000_000);
            }
        }
    }

    @Test
    void basebandBlocksGiveTheSamePacketsInAnEighthOfTheBytes() throws Exception {
        DownConverter converter =
                new DownConverter(Profile.DEFAULT, new ComplexDemodulator(Profile.DEFAULT, 192_000, Kernels.best()));
        List<Block> blocks = new ArrayList<>();
        for (Block block : BLOCKS) {
            blocks.add(Block.of(converter.convert(block).toRecord(), Profile.DEFAULT));
        }
        assertThat(8 * blocks.get(1).samples().remaining())
                .isEqualTo(BLOCKS.get(1).samples().remaining());
        blocks.addAll(20, List.copyOf(blocks.subList(18, 20)));
        HarnessChain chain = new HarnessChain(PAPER);
        chain.sendAll(blocks.subList(0, 25));
        try (HarnessChain restored = new HarnessChain(PAPER, chain)) {
            restored.sendAll(blocks.subList(25, blocks.size()));
            assertThat(restored.packets)
                    .map(Packet::getId)
                    .containsExactlyInAnyOrderElementsOf(
                            EXPECTED.stream().map(Packet::getId).toList());
            restored.assertForgetsAll();
        }
    }
}
