package org.otolith.engine.feed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.engine.Fixtures;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.engine.time.Micros;
import org.otolith.recording.AudioReader.Packing;
import org.otolith.recording.SampleEncoding;

/** A made-up card and computer. Each frame's true time is known, and is compared with the time that it gets. */
class LiveBlocksTest {
    private static final int RATE_HZ = 1000;
    private static final int HEADER_BYTES = 44;
    private static final int BLOCK_FRAMES = 100;
    private static final double CLOSE_S = 0.004;

    private final RandomGenerator random = new SplittableRandom(1);
    private final List<Double> trueS = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private final List<Block> blocks = new ArrayList<>();
    private double nowS;
    private double cardS;
    private double setByS;
    private double ppm;
    private double jitterS = 0.002;
    private int periodFrames = 125;
    private final PipeLog log = new PipeLog(() -> new PipeLog.Moment(Math.round(1e9 * nowS), at(nowS + setByS)));

    LiveBlocksTest() {
        log.read(HEADER_BYTES);
    }

    private static Instant at(double seconds) {
        return Fixtures.START.plusNanos(Math.round(1e9 * seconds));
    }

    /** The card records, and the pipe passes it on at up to {@code pace} times real time, in reads of 64 kB. */
    private void record(double seconds, double pace) {
        for (int period = 0; period < Math.round(seconds * RATE_HZ / periodFrames); period++) {
            for (int i = 0; i < periodFrames; i++) {
                trueS.add(cardS + setByS);
                cardS += 1 / (RATE_HZ * (1 + ppm / 1e6));
            }
            nowS = Math.max(nowS, cardS + jitterS * random.nextExponential());
            for (int left = periodFrames; left > 0; left -= 170) {
                nowS += Math.min(170, left) / pace / RATE_HZ;
                log.read(2 * Math.min(170, left));
            }
        }
    }

    private void record(double seconds) {
        record(seconds, 1000);
    }

    /** A file's frames are there at once, and count from its first bytes. */
    private void pipeFile(double seconds, double pace) {
        for (int i = 0; i < seconds * RATE_HZ; i++) {
            trueS.add((double) trueS.size() / RATE_HZ);
            if (trueS.size() % periodFrames == 0) {
                log.read(2 * periodFrames);
                nowS += periodFrames / pace / RATE_HZ;
            }
        }
    }

    private void read() throws IOException {
        log.ended();
        LiveBlocks live = new LiveBlocks(log, new Packing(HEADER_BYTES, 2), RATE_HZ, warnings::add);
        for (int from = 0; from < trueS.size(); from += BLOCK_FRAMES) {
            blocks.addAll(live.date(List.of(block(from, Math.min(trueS.size(), from + BLOCK_FRAMES), false))));
        }
        blocks.addAll(live.date(List.of(block(trueS.size(), trueS.size(), true))));
    }

    private static Block block(int from, int to, boolean last) {
        ByteBuffer samples = ByteBuffer.allocate(2 * (to - from));
        IntStream.range(from, to).forEach(frame -> samples.putShort((short) frame));
        return new Block(
                new Origin("pier", "run", at(0), null), from, RATE_HZ, SampleEncoding.INT16, samples.flip(), last);
    }

    /** Also checks that each frame comes once, in its order. */
    private List<Double> errorsS() {
        List<Double> errors = new ArrayList<>();
        for (Block block : blocks) {
            ByteBuffer samples = block.samples().duplicate();
            double startS = (Micros.of(block.origin().start()) - Micros.of(Fixtures.START)) / 1e6;
            assertThat(block.count() == 0 || samples.getShort() == (short) errors.size())
                    .isTrue();
            for (long index = block.firstSample(); index < block.endSample(); index++) {
                errors.add(Math.abs(startS + (double) index / RATE_HZ - trueS.get(errors.size())));
            }
        }
        assertThat(errors.size()).isEqualTo(trueS.size());
        return errors;
    }

    private double worstErrorS() {
        return errorsS().stream().reduce(0.0, Math::max);
    }

    private List<Double> gapsS() {
        return IntStream.range(1, blocks.size())
                .mapToObj(i -> (double)
                                (blocks.get(i).firstSample() - blocks.get(i - 1).endSample())
                        / RATE_HZ)
                .filter(gapS -> gapS != 0)
                .toList();
    }

    private void assertUndisturbed(double closeS) throws IOException {
        read();
        assertThat(warnings).isEmpty();
        assertThat(gapsS()).isEmpty();
        assertThat(worstErrorS()).isLessThan(closeS);
    }

    private void assertOneGap(double lostS) throws IOException {
        read();
        assertThat(gapsS()).singleElement().satisfies(gapS -> assertThat(gapS).isCloseTo(lostS, within(CLOSE_S)));
        assertThat(warnings).singleElement().asString().contains("overrun", "gap");
        assertThat(worstErrorS()).isLessThan(CLOSE_S);
    }

