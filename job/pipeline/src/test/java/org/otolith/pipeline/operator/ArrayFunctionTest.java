package org.otolith.pipeline.operator;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.otolith.engine.Fixtures;
import org.otolith.engine.Seeds;
import org.otolith.engine.driver.BlockReceiver;
import org.otolith.engine.driver.Workers;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.engine.setting.ArraySet;
import org.otolith.modem.array.HydrophoneArray;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.recording.SampleEncoding;
import org.otolith.schemas.Transmission;
import org.otolith.sim.Scene;

@Execution(ExecutionMode.CONCURRENT)
class ArrayFunctionTest {
    private static final ReceiverSettings SETTINGS = Fixtures.settings(ReceiverKind.JOINT);
    private static final Scene SCENE = Fixtures.faintScene(3, 8, 1);
    private static final List<Block> BLOCKS = Fixtures.sideBySide(SCENE);
    private static final ArraySet ARRAYS = Fixtures.array(3, HydrophoneArray.DEFAULT_MAX_DELAY);
    private static final List<Transmission> EXPECTED = new ArrayList<>();

    static {
        BLOCKS.forEach(new BlockReceiver(
                SETTINGS, packet -> {}, status -> {}, ARRAYS, EXPECTED::add, new Workers(1), null)::accept);
    }

    private static List<ByteBuffer> payloads(List<Transmission> transmissions) {
        return transmissions.stream().map(Transmission::getPayload).toList();
    }

    @ParameterizedTest
    @Seeds({1, 2})
    void passesThatLagUnequallyAndRestoresChangeNothing(long seed) throws Exception {
        RandomGenerator random = new SplittableRandom(seed);
        HarnessChain chain = new HarnessChain(SETTINGS, ARRAYS, null);
        for (Block block : BLOCKS) {
            chain.send(block, () -> random.nextInt(40) == 0);
            chain = random.nextInt(30) == 0 ? new HarnessChain(SETTINGS, ARRAYS, chain) : chain;
        }
        chain.assertForgetsAll();
        assertThat(chain.transmissions).isNotEmpty().containsExactlyInAnyOrderElementsOf(EXPECTED);
        chain.close();
    }

    @Test
    void aPauseBringsOutWhatHasComeAndNothingComesTwice() throws Exception {
        try (HarnessChain chain = new HarnessChain(SETTINGS, ARRAYS, null)) {
            chain.sendAll(BLOCKS.subList(0, 3 * 43));
            chain.pause(Duration.ofSeconds(3));
            chain.pause(Duration.ofSeconds(6));
            assertThat(payloads(chain.transmissions))
                    .containsAll(payloads(
                            EXPECTED.stream().filter(t -> t.getOffsetS() < 4.1).toList()));
            chain.sendAll(BLOCKS.subList(3 * 43, BLOCKS.size()));
            chain.assertForgetsAll();
            assertThat(payloads(chain.transmissions)).containsExactlyInAnyOrderElementsOf(payloads(EXPECTED));
        }
    }

    @Test
    void aGapThatIsFilledLateCostsOnlyTheWindowsAtItsEnds() throws Exception {
        List<Block> blocks = Fixtures.sideBySide(Fixtures.faintScene(3, 20, 2));
        List<Transmission> expected = new ArrayList<>();
        blocks.forEach(new BlockReceiver(
                SETTINGS, packet -> {}, status -> {}, ARRAYS, expected::add, new Workers(1), null)::accept);
        try (HarnessChain chain = new HarnessChain(SETTINGS, ARRAYS, null)) {
            chain.sendAll(blocks.subList(0, 30 * 4));
            chain.sendAll(blocks.subList(30 * 14, 30 * 18));
            chain.sendAll(blocks.subList(30 * 4, 30 * 14));
            chain.sendAll(blocks.subList(30 * 18, 30 * 20));
            chain.assertForgetsAll();
            assertThat(payloads(chain.transmissions))
                    .doesNotHaveDuplicates()
                    .isSubsetOf(payloads(expected))
                    .containsAll(payloads(expected.stream()
                            .filter(sent -> Math.abs(sent.getOffsetS() - 4) > 2 && Math.abs(sent.getOffsetS() - 14) > 2)
                            .toList()));
        }
    }

