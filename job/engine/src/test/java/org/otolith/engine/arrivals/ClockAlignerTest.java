package org.otolith.engine.arrivals;

import static org.assertj.core.api.Assertions.assertThat;
import static org.otolith.engine.arrivals.Trial.YEAR_S;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.otolith.engine.Seeds;
import org.otolith.engine.site.FirstArrival;
import org.otolith.engine.site.HeardMessage;

/** Whether the rows of receivers with wrong clocks are grouped into the pings that made them. */
class ClockAlignerTest {
    private static final double HOUR_S = 3600;
    private static final double DAY_S = 86_400;

    @TempDir
    private Path folder;

    private static Trial yearsApart(long seed) {
        return new Trial(seed).offsets(0, 104, -26 * YEAR_S, 3 * YEAR_S, -7.3);
    }

    private List<HeardMessage> assertAllGrouped(Trial trial) throws IOException {
        Trial.Score score = trial.read(folder);
        assertThat(trial.warnings).isEmpty();
        assertThat(score.mixed()).isZero();
        assertThat(score.whole()).isEqualTo(1);
        assertThat(score.messages()).extracting(HeardMessage::micros).isSorted();
        assertThat(score.messages()).extracting(HeardMessage::id).doesNotHaveDuplicates();
        return score.messages();
    }

    @ParameterizedTest
    @Seeds({1, 2, 3, 4, 5})
    void clocksYearsApartAreFollowedThroughMissedPingsAndEchoes(long seed) throws IOException {
        Trial trial = yearsApart(seed);
        trial.echoShare = 0.3;
        trial.hearing = (hydrophone, node, timeS) -> 0.6;
        trial.beacon("b", 200, 400, 600, 3 * DAY_S).tag("fish", 50, 300, 900, 3 * DAY_S);
        assertThat(assertAllGrouped(trial)).allSatisfy(message -> {
            assertThat(message.id()).matches("[0-9a-f]{32}");
            FirstArrival first = message.arrivals().get(0);
            if (first.hydrophone().equals("h0")) {
                assertThat(first.micros() - message.micros()).isBetween(0L, 500_000L);
            }
        });
    }

    @ParameterizedTest
    @Seeds({1, 2, 3, 4, 5})
    void aHydrophoneMayShareABeaconOnlyWithItsNeighbour(long seed) throws IOException {
        Trial trial = yearsApart(seed);
        // The chain's order is not the site's.
        List<String> heardBy = List.of("04", "43", "32", "21");
        trial.hearing = (hydrophone, node, timeS) -> node.equals("fish") || node.contains("" + hydrophone) ? 0.8 : 0;
        heardBy.forEach(name -> trial.beacon(name, 240, 20, 40, HOUR_S));
        assertAllGrouped(trial.tag("fish", 50, 10, 30, HOUR_S));
    }

    @ParameterizedTest
    @Seeds({1, 2, 3, 4, 5})
    void theFirstHydrophoneMayStopEarlyAndTheBeaconMayPause(long seed) throws IOException {
        Trial trial = yearsApart(seed);
        trial.hearing = (hydrophone, node, timeS) -> {
            boolean paused = node.equals("b") && timeS > DAY_S && timeS < 1.3 * DAY_S;
            return paused || (hydrophone == 0 && (timeS < 5 * HOUR_S || timeS > 7 * HOUR_S)) ? 0 : 0.8;
        };
        assertAllGrouped(trial.beacon("b", 200, 100, 200, 2 * DAY_S).tag("fish", 50, 300, 900, 2 * DAY_S));
    }

    @ParameterizedTest
    @Seeds({1, 2, 3, 4, 5})
    void aFixedPeriodGivesTheSmallestOffset(long seed) throws IOException {
        assertAllGrouped(new Trial(seed).offsets(0, 1.5, -2, 0.3, 0).beacon("b", 200, 60, 60, 6 * HOUR_S));
    }

    @ParameterizedTest
    @Seeds({1, 2, 3, 4, 5})
    void aPeriodicTagThatComesAfterMuchDriftDoesNotMisleadTheChoice(long seed) throws IOException {
        Trial trial = new Trial(seed).offsets(0, 0.5, -0.4, 0.3, 0).beacon("b", 200, 20, 20, 2 * DAY_S);
        trial.hearing = (hydrophone, node, timeS) -> timeS > 1.6 * DAY_S ? 0.8 : 0;
        assertAllGrouped(trial.tag("fish", 50, 20, 20, 2 * DAY_S));
    }

