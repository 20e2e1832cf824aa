package org.otolith.pipeline.operator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.engine.Fixtures;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.engine.record.Packets;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;
import org.otolith.recording.SampleEncoding;
import org.otolith.schemas.HydrophoneState;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.Packet;
import org.otolith.schemas.RecordJson;
import org.otolith.sim.Scene;

/** One test for each way in which a stream breaks. */
@Execution(ExecutionMode.CONCURRENT)
class BrokenStreamsTest {
    private static final int RATE_HZ = 192_000;
    private static final long YEAR_SAMPLES = 365L * 86_400 * RATE_HZ;
    private static final ReceiverSettings SETTINGS = Fixtures.settings(ReceiverKind.JOINT);
    private static final List<Block> BLOCKS = Fixtures.blocks(Fixtures.scene(1, 6), 0, RATE_HZ / 10);
    private static final Origin ORIGIN = BLOCKS.get(0).origin();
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

    private static List<String> payloads(Stream<Packet> packets) {
        return packets.map(packet -> Packets.payload(packet).hex()).toList();
    }

    /** The packets that lie wholly outside a span of the run. */
    private static List<String> clearOf(double fromS, double toS) {
        return payloads(
                EXPECTED.stream().filter(packet -> packet.getOffsetS() + 0.1 < fromS || packet.getOffsetS() > toS));
    }

    @Test
    void aBlockThatComesTwiceOrOverlapsIsUsedOnceAndCounted() throws Exception {
        List<Block> blocks = new ArrayList<>(BLOCKS);
        blocks.addAll(20, BLOCKS.subList(10, 20));
        blocks.set(5, Fixtures.cut(BLOCKS, () -> 30_000).get(3));
        chain.sendAll(blocks);
        assertThat(chain.packets).containsExactlyInAnyOrderElementsOf(EXPECTED);
        assertThat(chain.sum(HydrophoneStatus::getRepeatedBlocks)).isEqualTo(10 + 2);
        assertThat(chain.statuses.stream()
                        .mapToDouble(HydrophoneStatus::getDurationS)
                        .sum())
                .isCloseTo(6, within(1e-9));
    }

    @Test
    void blocksOutOfOrderWithinTheWindowLoseNothing() throws Exception {
        List<Block> blocks = new ArrayList<>(BLOCKS);
        Collections.reverse(blocks.subList(0, 21));
        Collections.reverse(blocks.subList(39, 60));
        chain.sendAll(blocks);
        assertThat(chain.packets).containsExactlyInAnyOrderElementsOf(EXPECTED);
        assertThat(chain.sum(status -> status.getGaps() + status.getLateBlocks() + status.getRepeatedBlocks()))
                .isZero();
    }

    @Test
    void aBlockPastTheWindowIsAGapAndThenLate() throws Exception {
        List<Block> blocks = new ArrayList<>(BLOCKS);
        blocks.add(45, blocks.remove(20));
        chain.sendAll(blocks);
        assertThat(payloads(chain.packets.stream())).containsAll(clearOf(2, 2.1));
        assertThat(List.of(chain.sum(HydrophoneStatus::getGaps), chain.sum(HydrophoneStatus::getLateBlocks)))
                .containsExactly(1, 1);
    }

    @ParameterizedTest
    @CsvSource({"1, 0", "10, 0", "1, 1"})
    void aGapIsCountedAndCostsOnlyThePacketsInIt(int missingBlocks, int years) throws Exception {
        Origin untimed = new Origin("h0", "run", null, null);
        chain.sendAll(Fixtures.moved(BLOCKS.subList(0, 20), untimed, 0));
        chain.sendAll(Fixtures.moved(BLOCKS.subList(20 + missingBlocks, 60), untimed, years * YEAR_SAMPLES));
        assertThat(payloads(chain.packets.stream()))
                .containsAll(clearOf(2, 2 + 0.1 * missingBlocks))
                .isSubsetOf(payloads(EXPECTED.stream()));
        assertThat(chain.sum(HydrophoneStatus::getGaps)).isOne();
        assertThat(chain.statuses.stream()
                        .mapToDouble(HydrophoneStatus::getGapS)
                        .sum())
                .isCloseTo(0.1 * missingBlocks + (double) years * YEAR_SAMPLES / RATE_HZ, within(1e-6));
        assertThat(chain.candidates).isLessThan(3 * EXPECTED.size());
    }