    @ParameterizedTest
    @CsvSource({"3, 125, 8", "0.08, 20, 8", "600, 50, 8", "3, 2000, 8", "3, 50, 1"})
    void anOverrunIsAGapWhereTheSamplesWereLost(double lostS, int period, double afterS) throws IOException {
        periodFrames = period;
        record(8);
        cardS += lostS;
        record(afterS);
        assertOneGap(lostS);
    }

    @Test
    void whatWaitedInThePipeComesBeforeTheGap() throws IOException {
        record(8);
        nowS += 3;
        record(0.25);
        cardS = nowS;
        record(8);
        assertOneGap(2.75 + nowS - cardS);
    }

    @Test
    void overrunsASecondApartAreEachAGap() throws IOException {
        for (int i = 0; i < 6; i++) {
            cardS += 0.2;
            record(1);
        }
        read();
        assertThat(gapsS()).hasSize(5);
        assertThat(worstErrorS()).isLessThan(CLOSE_S);
    }

    @Test
    void aLossTooSmallForAGapIsMadeUpLikeDrift() throws IOException {
        record(8);
        cardS += 0.03;
        record(30);
        read();
        assertThat(gapsS()).isEmpty();
        assertThat(errorsS().get(trueS.size() - 1)).isLessThan(CLOSE_S);
    }

    @ParameterizedTest
    @ValueSource(doubles = {-200, 200})
    void aCardsDriftIsFollowed(double cardPpm) throws IOException {
        ppm = cardPpm;
        record(900);
        assertUndisturbed(CLOSE_S);
    }

    @Test
    void aBusyComputersJitterIsNoGap() throws IOException {
        jitterS = 0.03;
        periodFrames = 50;
        record(300);
        assertUndisturbed(0.01);
    }

    @ParameterizedTest
    @CsvSource({"3, 1000", "60, 1000", "3, 2", "2, 1.05"})
    void aStallThatIsMadeUpIsNoGap(double stallS, double pace) throws IOException {
        record(8);
        nowS += stallS;
        while (nowS - cardS > 0.15) {
            record(0.125, pace);
        }
        record(8);
        assertUndisturbed(CLOSE_S);
    }

    @ParameterizedTest
    @CsvSource({"5, 0", "0, 5"})
    void theStartIsThatOfTheRecordingAndNotOfTheProcess(double processS, double sourceS) throws IOException {
        nowS = processS;
        cardS = sourceS;
        record(12);
        assertUndisturbed(CLOSE_S);
    }

    @Test
    void aSourceThatWaitsWhileTheBufferIsFullLosesNothing() throws IOException {
        record(8);
        for (int i = 0; i < 5; i++) {
            log.full();
            nowS += i == 0 ? 120 : 20;
            record(20);
        }
        record(130);
        assertUndisturbed(CLOSE_S);
    }

    @Test
    void aCardThatOverrunsWhileTheBufferIsFullHasAGap() throws IOException {
        record(8);
        log.full();
        cardS += 120;
        record(8);
        assertOneGap(120);
    }

    @ParameterizedTest
    @CsvSource({"1, 1000", "200, 1000", "200, 3"})
    void aFileCountsFromItsFirstBytes(double seconds, double pace) throws IOException {
        pipeFile(seconds, pace);
        assertUndisturbed(1e-5);
    }

    @Test
    void aFileThatWaitsForTheBrokerAndThenGoesInRealTimeIsStillAFile() throws IOException {
        pipeFile(10, 1000);
        log.full();
        nowS += 300;
        setByS = 5;
        pipeFile(20, 1);
        assertUndisturbed(1e-5);
    }

    @ParameterizedTest
    @CsvSource({"0.3, 1", "-0.3, 1", "3600, 2", "-5, 2"})
    void aStepOfTheComputersClockIsFollowedAndIsNoGap(double stepS, int runs) throws IOException {
        record(8.125);
        setByS = stepS;
        record(8);
        read();
        assertThat(gapsS()).isEmpty();
        assertThat(worstErrorS()).isLessThan(CLOSE_S);
        assertThat(warnings).singleElement().asString().contains("computer's clock stepped");
        assertThat(blocks.stream()
                        .filter(Block::last)
                        .map(block -> block.origin().run()))
                .hasSize(runs)
                .doesNotHaveDuplicates();
    }

    @Test
    void aGapThatTheSourceMakesUpMuchLaterIsTakenBack() throws IOException {
        record(8);
        nowS += 3;
        record(8, 1);
        record(12);
        read();
        assertThat(warnings).hasSize(2).last().asString().contains("step back");
        assertThat(errorsS().get(trueS.size() - 1)).isLessThan(CLOSE_S);
    }

    @Test
    void anInputThatFallsBehindWithNoSteadyPaceIsReportedOnce() throws IOException {
        record(8);
        record(60, 0.8);
        read();
        assertThat(gapsS()).isEmpty();
        assertThat(warnings).singleElement().asString().contains("behind", "no steady pace");
    }
}
