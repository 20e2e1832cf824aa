package org.otolith.pipeline.operator;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.otolith.engine.Fixtures;
import org.otolith.engine.driver.BlockReceiver;
import org.otolith.engine.driver.Workers;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.record.Block;
import org.otolith.engine.setting.ArraySet;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.schemas.Link;
import org.otolith.schemas.Packet;

/** The scene has three senders and the receiver listens for two, so there are packets that fail. */
class LinkFunctionTest {
    private static final ReceiverSettings SETTINGS =
            Fixtures.settings(ReceiverKind.JOINT).withUsers(List.of(1, 2));
    private static final StreamSettings WITH_LINKS = StreamSettings.DEFAULT.withLinks();
    private static final List<Block> BLOCKS = Fixtures.sideBySide(Fixtures.scene(1, 8));

    private static Map<String, Long> sums(List<Link> links) {
        Map<String, Long> sums = new TreeMap<>();
        for (Link link : links) {
            sums.merge(link.getUser() + " decoded", link.getDecoded(), Long::sum);
            link.getCauses().forEach((cause, count) -> sums.merge(link.getUser() + " " + cause, count, Long::sum));
        }
        return sums;
    }

    private static long decoded(List<Link> links) {
        return links.stream().mapToLong(Link::getDecoded).sum();
    }

    @Test
    void theRecordsAddUpToThoseOfOneProcessAcrossFlushesAndRestores() throws Exception {
        List<Packet> packets = new ArrayList<>();
        BlockReceiver receiver = new BlockReceiver(
                SETTINGS, packets::add, status -> {}, ArraySet.NONE, sent -> {}, new Workers(1), null);
        BLOCKS.forEach(receiver::accept);
        receiver.finish();
        List<Link> expected = receiver.links(NodeSet.NONE).rows();
        assertThat(decoded(expected)).isEqualTo(packets.size());
        assertThat(expected).anyMatch(link -> link.getFailed() > 0);

        Random random = new Random(1);
        HarnessChain chain = new HarnessChain(SETTINGS, WITH_LINKS, null);
        for (int i = 0; i < BLOCKS.size(); i++) {
            chain.send(BLOCKS.get(i), random::nextBoolean);
            if (i % 30 == 29) {
                chain.pause(Duration.ofSeconds(5));
            } else if (i % 13 == 12) {
                chain = new HarnessChain(SETTINGS, WITH_LINKS, chain);
            }
        }
        chain.pause(Duration.ofSeconds(1));

        assertThat(chain.links).hasSizeGreaterThan(expected.size());
        assertThat(sums(chain.links)).isEqualTo(sums(expected));
        chain.assertForgetsAll();
        chain.close();
    }

    @Test
    void linksCanBeTurnedOnAndOffAndChangeNoPacket() throws Exception {
        HarnessChain chain = new HarnessChain(SETTINGS, StreamSettings.DEFAULT, null);
        for (int quarter = 0; quarter < 4; quarter++) {
            chain = new HarnessChain(SETTINGS, quarter % 2 == 1 ? WITH_LINKS : StreamSettings.DEFAULT, chain);
            chain.sendAll(BLOCKS.subList(20 * quarter, 20 * quarter + 20));
        }

        assertThat(chain.packets).containsExactlyInAnyOrderElementsOf(Fixtures.receiveDirectly(SETTINGS, BLOCKS));
        assertThat(decoded(chain.links)).isBetween(1L, chain.packets.size() / 2L);
        assertThat(chain.links).filteredOn(link -> link.getUser() != 3).allMatch(link -> link.getFailed() == 0);
        chain.assertForgetsAll();
        chain.close();
    }

    @Test
    void lateSamplesAreStillDecoded() throws Exception {
        List<Block> disordered = new ArrayList<>(BLOCKS);
        disordered.subList(10, 30).clear();
        disordered.addAll(50, BLOCKS.subList(10, 30));
        try (HarnessChain plain = new HarnessChain(SETTINGS);
                HarnessChain counting = new HarnessChain(SETTINGS, WITH_LINKS, null)) {
            plain.sendAll(disordered);
            counting.sendAll(disordered);
            plain.assertForgetsAll();
            counting.assertForgetsAll();

            assertThat(counting.packets).isEqualTo(plain.packets).anyMatch(p -> Math.abs(p.getOffsetS() - 2) < 0.7);
            assertThat(plain.links).isEmpty();
        }
    }
}
