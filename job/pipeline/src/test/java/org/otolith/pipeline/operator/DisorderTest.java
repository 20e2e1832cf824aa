package org.otolith.pipeline.operator;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.otolith.engine.Fixtures;
import org.otolith.engine.Seeds;
import org.otolith.engine.record.Block;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scene;

/** Seeded streams that are cut, repeated, reordered, paused and restored at random. */
@Execution(ExecutionMode.CONCURRENT)
class DisorderTest {
    private static final int RATE_HZ = 192_000;
    private static final ReceiverSettings SETTINGS = Fixtures.settings(ReceiverKind.JOINT);

    private static List<Block> run(long seed) {
        return Fixtures.blocks(new Scene(Scenario.randomAccess(3, 1), 5, seed), 0, RATE_HZ);
    }

    /** Two different cuts of the same samples, the second in part, each block up to 1.5 s late. */
    private static List<Block> disorder(List<Block> run, RandomGenerator random) {
        List<Block> blocks = new ArrayList<>(Fixtures.cut(run, () -> 1 + random.nextInt(1 << random.nextInt(1, 17))));
        Fixtures.cut(run, () -> 1 + random.nextInt(60_000)).stream()
                .filter(block -> random.nextInt(3) == 0)
                .forEach(blocks::add);
        TreeMap<Double, Block> byArrival = new TreeMap<>();
        blocks.forEach(block -> byArrival.put(block.firstSample() + random.nextDouble(1.5 * RATE_HZ), block));
        return List.copyOf(byArrival.values());
    }

    @ParameterizedTest
    @Seeds({1, 2, 3, 4, 5, 6})
    void cutRepeatedAndReorderedBlocksGiveTheSamePackets(long seed) throws Exception {
        RandomGenerator random = new SplittableRandom(seed);
        List<Block> run = run(seed);
        HarnessChain chain = new HarnessChain(SETTINGS);
        for (Block block : disorder(run, random)) {
            chain.send(block, () -> random.nextInt(4) == 0);
            chain = random.nextInt(60) == 0 ? new HarnessChain(SETTINGS, chain) : chain;
        }
        chain.pause(Duration.ZERO);
        assertThat(chain.packets)
                .isNotEmpty()
                .containsExactlyInAnyOrderElementsOf(Fixtures.receiveDirectly(SETTINGS, run));
        chain.assertForgetsAll();
        chain.close();
    }

    @ParameterizedTest
    @Seeds({1, 2, 3, 4, 5, 6})
    void pausesAnywhereLoseAndRepeatNothing(long seed) throws Exception {
        RandomGenerator random = new SplittableRandom(seed);
        List<Block> run = run(seed);
        HarnessChain chain = new HarnessChain(SETTINGS);
        for (Block block : Fixtures.cut(run, () -> 1 + random.nextInt(40_000))) {
            chain.send(block, () -> random.nextInt(4) == 0);
            chain.pause(Duration.ofSeconds(random.nextInt(6)), () -> random.nextInt(4) == 0);
            chain = random.nextInt(10) == 0 ? new HarnessChain(SETTINGS, chain) : chain;
        }
        chain.assertForgetsAll();
        assertThat(Fixtures.ids(chain.packets)).isEqualTo(Fixtures.ids(Fixtures.receiveDirectly(SETTINGS, run)));
        chain.close();
    }
}
