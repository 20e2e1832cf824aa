package org.otolith.pipeline.operator;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.engine.Fixtures;
import org.otolith.engine.driver.BlockReceiver;
import org.otolith.engine.driver.Workers;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.engine.setting.ArraySet;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.schemas.Packet;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scenarios;
import org.otolith.sim.Scene;
import org.otolith.sim.channel.Range;

/** A recorder that pauses keeps its link memory, in the job as in {@code decode}. */
@Execution(ExecutionMode.CONCURRENT)
class DutyCycleTest {
    private static final Scenario SCENARIO =
            Scenario.randomAccess(4, 0.6).withWater(Scenarios.COAST).withSnrDb(new Range(1, 8));
    private static final ReceiverSettings SETTINGS =
            SCENARIO.listener(ReceiverKind.JOINT).withMaxSpeedMps(0.3);

    /** The recorder is on for 0.8 s, and then off for 1 s. */
    private static final int PERIOD_SAMPLES = 153_600;

    private static final int PAUSE_SAMPLES = 192_000;
    private static final List<Block> PERIODS = periods(6.4, 1);

    private static List<Block> periods(double seconds, long seed) {
        return Fixtures.blocks(new Scene(SCENARIO, seconds, seed), 0, PERIOD_SAMPLES);
    }

    /** One run with gaps. */
    private static List<Block> withGaps(List<Block> periods) {
        return IntStream.range(0, periods.size())
                .mapToObj(k -> Fixtures.moved(
                        periods.get(k),
                        periods.get(k).origin(),
                        (long) k * PAUSE_SAMPLES,
                        periods.get(k).last()))
                .toList();
    }

    /** A run for each period. */
    private static List<Block> asRuns(List<Block> periods, IntFunction<String> hydrophone, boolean ended) {
        return IntStream.range(0, periods.size())
                .mapToObj(k -> Fixtures.moved(
                        periods.get(k),
                        new Origin(hydrophone.apply(k), "run" + k, null, null),
                        -periods.get(k).firstSample(),
                        ended || periods.get(k).last()))
                .toList();
    }

    private static List<Block> cut(Block period, RandomGenerator random) {
        List<Block> blocks = Fixtures.cut(List.of(period), () -> random.nextInt(1, 60_000));
        return period.last() ? blocks : Fixtures.unfinished(blocks);
    }

    private static List<Packet> decode(List<Block> blocks, int threads) {
        List<Packet> packets = new ArrayList<>();
        try (Workers workers = new Workers(threads)) {
            BlockReceiver receiver =
                    new BlockReceiver(SETTINGS, packets::add, status -> {}, ArraySet.NONE, any -> {}, workers, null);
            blocks.forEach(receiver::accept);
            receiver.finish();
        }
        return packets;
    }

    /** With blocks of random sizes, late results, restores, and an idle flush in some pauses. */
    private static void assertTheJobGives(List<Packet> expected, List<Block> periods) throws Exception {
        RandomGenerator random = new SplittableRandom(1);
        HarnessChain chain = new HarnessChain(SETTINGS);
        for (int k = 0; k < periods.size(); k++) {
            for (Block block : cut(periods.get(k), random)) {
                chain.send(block, () -> random.nextInt(3) == 0);
                chain = random.nextInt(6) == 0 ? new HarnessChain(SETTINGS, chain) : chain;
            }
            if (k % 3 == 2) {
                chain.pause(Duration.ofSeconds(10));
            }
        }
        chain.endInput();
        chain.assertForgetsAll();
        assertThat(chain.packets).containsExactlyInAnyOrderElementsOf(expected);
        chain.close();
    }

    /** With a hydrophone's name for each period, no period can use what another has learnt. */
    private static int gain(List<Block> periods) {
        int with = decode(asRuns(periods, k -> "pier", true), 2).size();
        int without = decode(asRuns(periods, k -> "pier" + k, true), 2).size();
        return with - without;
    }

    @Test
    void theKeptMemoryDecodesMorePackets() {
        assertThat(gain(PERIODS)).isPositive();
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    @Tag("slow")
    void itDoesSoInLongerRecordings(long seed) {
        assertThat(gain(periods(24, seed))).isGreaterThanOrEqualTo(3);
    }

    @Test
    void acrossGapsTheJobGivesThePacketsOfDecode() throws Exception {
        List<Block> periods = withGaps(PERIODS);
        List<Packet> expected = decode(periods, 1);
        RandomGenerator random = new SplittableRandom(2);
        List<Block> small =
                periods.stream().flatMap(period -> cut(period, random).stream()).toList();
        assertThat(decode(small, 4)).containsExactlyInAnyOrderElementsOf(expected);
        assertTheJobGives(expected, periods);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void acrossRunsTheJobGivesThePacketsOfDecode(boolean endsAreFlagged) throws Exception {
        assertTheJobGives(decode(asRuns(PERIODS, k -> "pier", true), 2), asRuns(PERIODS, k -> "pier", endsAreFlagged));
    }

    @Test
    void afterForgetAfterAHydrophoneStartsWithNoMemory() throws Exception {
        List<Block> runs = asRuns(PERIODS, k -> "pier", true);
        List<Block> later = runs.subList(4, runs.size());
        List<Packet> afresh = decode(later, 2);
        try (HarnessChain chain = new HarnessChain(SETTINGS)) {
            chain.sendAll(runs.subList(0, 4));
            chain.pause(StreamSettings.DEFAULT.forgetAfter().multipliedBy(2));
            assertThat(chain.stateEntriesAndTimers()).isZero();
            chain.packets.clear();
            chain.sendAll(later);
            assertThat(chain.packets).containsExactlyInAnyOrderElementsOf(afresh);
        }
    }
}