    @Test
    void oneBlockWithAWildIndexHarmsNothing() throws Exception {
        List<Block> blocks = new ArrayList<>(BLOCKS);
        Collections.swap(blocks, 30, 35);
        blocks.add(10, Fixtures.moved(BLOCKS.get(0), ORIGIN, YEAR_SAMPLES, false));
        chain.sendAll(blocks);
        assertThat(chain.packets).containsAll(EXPECTED);
    }

    static Stream<Arguments> newRuns() {
        Instant later = Fixtures.START.plusSeconds(3600);
        List<Block> slower =
                Fixtures.blocks(new Scene(Fixtures.scene(1, 6).scenario(), 6, 3, Profile.DEFAULT, 96_000), 0, 9600);
        return Stream.of(
                Arguments.of(Fixtures.moved(BLOCKS, new Origin("h0", "again", later, null), 0), "again", later),
                Arguments.of(Fixtures.moved(slower, new Origin("h0", "run", null, null), 0), "run@96000Hz", null),
                Arguments.of(
                        Fixtures.moved(BLOCKS, new Origin("h0", "run", later, null), 0),
                        "run@2026-03-01T13:00:00Z/192000Hz",
                        later),
                Arguments.of(
                        Fixtures.moved(BLOCKS, new Origin("h0", "run", later, null), 6 * RATE_HZ),
                        "run@2026-03-01T13:00:00Z/192000Hz",
                        later));
    }

    @ParameterizedTest
    @MethodSource("newRuns")
    void aRestartANewRateOrAJumpOfTheClockStartsANewRun(List<Block> second, String name, @Nullable Instant start)
            throws Exception {
        chain.sendAll(Fixtures.unfinished(BLOCKS));
        chain.sendAll(second.subList(0, 30));
        for (Block block : second.subList(30, 60)) {
            chain.pause(Duration.ofMillis(100));
            chain.sendAll(List.of(block));
        }
        assertThat(chain.packets).containsAll(EXPECTED).hasSize(2 * EXPECTED.size());
        assertThat(chain.packets)
                .filteredOn(packet -> packet.getRun().equals(name))
                .hasSize(EXPECTED.size())
                .allMatch(packet ->
                        Objects.equals(packet.getTime(), new Origin("", "", start, null).timeAt(packet.getOffsetS())));
        assertThat(chain.statuses)
                .filteredOn(status -> status.getState() == HydrophoneState.ENDED)
                .map(HydrophoneStatus::getRun)
                .containsExactly("run", name);
    }

    @Test
    void anOldRunsLastBlocksMayComeAfterTheNewRunsFirst() throws Exception {
        List<Block> second = Fixtures.moved(BLOCKS, new Origin("h0", "again", null, null), 0);
        chain.sendAll(BLOCKS.subList(0, 50));
        chain.sendAll(second.subList(0, 10));
        chain.sendAll(BLOCKS.subList(50, 60));
        chain.sendAll(second.subList(10, 60));
        assertThat(chain.packets).containsAll(EXPECTED).hasSize(2 * EXPECTED.size());
    }

    @Test
    void aBackfillAtFullSpeedCostsALiveRunNothing() throws Exception {
        Origin archive = new Origin("h0", "archive", null, null);
        for (int i = 0; i < BLOCKS.size(); i++) {
            chain.sendAll(List.of(
                    BLOCKS.get(i),
                    new Block(
                            archive,
                            3L * i * RATE_HZ,
                            RATE_HZ,
                            SampleEncoding.INT16,
                            ByteBuffer.allocate(6 * RATE_HZ),
                            false)));
            chain.pause(Duration.ofMillis(100));
        }
        assertThat(chain.packets).containsExactlyInAnyOrderElementsOf(EXPECTED);
    }

    @Test
    void aRunWithAWildBlockGoesOnAfterAnotherHasTakenItsPlace() throws Exception {
        chain.sendAll(BLOCKS.subList(0, 20));
        chain.sendAll(List.of(Fixtures.moved(BLOCKS.get(0), ORIGIN, YEAR_SAMPLES, false)));
        chain.sendAll(List.of(new Block(
                new Origin("h0", "other", null, null),
                0,
                RATE_HZ,
                SampleEncoding.INT16,
                ByteBuffer.allocate(6 * RATE_HZ),
                true)));
        chain.pause(Duration.ofSeconds(3));
        assertThat(chain.statuses)
                .filteredOn(status -> status.getState() == HydrophoneState.ENDED)
                .hasSize(2);
        chain.sendAll(BLOCKS.subList(20, 60));
        assertThat(payloads(chain.packets.stream())).containsAll(clearOf(2, 2));
    }

