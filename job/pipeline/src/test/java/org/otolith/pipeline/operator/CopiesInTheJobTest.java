package org.otolith.pipeline.operator;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;
import org.otolith.engine.Fixtures;
import org.otolith.engine.record.Block;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.schemas.Packet;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scene;
import org.otolith.sim.Sending;
import org.otolith.sim.channel.Range;

/** Faint copies, most of which only a retry decodes. */
class CopiesInTheJobTest {
    private static final Scenario SCENARIO =
            Scenario.randomAccess(3, 0.12).withSending(new Sending.Copies(3, 1)).withSnrDb(new Range(-1.5, -0.5));
    private static final ReceiverSettings COPIES =
            SCENARIO.listener(ReceiverKind.JOINT).withMaxSpeedMps(0.5);
    private static final ReceiverSettings PLAIN = COPIES.withCopiesWithin(Map.of());
    private static final List<Block> BLOCKS = Fixtures.sideBySide(new Scene(SCENARIO, 10, 1));
    private static final List<Packet> POOLED = Fixtures.receiveDirectly(COPIES, BLOCKS);
    private static final List<Packet> ALONE = Fixtures.receiveDirectly(PLAIN, BLOCKS);

    @Test
    void lagsAndRestoresChangeNoPacket() throws Exception {
        assertThat(POOLED).hasSizeGreaterThan(ALONE.size() + 8).containsAll(ALONE);
        RandomGenerator random = new SplittableRandom(1);
        HarnessChain chain = new HarnessChain(COPIES);
        for (Block block : BLOCKS) {
            chain.send(block, () -> random.nextInt(10) == 0);
            chain = random.nextInt(12) == 0 ? new HarnessChain(COPIES, chain) : chain;
        }
        chain.assertForgetsAll();
        assertThat(chain.packets).containsExactlyInAnyOrderElementsOf(POOLED);
        chain.close();
    }

    @Test
    void theWindowsMayChangeAtARestore() throws Exception {
        HarnessChain chain = new HarnessChain(PLAIN);
        for (int i = 0; i < BLOCKS.size(); i++) {
            if (i == 12 || i == 60 || i == 65) {
                chain = new HarnessChain(i == 60 ? PLAIN : COPIES, chain);
            }
            chain.send(BLOCKS.get(i), () -> true);
        }
        chain.assertForgetsAll();
        assertThat(Fixtures.ids(chain.packets))
                .doesNotHaveDuplicates()
                .containsAll(Fixtures.ids(ALONE))
                .isSubsetOf(Fixtures.ids(POOLED))
                .hasSizeGreaterThan(ALONE.size());
        chain.close();
    }

    @Test
    void anIdleFlushRepeatsNoCopy() throws Exception {
        try (HarnessChain chain = new HarnessChain(COPIES)) {
            chain.sendAll(BLOCKS.subList(0, 50));
            chain.pause(Duration.ofSeconds(3));
            chain.sendAll(BLOCKS.subList(50, BLOCKS.size()));
            chain.assertForgetsAll();
            assertThat(Fixtures.ids(chain.packets)).doesNotHaveDuplicates().containsAll(Fixtures.ids(POOLED));
        }
    }
}
