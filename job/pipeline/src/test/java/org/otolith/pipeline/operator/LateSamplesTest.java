package org.otolith.pipeline.operator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.engine.Fixtures;
import org.otolith.engine.Seeds;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Packets;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;
import org.otolith.recording.SampleEncoding;
import org.otolith.schemas.HydrophoneState;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.Packet;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scene;
import org.otolith.sim.channel.Range;

/** Samples that come long after their place has been given up, and a job that is behind. */
@Execution(ExecutionMode.CONCURRENT)
class LateSamplesTest {
    private static final int RATE_HZ = 192_000;
    private static final double PACKET_S = Profile.DEFAULT.packetSeconds();
    private static final ReceiverSettings SETTINGS = Fixtures.settings(ReceiverKind.JOINT);

    /** Strong packets that seldom collide, so that none needs luck, and half of one is enough to decode it. */
    private static final List<Block> BLOCKS = Fixtures.blocks(
            new Scene(Scenario.randomAccess(3, 0.3).withSnrDb(new Range(20, 25)), 60, 1), 0, RATE_HZ / 10);

    private static final List<Packet> EXPECTED = Fixtures.receiveDirectly(SETTINGS, BLOCKS);

    private HarnessChain chain;

    @BeforeEach
    void open() throws Exception {
        chain = new HarnessChain(SETTINGS);
    }

    @AfterEach
    void leavesNothingBehind() throws Exception {
        chain.assertForgetsAll();
        chain.close();
    }

    private static List<Block> seconds(int from, int to) {
        return BLOCKS.subList(10 * from, 10 * to);
    }

