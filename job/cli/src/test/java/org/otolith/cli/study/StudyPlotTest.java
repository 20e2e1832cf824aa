package org.otolith.cli.study;

import static org.assertj.core.api.Assertions.assertThat;

import java.awt.Color;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.otolith.modem.receive.ReceiverKind;
import org.otolith.sim.Experiment;
import org.otolith.sim.Score;
import org.otolith.sim.evaluate.Measured;
import org.otolith.sim.evaluate.Studies;
import org.otolith.sim.evaluate.StudyKind;

class StudyPlotTest {
    @TempDir
    private Path folder;

    @ParameterizedTest
    @EnumSource
    void noLabelRunsOffThePicture(StudyKind study) throws IOException {
        assertBlankEdges(draw(study, List.of()));
    }

    @Test
    void theWidestNameHasRoomThoughAnotherHasMoreLetters() throws IOException {
        Experiment lake = Experiment.builtIn("lake");
        assertBlankEdges(draw(
                StudyKind.SCENARIOS,
                List.of(
                        new Experiment("little-fillip-jilt", lake.scenario(), lake.noiseFile()),
                        new Experiment("WEMMOW-MAMMOTHWM", lake.scenario(), lake.noiseFile()))));
    }

    private BufferedImage draw(StudyKind study, List<Experiment> experiments) throws IOException {
        List<Measured> results = new Studies(List.of(ReceiverKind.values()), UnaryOperator.identity())
                .cases(study, experiments).stream()
                        .map(subject -> new Measured(subject, List.of(new Score(100, 5, 0, 0)), 0))
                        .toList();
        Path file = folder.resolve("plot.png");
        try {
            StudyPlot.write(study, results, file);
        } catch (LinkageError | InternalError | RuntimeException e) {
            assertThat(System.getenv("CI")).as("CI has fonts, but: %s", e).isNull();
            Assumptions.abort("This test needs a font: " + e);
        }
        return ImageIO.read(file.toFile());
    }

    private static void assertBlankEdges(BufferedImage plot) {
        int width = plot.getWidth();
        int height = plot.getHeight();
        assertThat(List.of(
                        plot.getRGB(0, 0, width, 1, null, 0, width),
                        plot.getRGB(0, height - 1, width, 1, null, 0, width),
                        plot.getRGB(0, 0, 1, height, null, 0, 1),
                        plot.getRGB(width - 1, 0, 1, height, null, 0, 1)))
                .allSatisfy(edge -> assertThat(edge).containsOnly(Color.WHITE.getRGB()));
    }
}
