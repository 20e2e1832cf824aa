package org.otolith.pipeline.operator;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.receive.ComplexDemodulator;
import org.otolith.modem.receive.ReceiverKind;
import org.otolith.modem.receive.ReceiverSettings;
import org.otolith.modem.waveform.Profile;
import org.otolith.pipeline.Fixtures;
import org.otolith.pipeline.record.Block;
import org.otolith.pipeline.record.DownConverter;
import org.otolith.pipeline.record.Origin;
import org.otolith.schemas.Packet;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scene;

class OperatorsTest {
    private static final List<Block> BLOCKS = Fixtures.blocks(Fixtures.scene(1, 5), 0, 19_200);
    private static final ReceiverSettings PAPER = Fixtures.settings(ReceiverKind.PAPER);
    private static final List<Packet> EXPECTED = Fixtures.receiveDirectly(PAPER, BLOCKS);

    private static Block moved(Block block, Origin origin, long by, boolean last) {
        return new Block(
                origin, block.firstSample() + by, block.sampleRateHz(), block.encoding(), block.samples(), last);
    }

    private static List<Block> unfinished() {
        return BLOCKS.stream()
                .map(block -> moved(block, block.origin(), 0, false))
                .toList();
    }

    private static List<Packet> run(List<Block> blocks) throws Exception {
        try (HarnessChain chain = new HarnessChain(PAPER)) {
            chain.sendAll(blocks);
            assertThat(chain.stateEntriesAndTimers()).isZero();
            return chain.packets;
        }
    }

    @Test
    void theLastBlockFlushesEverythingAndLeavesNoState() throws Exception {
        assertThat(run(BLOCKS)).containsExactlyInAnyOrderElementsOf(EXPECTED).anyMatch(packet -> packet.getPass() > 1);
    }

    @Test
    void theEndOfInputFlushesARunWithNoLastBlock() throws Exception {
        try (HarnessChain chain = new HarnessChain(PAPER)) {
            chain.sendAll(unfinished());
            assertThat(chain.packets).hasSizeLessThan(EXPECTED.size());
            chain.endInput();
            assertThat(chain.packets).containsExactlyInAnyOrderElementsOf(EXPECTED);
            assertThat(chain.stateEntriesAndTimers()).isZero();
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
        assertThat(chain.stateEntriesAndTimers()).isZero();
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
            assertThat(restored.stateEntriesAndTimers()).isZero();
        }
    }

    @Test
    void samplesSentTwiceAreUsedOnce() throws Exception {
        List<Block> blocks = new ArrayList<>(BLOCKS);
        blocks.addAll(20, BLOCKS.subList(10, 20));
        blocks.set(5, Fixtures.blocks(Fixtures.scene(1, 5), 0, 30_000).get(3));
        assertThat(run(blocks)).containsExactlyInAnyOrderElementsOf(EXPECTED);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 10})
    void aGapCostsOnlyThePacketsNearIt(int missingBlocks) throws Exception {
        List<Block> blocks = new ArrayList<>(BLOCKS);
        blocks.subList(20, 20 + missingBlocks).clear();
        List<String> clear = EXPECTED.stream()
                .filter(packet -> packet.getOffsetS() < 1.7 || packet.getOffsetS() > 2.2 + 0.1 * missingBlocks)
                .map(Packet::getId)
                .toList();
        assertThat(run(blocks)).map(Packet::getId).containsAll(clear).doesNotHaveDuplicates();
    }

    @Test
    void aNewRunFlushesTheOldOneAndHasIdsOfItsOwn() throws Exception {
        List<Block> blocks = new ArrayList<>(unfinished());
        Origin restarted = new Origin("h0", "second run", null, null, null);
        BLOCKS.forEach(block -> blocks.add(moved(block, restarted, 0, block.last())));
        List<Packet> packets = run(blocks);
        assertThat(packets)
                .hasSize(2 * EXPECTED.size())
                .containsAll(EXPECTED)
                .map(Packet::getId)
                .doesNotHaveDuplicates();
        assertThat(packets)
                .allMatch(
                        packet -> (packet.getTime() == null) == packet.getRun().equals("second run"));
    }
}
