package org.otolith.cli.study;

import static org.assertj.core.api.Assertions.assertThat;

import java.awt.Color;
import java.awt.Font;
import java.awt.font.FontRenderContext;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.sim.Experiment;
import org.otolith.sim.evaluate.CaseResult;
import org.otolith.sim.evaluate.Studies;
import org.otolith.sim.evaluate.StudyKind;
import org.otolith.sim.score.Score;

class StudyPlotTest {
    @TempDir
    private Path folder;

    @ParameterizedTest
    @EnumSource(names = {"SCENARIOS", "ITERATIONS", "EQUALIZERS"})
    void theRowsNamesAreDrawnInFull(StudyKind study) throws IOException {
        assertNamesInFull(study, List.of());
    }

    @Test
    void theWidestNameHasRoomThoughAnotherHasMoreLetters() throws IOException {
        Experiment lake = Experiment.builtIn("lake");
        assertNamesInFull(
                StudyKind.SCENARIOS,
                List.of(
                        new Experiment("little-fillip-jilt", lake.scenario(), lake.noiseFile()),
                        new Experiment("WEMMOW-MAMMOTHWM", lake.scenario(), lake.noiseFile())));
    }

    private void assertNamesInFull(StudyKind study, List<Experiment> experiments) throws IOException {
        List<CaseResult> results = new Studies(List.of(ReceiverKind.values()), UnaryOperator.identity())
                .cases(study, experiments).stream()
                        .map(studyCase -> new CaseResult(studyCase, List.of(new Score(100, 5, 0, 0)), 0))
                        .toList();
        Path file = folder.resolve("plot.png");
        try {
            StudyPlot.write(study, results, file);
        } catch (LinkageError | InternalError | RuntimeException e) {
            assertThat(System.getenv("CI")).as("CI has fonts, but: %s", e).isNull();
            Assumptions.abort("This test needs a font: " + e);
        }
        Font font = new Font(Font.SANS_SERIF, Font.PLAIN, 14);
        double widest = results.stream()
                .mapToDouble(measured -> font.getStringBounds(
                                measured.studyCase().row(), new FontRenderContext(null, true, false))
                        .getWidth())
                .max()
                .orElseThrow();
        assertThat((double) inkBelowTheAxis(ImageIO.read(file.toFile()))).isGreaterThan(widest);
    }

    /** Pixels from the lowest line across the plot down to the last that is not blank. The names stand upright. */
    private static int inkBelowTheAxis(BufferedImage plot) {
        int axis = 0;
        int last = 0;
        for (int y = 0; y < plot.getHeight(); y++) {
            long inked = Arrays.stream(plot.getRGB(0, y, plot.getWidth(), 1, null, 0, plot.getWidth()))
                    .filter(pixel -> pixel != Color.WHITE.getRGB())
                    .count();
            axis = inked > plot.getWidth() / 2 ? y : axis;
            last = inked > 0 ? y : last;
        }
        return last - axis;
    }
}
