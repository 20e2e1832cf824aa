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
import org.otolith.engine.setting.StreamSettings;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.stream.Receiver;
import org.otolith.schemas.Packet;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scene;

/** At 550 % load the packets depend on where the work stops, so any other allowance shows. */
class RationInTheJobTest {
    private static final ReceiverSettings SETTINGS = ReceiverSettings.of(ReceiverKind.JOINT);
    private static final StreamSettings STREAM = StreamSettings.DEFAULT.withLinks();
    private static final List<Block> BLOCKS = Fixtures.sideBySide(new Scene(Scenario.randomAccess(16, 5.5), 7, 1));

    @Test
    void blocksLagsAndRestoresChangeNoPacketAndNoLinkOfAnOverloadedHydrophone() throws Exception {
        List<Packet> direct = Fixtures.receiveDirectly(SETTINGS, BLOCKS);
        assertThat(direct.size()).isGreaterThan(20).isNotEqualTo(packetsWithNoRation());
        RandomGenerator random = new SplittableRandom(1);
        HarnessChain chain = new HarnessChain(SETTINGS, STREAM, null);
        for (Block block : Fixtures.cut(BLOCKS, () -> random.nextInt(2_000, 60_000))) {
            chain.send(block, () -> random.nextInt(10) == 0);
            chain = random.nextInt(8) == 0 ? new HarnessChain(SETTINGS, STREAM, chain) : chain;
        }
        chain.assertForgetsAll();
        assertThat(chain.packets).containsExactlyInAnyOrderElementsOf(direct);
        try (HarnessChain steady = new HarnessChain(SETTINGS, STREAM, null)) {
            steady.sendAll(BLOCKS);
            steady.assertForgetsAll();
            assertThat(chain.links).isNotEmpty().containsExactlyInAnyOrderElementsOf(steady.links);
        }
        chain.close();
    }

    private static int packetsWithNoRation() {
        Receiver receiver = new Receiver(
                SETTINGS, Kernels.best(), decoder -> segment -> decoder.decode(segment.allowing(Segment.UNLIMITED)));
        List<ReceivedPacket> packets = new ArrayList<>();
        Receiver.SampleStream stream = receiver.listen(192_000, packets::add);
        BLOCKS.forEach(block -> stream.accept(new BlockDecoder().passband(block, 0)));
        stream.finish();
        return packets.size();
    }
}