    @ParameterizedTest
    @Seeds({1, 2, 3, 4, 5})
    void aFixedPeriodAloneLeavesALargeOffsetInDoubt(long seed) throws IOException {
        Trial trial = new Trial(seed).offsets(0, 0, 0, 104, 0).beacon("b", 200, 60, 60, HOUR_S);
        trial.read(folder);
        assertThat(trial.warnings)
                .singleElement()
                .asString()
                .containsPattern("h3 is doubtful.* 1[56]\\.\\d s behind, which was taken, or 4[34]\\.\\d s ahead");
    }

    @ParameterizedTest
    @Seeds({1, 2, 3, 4, 5})
    void otherNodesSettleTheDoubtOfAFixedPeriod(long seed) throws IOException {
        Trial trial = yearsApart(seed).beacon("b", 200, 10, 10, 2 * HOUR_S);
        trial.hearing = (hydrophone, node, timeS) -> timeS > HOUR_S ? 0.8 : 0;
        assertAllGrouped(trial.tag("fish", 50, 20, 40, 2 * HOUR_S));
    }

    @ParameterizedTest
    @Seeds({1, 2, 3, 4, 5})
    void idsSettleTheDoubtOfAFixedPeriod(long seed) throws IOException {
        Trial trial = yearsApart(seed);
        trial.withIds = true;
        trial.echoShare = 0.3;
        assertThat(assertAllGrouped(trial.beacon("b", 200, 10, 10, HOUR_S)))
                .allMatch(message -> message.id().startsWith("m"));
    }

    @ParameterizedTest
    @Seeds({1, 2, 3, 4, 5})
    void aBeaconFarFromItsSurveyedPlaceDoesNotStopTheOthers(long seed) throws IOException {
        Trial trial = yearsApart(seed)
                .beacon("b", 200, 20, 40, HOUR_S)
                .beacon("adrift", 480, 0, 20, 40, HOUR_S)
                .tag("fish", 200, 10, 30, HOUR_S);
        Trial.Score score = trial.read(folder);
        assertThat(trial.warnings).noneMatch(warning -> warning.contains("clock"));
        assertThat(score.mixed()).isZero();
        assertThat(score.whole()).isGreaterThan(0.6);
    }

    @ParameterizedTest
    @Seeds({1, 2, 3, 4, 5})
    void aHydrophoneThatSharesNoPingIsNamedAndLeftOut(long seed) throws IOException {
        Trial trial = yearsApart(seed);
        trial.hearing = (hydrophone, node, timeS) -> (hydrophone == 0) == (timeS > 2 * HOUR_S) ? 0.8 : 0;
        Trial.Score score = trial.beacon("b", 200, 20, 40, 4 * HOUR_S).read(folder);
        assertThat(trial.warnings)
                .satisfiesExactly(
                        warning -> assertThat(warning).contains("times are by the clock of h1"),
                        warning -> assertThat(warning).contains("h0 could not be lined up"));
        assertThat(score.mixed()).isZero();
        assertThat(score.messages())
                .flatMap(HeardMessage::arrivals)
                .noneMatch(row -> row.hydrophone().equals("h0"));
    }

    @ParameterizedTest
    @Seeds({1, 2, 3, 4, 5})
    void aClockThatJumpsIsNamedAndGetsANewRun(long seed) throws IOException {
        Trial trial = yearsApart(seed);
        DoubleUnaryOperator steady = trial.clocks[3];
        trial.clocks[3] = timeS -> steady.applyAsDouble(timeS) + (timeS > HOUR_S ? 77 : 0);
        Trial.Score score = trial.beacon("b", 200, 20, 40, 2 * HOUR_S)
                .tag("fish", 50, 10, 30, 2 * HOUR_S)
                .read(folder);
        assertThat(trial.warnings).singleElement().asString().contains("h3 jumps", "Periods lined up: 2.");
        assertThat(score.mixed()).isZero();
        assertThat(score.whole()).isGreaterThan(0.97);
        assertThat(score.messages().stream()
                        .flatMap(message -> message.arrivals().stream())
                        .filter(row -> row.hydrophone().equals("h3"))
                        .map(FirstArrival::run)
                        .distinct())
                .hasSize(2);
    }

    @ParameterizedTest
    @Seeds({1, 2, 3, 4, 5})
    void aPingEachSecondIsKeptApart(long seed) throws IOException {
        assertAllGrouped(yearsApart(seed).beacon("b", 200, 5, 15, 600).tag("vehicle", 0, 1, 1, 600));
    }
}