    @Test
    void aJobThatStallsIsNoPause() throws Exception {
        try (HarnessChain chain = new HarnessChain(SETTINGS, ARRAYS, null)) {
            // One hydrophone is through its passes while the others' blocks wait before theirs.
            List<Block> stalled = BLOCKS.stream()
                    .filter(block -> !block.origin().hydrophone().equals("h0"))
                    .toList();
            for (Block block : stalled) {
                chain.announce(block);
            }
            chain.sendAll(
                    BLOCKS.stream().filter(block -> !stalled.contains(block)).toList());
            chain.pause(Duration.ofMinutes(1));
            chain.sendAll(stalled);
            assertThat(chain.transmissions).containsExactlyElementsOf(EXPECTED);
        }
    }

    @Test
    void residualsThatOvertakeTheNewsOfTheirBlocksChangeNothing() throws Exception {
        try (HarnessChain chain = new HarnessChain(SETTINGS, ARRAYS, null)) {
            chain.announces = false;
            chain.sendAll(BLOCKS.stream()
                    .sorted(Comparator.comparing(block -> block.origin().hydrophone()))
                    .toList());
            for (Block block : BLOCKS) {
                chain.announce(block);
            }
            chain.pause(Duration.ZERO);
            assertThat(chain.transmissions).containsExactlyElementsOf(EXPECTED);
        }
    }

    @Test
    void stateStaysBoundedWhenAHydrophoneDiesWithItsLastSamplesStillInItsPasses() throws Exception {
        try (HarnessChain chain = new HarnessChain(SETTINGS, ARRAYS, null)) {
            chain.sendAll(BLOCKS.subList(0, 3 * 20));
            for (int second = 2; second < 150; second++) {
                for (Block first : BLOCKS.subList(0, 2)) {
                    chain.sendAll(List.of(new Block(
                            first.origin(),
                            second * 192_000L,
                            192_000,
                            SampleEncoding.INT16,
                            ByteBuffer.allocate(384_000),
                            false)));
                }
                assertThat(chain.stateBytes()).isLessThan(9_000_000);
            }
            assertThat(chain.stateBytes()).isLessThan(1_500_000);
        }
    }

    @Test
    @Tag("slow")
    void aMemberThatIsAheadIsLeftOutWhateverThePassesLagAndAcrossRestores() throws Exception {
        List<Block> blocks = Fixtures.sideBySide(Fixtures.scene(3, 7));
        List<Transmission> expected = new ArrayList<>();
        BlockReceiver two =
                new BlockReceiver(SETTINGS, packet -> {}, status -> {}, ARRAYS, expected::add, new Workers(1), null);
        RandomGenerator random = new SplittableRandom(1);
        HarnessChain chain = new HarnessChain(SETTINGS, ARRAYS, null);
        for (Block block : blocks) {
            boolean ahead = block.origin().hydrophone().equals("h2");
            if (!ahead) {
                two.accept(block);
            }
            Origin wrong = new Origin("h2", "run", Fixtures.START.plusSeconds(8), null);
            chain.send(ahead ? Fixtures.moved(block, wrong, 0, block.last()) : block, () -> random.nextInt(10) == 0);
            chain = random.nextInt(50) == 0 ? new HarnessChain(SETTINGS, ARRAYS, chain) : chain;
        }
        two.finish();
        chain.assertForgetsAll();
        assertThat(chain.transmissions).isNotEmpty().containsExactlyInAnyOrderElementsOf(expected);
        chain.close();
    }

    @Test
    void aRestoreMayPutHydrophonesInAnArrayAndThePacketsStayTheSame() throws Exception {
        HarnessChain alone = new HarnessChain(SETTINGS);
        alone.sendAll(BLOCKS.subList(0, 3 * 30));
        try (HarnessChain chain = new HarnessChain(SETTINGS, ARRAYS, alone)) {
            chain.sendAll(BLOCKS.subList(3 * 30, BLOCKS.size()));
            assertThat(payloads(chain.transmissions))
                    .doesNotHaveDuplicates()
                    .containsAll(payloads(
                            EXPECTED.stream().filter(t -> t.getOffsetS() > 3).toList()));
            assertThat(chain.packets)
                    .containsExactlyInAnyOrderElementsOf(IntStream.range(0, 3)
                            .mapToObj(h -> Fixtures.receiveDirectly(SETTINGS, Fixtures.blocks(SCENE, h, 19_200)))
                            .flatMap(List::stream)
                            .toList());
        }
    }
}
