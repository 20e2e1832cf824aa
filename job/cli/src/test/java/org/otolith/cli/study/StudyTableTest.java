package org.otolith.cli.study;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.otolith.cli.option.ScenarioFile;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.sim.evaluate.Case;
import org.otolith.sim.evaluate.CaseResult;
import org.otolith.sim.evaluate.Studies;
import org.otolith.sim.evaluate.StudyKind;
import org.otolith.sim.score.Score;

class StudyTableTest {
    private static Optional<String> note(int lostNear, int lostFar) {
        List<Case> cases = new Studies(List.of(ReceiverKind.JOINT), settings -> settings)
                .cases(StudyKind.RANGE, List.of(ScenarioFile.resolve("../../examples/planning.yaml")));
        return StudyTable.noteOnRange(List.of(
                new CaseResult(cases.get(0), List.of(new Score(50, lostNear, 0, 0)), 0),
                new CaseResult(cases.get(1), List.of(new Score(50, lostFar, 0, 0)), 0)));
    }

    @Test
    void aNearLossIsExplainedOnlyIfItIsClearlyLargerThanAFarOne() {
        assertThat(note(6, 0).orElseThrow()).startsWith("More is lost at 200 m than at 400 m");
        assertThat(note(1, 0)).isEmpty();
        assertThat(note(0, 6)).isEmpty();
    }

    @Test
    void aBarInANameMakesNoColumn() {
        assertThat(StudyTable.aligned(List.of(List.of("a|b", "c")))).startsWith("| a\\|b | c |");
    }
}