    private void assertAllOnceBut(List<Packet> expected, List<Double> cutsS) {
        assertThat(chain.packets)
                .map(Packets::payload)
                .doesNotHaveDuplicates()
                .isSubsetOf(expected.stream().map(Packets::payload).toList())
                .containsAll(expected.stream()
                        .filter(packet -> cutsS.stream()
                                .noneMatch(cutS -> cutS > packet.getOffsetS() && cutS < packet.getOffsetS() + PACKET_S))
                        .map(Packets::payload)
                        .toList());
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 5, 36_000})
    void anOutagesSamplesMayFollowTheLiveOnes(int pauseS) throws Exception {
        for (List<Block> part : List.of(seconds(0, 15), seconds(35, 50), seconds(15, 35), seconds(50, 60))) {
            chain.sendAll(part);
            chain.pause(Duration.ofSeconds(pauseS));
        }
        assertAllOnceBut(EXPECTED, List.of(15.0, 35.0));
        assertThat(List.of(
                        chain.sum(HydrophoneStatus::getGaps),
                        chain.sum(HydrophoneStatus::getLateBlocks),
                        chain.sum(HydrophoneStatus::getRepeatedBlocks)))
                .containsExactly(1, 200, 0);
        assertThat(chain.statuses)
                .filteredOn(status -> status.getState() == HydrophoneState.ENDED)
                .singleElement()
                .returns(60.0, HydrophoneStatus::getOffsetS);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aNewPartitionThatOvertakesTheOldOneCutsOnlyWhereItBegins(boolean oldFirst) throws Exception {
        chain.caughtUp = false;
        for (int from = 0; from < 15; from += 3) {
            chain.sendAll(seconds(oldFirst ? from : 45 + from, 3 + (oldFirst ? from : 45 + from)));
            chain.pause(Duration.ofSeconds(10));
            chain.sendAll(seconds(oldFirst ? 45 + from : from, 3 + (oldFirst ? 45 + from : from)));
        }
        chain.sendAll(seconds(15, 45));
        assertAllOnceBut(EXPECTED, List.of(45.0));
        assertThat(chain.packets)
                .containsAll(EXPECTED.stream()
                        .filter(packet -> packet.getOffsetS() < 43)
                        .toList());
    }

    /** Each cut lies in the middle of a packet, and the side that comes second comes a minute of samples later. */
    @Test
    void aPacketThatDecodesOnBothSidesOfACutComesOnce() throws Exception {
        Block whole = Fixtures.cut(BLOCKS, () -> 60 * RATE_HZ).get(0);
        List<Long> cuts = new ArrayList<>(List.of(0L));
        EXPECTED.stream()
                .map(packet -> Math.round((packet.getOffsetS() + PACKET_S / 2) * RATE_HZ))
                .sorted()
                .filter(cut -> cut > cuts.get(cuts.size() - 1) + 3 * RATE_HZ)
                .forEachOrdered(cuts::add);
        cuts.add(whole.endSample());
        for (int side = 0; side < 2; side++) {
            for (int i = side; i + 1 < cuts.size(); i += 2) {
                chain.sendAll(
                        Fixtures.cut(List.of(slice(whole, cuts.get(i), cuts.get(i + 1))), () -> RATE_HZ / 10).stream()
                                .map(block -> Fixtures.moved(block, block.origin(), 0, false))
                                .toList());
                chain.pause(Duration.ofSeconds(5));
            }
        }
        assertAllOnceBut(
                EXPECTED, cuts.stream().map(cut -> (double) cut / RATE_HZ).toList());
    }

    private static Block slice(Block block, long from, long to) {
        return new Block(
                block.origin(),
                from,
                RATE_HZ,
                block.encoding(),
                block.samples().slice(2 * (int) from, 2 * (int) (to - from)),
                false);
    }

    @ParameterizedTest
    @Seeds({1, 2, 3, 4})
    void spansInAnyOrderWithRepeatsPausesAndRestoresGiveEachPacketOnce(long seed) throws Exception {
        Random random = new Random(seed);
        List<List<Block>> parts = new ArrayList<>();
        for (int from = 0; from < 300; ) {
            int to = Math.min(300, from + 1 + random.nextInt(1 << random.nextInt(1, 7)));
            parts.add(BLOCKS.subList(from, to));
            from = to;
        }
        List<Double> cutsS = parts.stream()
                .map(part -> (double) part.get(0).firstSample() / RATE_HZ)
                .toList();
        parts.addAll(parts.stream().filter(part -> random.nextInt(4) == 0).toList());
        Collections.shuffle(parts, random);
        for (List<Block> part : parts) {
            chain.caughtUp = random.nextBoolean();
            for (Block block : Fixtures.unfinished(Fixtures.cut(part, () -> 1 + random.nextInt(40_000)))) {
                chain.send(block, () -> random.nextInt(4) == 0);
            }
            chain.pause(Duration.ofSeconds(random.nextInt(4)), () -> random.nextInt(4) == 0);
            chain = random.nextInt(5) == 0 ? new HarnessChain(SETTINGS, chain) : chain;
        }
        chain.sendAll(seconds(30, 60));
        chain.assertForgetsAll();
        assertAllOnceBut(
                EXPECTED, Stream.concat(cutsS.stream(), Stream.of(30.0)).toList());
        assertThat(chain.statuses.stream()
                        .mapToDouble(HydrophoneStatus::getDurationS)
                        .sum())
                .isCloseTo(60, within(1e-6));
    }

    @Test
    void endlessGapsLeaveTheStateBounded() throws Exception {
        chain.caughtUp = false;
        long[] bytes = new long[2];
        for (int i = 0; i < 2400; i++) {
            chain.sendAll(List.of(new Block(
                    BLOCKS.get(0).origin(),
                    3L * i * RATE_HZ,
                    RATE_HZ,
                    SampleEncoding.INT16,
                    ByteBuffer.allocate(RATE_HZ / 10),
                    false)));
            bytes[i / 1200] = i % 1200 == 1199 ? chain.stateBytes() : 0;
        }
        assertThat(bytes[1]).isCloseTo(bytes[0], within(bytes[0] / 100));
    }

    @Test
    void aJobThatIsBehindTakesNoPauseForSilence() throws Exception {
        chain.caughtUp = false;
        for (int from = 0; from < 12; from++) {
            chain.sendAll(seconds(from, from + 1));
            chain.pause(Duration.ofMinutes(1));
        }
        assertThat(chain.statuses).allMatch(status -> status.getState() == HydrophoneState.LIVE);
        assertThat(chain.packets).isNotEmpty().isSubsetOf(EXPECTED);
        chain.caughtUp = true;
        chain.pause(Duration.ofSeconds(2));
        assertThat(chain.statuses).last().returns(HydrophoneState.SILENT, HydrophoneStatus::getState);
    }
}