    @Test
    void aClockThatDriftsIsFollowedWithinOneRun() throws Exception {
        for (Block block : BLOCKS) {
            Instant start = Fixtures.START.plusMillis(block.firstSample() * 10 / RATE_HZ);
            chain.send(
                    Fixtures.moved(block, new Origin("h0", "run", start, ORIGIN.source()), 0, block.last()),
                    () -> true);
        }
        assertThat(Fixtures.ids(chain.packets)).isEqualTo(Fixtures.ids(EXPECTED));
        assertThat(chain.packets)
                .allSatisfy(packet -> assertThat(packet.getTime())
                        .isCloseTo(ORIGIN.timeAt(1.01 * packet.getOffsetS()), within(12, ChronoUnit.MILLIS)));
    }

    @Test
    void whenBlocksStopTheLastPacketComesOutAndNoneComesAgain() throws Exception {
        chain.sendAll(BLOCKS.subList(0, 30));
        List<String> whole = clearOf(3, 99);
        assertThat(chain.packets).hasSizeLessThan(whole.size());
        chain.pause(StreamSettings.DEFAULT.idleFlush());
        assertThat(payloads(chain.packets.stream())).containsExactlyInAnyOrderElementsOf(whole);
        assertThat(chain.statuses).map(HydrophoneStatus::getState).containsExactly(HydrophoneState.SILENT);
        chain.sendAll(BLOCKS.subList(30, 60));
        assertThat(Fixtures.ids(chain.packets)).isEqualTo(Fixtures.ids(EXPECTED));
        assertThat(chain.packets)
                .containsAll(EXPECTED.stream()
                        .filter(packet -> packet.getOffsetS() > 3)
                        .toList());
    }

    @Test
    void anOutageOfTheJobIsNoSilenceOfTheHydrophone() throws Exception {
        chain.sendAll(BLOCKS.subList(0, 30));
        chain.skip(Duration.ofDays(3));
        chain = new HarnessChain(SETTINGS, chain);
        chain.pause(Duration.ofSeconds(1));
        chain.sendAll(BLOCKS.subList(30, 60));
        assertThat(chain.packets).containsExactlyInAnyOrderElementsOf(EXPECTED);
    }

    @Test
    void aHydrophoneThatNeverReturnsIsReportedAndThenForgotten() throws Exception {
        chain.sendAll(Fixtures.unfinished(BLOCKS));
        chain.pause(Duration.ofMinutes(5));
        assertThat(chain.statuses)
                .filteredOn(status -> status.getState() == HydrophoneState.SILENT)
                .hasSize(5);
        assertThat(chain.stateEntriesAndTimers()).isPositive();
        chain.pause(StreamSettings.DEFAULT.forgetAfter());
        assertThat(chain.stateEntriesAndTimers()).isZero();
        assertThat(chain.statuses).last().returns(HydrophoneState.GONE, HydrophoneStatus::getState);
        assertThat(Fixtures.ids(chain.packets)).isEqualTo(Fixtures.ids(EXPECTED));
    }

    @Test
    void anEndedRunThatIsSentAgainIsIgnoredAndLaterGivesTheSameIds() throws Exception {
        chain.sendAll(BLOCKS);
        chain.pause(Duration.ofHours(23));
        chain.sendAll(BLOCKS);
        chain.pause(Duration.ofSeconds(10));
        assertThat(chain.packets).containsExactlyInAnyOrderElementsOf(EXPECTED);
        assertThat(chain.sum(HydrophoneStatus::getRepeatedBlocks)).isEqualTo(BLOCKS.size());
        chain.assertForgetsAll();
        chain.packets.clear();
        chain.sendAll(BLOCKS);
        assertThat(chain.packets).containsExactlyInAnyOrderElementsOf(EXPECTED);
    }

