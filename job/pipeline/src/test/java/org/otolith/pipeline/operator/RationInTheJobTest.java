package org.otolith.pipeline.operator;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;
import org.otolith.engine.Fixtures;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.BlockDecoder;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.stream.Receiver;
import org.otolith.schemas.Packet;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scene;

class RationInTheJobTest {
    /** At this load the packets depend on where the work stops, so any other allowance shows. */
    @Test
    void blocksLagsAndRestoresChangeNoPacketOfAnOverloadedHydrophone() throws Exception {
        ReceiverSettings settings = ReceiverSettings.of(ReceiverKind.JOINT);
        List<Block> blocks = Fixtures.sideBySide(new Scene(Scenario.randomAccess(16, 7), 5, 1));
        List<Packet> direct = Fixtures.receiveDirectly(settings, blocks);
        RandomGenerator random = new SplittableRandom(1);
        HarnessChain chain = new HarnessChain(settings);
        for (Block block : Fixtures.cut(blocks, () -> random.nextInt(2_000, 60_000))) {
            chain.send(block, () -> random.nextInt(10) == 0);
            chain = random.nextInt(8) == 0 ? new HarnessChain(settings, chain) : chain;
        }
        chain.assertForgetsAll();
        assertThat(chain.packets).hasSizeGreaterThan(20).containsExactlyInAnyOrderElementsOf(direct);
        chain.close();

        Receiver unrationed = new Receiver(
                settings, Kernels.best(), decoder -> segment -> decoder.decode(segment.allowing(Segment.UNLIMITED)));
        List<ReceivedPacket> all = new ArrayList<>();
        Receiver.SampleStream stream = unrationed.listen(192_000, all::add);
        blocks.forEach(block -> stream.accept(new BlockDecoder().passband(block, 0)));
        stream.finish();
        assertThat(all).as("the ration has cut something").hasSizeGreaterThan(direct.size());
    }
}
