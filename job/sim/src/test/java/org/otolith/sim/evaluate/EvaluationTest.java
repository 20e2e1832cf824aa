package org.otolith.sim.evaluate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.sim.Experiment;
import org.otolith.sim.Scenario;
import org.otolith.sim.channel.Range;
import org.otolith.sim.score.Score;

class EvaluationTest {
    private static final Studies STUDIES =
            new Studies(List.of(ReceiverKind.values()), settings -> settings.withMaxSpeedMps(0.1));
    private static final List<Experiment> BUSY =
            List.of(new Experiment("busy", Scenario.randomAccess(2, 0.6), Optional.empty()));

    private static Range interval(Score... trials) {
        return new CaseResult(STUDIES.cases(StudyKind.SCENARIOS, BUSY).get(0), List.of(trials), 0).interval();
    }

    @Test
    void theIntervalIsWilsonsAndWidensWhenLossesBunch() {
        Range even = interval(new Score(50, 5, 0, 0), new Score(50, 5, 0, 0));
        assertThat(even.low()).isCloseTo(0.0552, within(1e-4));
        assertThat(even.high()).isCloseTo(0.1744, within(1e-4));
        assertThat(interval(new Score(50, 10, 0, 0), new Score(50, 0, 0, 0)).high())
                .isGreaterThan(0.3);
        assertThat(interval(new Score(1000, 0, 0, 0)).high()).isCloseTo(0.00383, within(1e-5));
    }

    @Test
    void aSharedRunGivesWhatACaseAloneGivesOnAnyThreads() throws Exception {
        List<Case> row = STUDIES.cases(StudyKind.ITERATIONS, BUSY).subList(0, 3);
        List<Double> progress = new ArrayList<>();
        List<CaseResult> together = new Evaluation(50, 1).run(row, 2, progress::add);
        assertThat(together.get(0).total().lost())
                .isGreaterThan(together.get(2).total().lost());
        assertThat(new Evaluation(50, 1).run(row.subList(0, 1), 1, done -> {})).containsExactly(together.get(0));
        assertThat(progress).containsExactly(0.5, 1.0);
    }

    @Test
    void theStudyOfLoadStopsWhereTheUsersCannotOfferMore() {
        assertThat(STUDIES.cases(StudyKind.LOAD, BUSY)).map(Case::row).containsOnly("25 %", "50 %", "100 %");
    }
}