    enum Nuisance {
        SILENCE(t -> 0),
        RAIL(t -> 1),
        CLIPPED_NOISE(t -> new SplittableRandom(Double.doubleToLongBits(t)).nextBoolean() ? 1 : -1),
        CLIPPED_TONE(t -> Math.signum(Math.sin(2 * Math.PI * 31_000 * t))),
        CARRIER(t -> 0.5 * Math.sin(2 * Math.PI * 32_000 * t)),
        KEYED_TONE(t -> t % 0.2 < 0.1 ? 0.5 * Math.sin(2 * Math.PI * 33_100 * t) : 0),
        CHIRP(t -> 0.5 * Math.sin(2 * Math.PI * (28_000 + 4000 * (t % 1)) * (t % 1))),
        PINGS(t -> t % 0.25 < 0.02 ? 0.9 * Math.sin(2 * Math.PI * (29_000 + 150_000 * (t % 0.25)) * (t % 0.25)) : 0);

        private final DoubleUnaryOperator atSeconds;

        Nuisance(DoubleUnaryOperator atSeconds) {
            this.atSeconds = atSeconds;
        }

        Block block(int seconds) {
            float[] samples = new float[seconds * RATE_HZ];
            for (int i = 0; i < samples.length; i++) {
                samples[i] = (float) atSeconds.applyAsDouble((double) i / RATE_HZ);
            }
            return new Block(ORIGIN, 0, RATE_HZ, SampleEncoding.INT16, SampleEncoding.toInt16(samples), false);
        }
    }

    static Stream<Arguments> nuisances() {
        return Stream.of(Nuisance.values())
                .flatMap(nuisance -> Stream.of(ReceiverKind.values()).map(kind -> Arguments.of(nuisance, kind)));
    }

    @ParameterizedTest
    @MethodSource("nuisances")
    void aNuisanceInventsNothingAndReceptionIsNormalAfterIt(Nuisance nuisance, ReceiverKind kind) throws Exception {
        chain.close();
        chain = new HarnessChain(Fixtures.settings(kind));
        chain.sendAll(List.of(nuisance.block(5)));
        assertThat(chain.packets).isEmpty();
        // A user's candidates lie 75 ms apart or more, in each of three passes.
        assertThat(chain.candidates).isLessThanOrEqualTo(3 * 3 * 67);
        assertThat(chain.statuses).singleElement().satisfies(status -> {
            assertThat(status.getNoiseDbfs()).isBetween(-200f, 0f);
            assertThat(status.getClippedShare())
                    .isEqualTo(nuisance.name().matches("RAIL|CLIPPED.*") ? 1 : 0, within(0.02f));
        });
        chain.sendAll(Fixtures.moved(BLOCKS, ORIGIN, 5 * RATE_HZ));
        assertThat(payloads(chain.packets.stream()))
                .isSubsetOf(payloads(EXPECTED.stream()))
                .hasSizeGreaterThanOrEqualTo(EXPECTED.size() - (kind == ReceiverKind.JOINT ? 0 : 4));
        assertThat(chain.packets)
                .allSatisfy(packet -> assertThat(RecordJson.write(packet)).doesNotContain("NaN"));
    }

    @Test
    void theNoiseLevelIsOnTheScaleOfAPacketsLevel() throws Exception {
        chain.sendAll(BLOCKS);
        double[] noiseDbfs = EXPECTED.stream()
                .mapToDouble(packet -> packet.getLevelDbfs() - packet.getSnrDb())
                .sorted()
                .toArray();
        assertThat((double) chain.statuses.get(0).getNoiseDbfs())
                .isCloseTo(noiseDbfs[noiseDbfs.length / 2], within(1.0));
    }

    /** Each count is a whole number of the carrier's cycles, so even the baseband's phase is the same. */
    @ParameterizedTest
    @ValueSource(longs = {22_368, 400_000, 3_000_000_000L})
    void sampleCountsPast32BitsKeepPhaseAndTimeExact(long startS) throws Exception {
        chain.sendAll(Fixtures.moved(BLOCKS, ORIGIN, startS * RATE_HZ));
        assertThat(payloads(chain.packets.stream())).containsExactlyInAnyOrderElementsOf(payloads(EXPECTED.stream()));
        for (Packet packet : chain.packets) {
            Packet early = EXPECTED.stream()
                    .filter(p -> p.getPayload().equals(packet.getPayload()))
                    .findFirst()
                    .orElseThrow();
            assertThat(packet.getTime()).isCloseTo(early.getTime().plusSeconds(startS), within(10, ChronoUnit.MICROS));
            assertThat(packet.getSpeedMps()).isCloseTo(early.getSpeedMps(), within(0.02f));
        }
    }
}
