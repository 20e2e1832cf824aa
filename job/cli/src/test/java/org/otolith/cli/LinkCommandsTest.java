package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.cli.support.FaultySite;
import org.otolith.cli.support.Lake;
import org.otolith.modem.Modem;
import org.otolith.recording.format.WavWriter;

/** {@code decode --links} and the summary, on a site where one good node is heard beside one with a fast clock. */
class LinkCommandsTest {
    @TempDir
    private static Path folder;

    private static Path recording;
    private static Path config;

    @BeforeAll
    static void record() throws IOException {
        recording = FaultySite.write(folder.resolve("pier_20260301T120000Z.wav"), 4, 1);
        config = Files.writeString(folder.resolve("site.yaml"), "nodes: [{user: 7, name: \"=north\"}]\nlinks: true\n");
    }

    @Test
    void theSummaryNamesTheSenderThatFailsThoughAnotherDecodes() {
        Outcome outcome = Outcome.of("decode", recording, "--config", config, "--format", "jsonl");

        assertThat(Lake.field(Lake.packets(outcome.lines()), "user")).containsExactly("1", "1", "1", "1");
        assertThat(outcome.err())
                .contains("4 of 4 packets from user 7 (=north) failed at pier (too-fast).", "give --max-speed 5")
                .doesNotContain("user 1");
    }

    @Test
    void theAdvisedSpeedDecodesEveryPacket() {
        Outcome outcome =
                Outcome.of("decode", recording, "--users", "1,7", "--max-speed", 5, "--links", "--format", "jsonl");

        assertThat(Lake.field(Lake.packets(outcome.lines()), "decoded")).containsExactly("4", "4");
        assertThat(outcome.err()).doesNotContain("user", "failed");
    }

    @Test
    void eachFormatHasARowForEachLink() {
        List<JsonNode> rows = Lake.packets(links("jsonl").lines());
        assertThat(Lake.field(rows, "node")).containsExactly("null", "=north");
        assertThat(Lake.field(rows, "decoded")).containsExactly("4", "0");
        assertThat(Lake.field(rows, "failed")).containsExactly("0", "4");
        assertThat(Lake.field(rows, "cause")).containsExactly("null", "too-fast");
        assertThat(rows.get(1).path("speed_mps").asDouble()).isBetween(3.8, 4.2);

        assertThat(links("table").lines())
                .hasSize(3)
                .last()
                .asString()
                .matches("pier +7 =north +0 +4 .* too-fast +It .*");
        assertThat(links("csv").lines())
                .hasSize(3)
                .last()
                .asString()
                .startsWith("pier,7,")
                .doesNotContain(",=north");
        links("raven").assertRefused(2, "leave out --links");
        Outcome.of("decode", recording, "--config", config, "--links", "--readings")
                .assertRefused(2, "one of them");
    }

    @Test
    void aHumOutsideTheBandThatClipsTheRecorderIsTheCause() throws IOException {
        int rateHz = 192_000;
        Random random = new Random(1);
        float[] samples = new float[rateHz];
        float[] packet =
                Modem.standard().transmit(3, "packet under a loud hum".getBytes(StandardCharsets.UTF_8), rateHz);
        System.arraycopy(packet, 0, samples, rateHz / 2, packet.length);
        for (int i = 0; i < samples.length; i++) {
            double hum = 3.5 * Math.sin(2 * Math.PI * 700 * i / rateHz);
            samples[i] = (float) Math.max(-1, Math.min(1, hum + 0.4 * samples[i] + 0.1 * random.nextGaussian()));
        }
        Path file = folder.resolve("hum.wav");
        try (WavWriter wav = new WavWriter(file, rateHz, 1)) {
            wav.write(List.of(samples));
        }

        List<JsonNode> rows = Lake.packets(
                Outcome.of("decode", file, "--links", "--format", "jsonl").lines());

        assertThat(Lake.field(rows, "user")).containsExactly("3");
        assertThat(Lake.field(rows, "cause")).containsExactly("clipping");
    }

    private static Outcome links(String format) {
        return Outcome.of("decode", recording, "--config", config, "--links", "--format", format);
    }
}
