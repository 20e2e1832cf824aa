package org.otolith.console.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.InflaterInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.engine.Fixtures;
import org.otolith.engine.driver.BlockReceiver;
import org.otolith.engine.driver.Workers;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.record.Origin;
import org.otolith.engine.setting.ArraySet;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.setting.Iterations;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.UserCode;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scene;
import org.otolith.sim.channel.Arrival;

/** What the page is given to draw. */
class ReportTest {
    private static final Profile PROFILE = Profile.DEFAULT;
    private static final ReceiverSettings SETTINGS =
            ReceiverSettings.of(ReceiverKind.JOINT).withUsers(List.of(1, 2, 3));
    private static final JsonMapper JSON = new JsonMapper();

    /** Reports on a scene that is played once for each run. */
    private static JsonNode report(Scene scene, ReceiverSettings settings, String... runs) throws IOException {
        Report report = new Report(settings);
        BlockReceiver receiver = new BlockReceiver(
                settings, report::add, status -> {}, ArraySet.NONE, report::add, new Workers(1), report);
        for (String run : runs) {
            Origin origin = new Origin("pier", run, null, null);
            Fixtures.moved(Fixtures.blocks(scene, 0, scene.sampleRateHz() / 10), origin, 0)
                    .forEach(receiver::accept);
        }
        receiver.finish();
        receiver.links(NodeSet.NONE);
        String page = new String(report.render(new Report.Summary(1, 0, List.of())), UTF_8);
        int start = page.indexOf("id=\"data\">") + "id=\"data\">".length();
        return JSON.readTree(page.substring(start, page.indexOf("</script>", start)));
    }

    private static byte[] unpack(JsonNode packed) throws IOException {
        return new InflaterInputStream(
                        new ByteArrayInputStream(Base64.getDecoder().decode(packed.asText())))
                .readAllBytes();
    }

    @ParameterizedTest
    @CsvSource({"JOINT, 3", "JOINT, 1", "PAPER, 3"})
    void everyPacketHasItsPlaceAndPlotsOfItselfAlone(ReceiverKind kind, int passes) throws IOException {
        Scene scene = new Scene(Scenario.randomAccess(3, 0.5), 6, 2).with(arrival -> arrival.withSnrDb(12));
        ReceiverSettings settings =
                ReceiverSettings.of(kind).withUsers(List.of(1, 2, 3)).withIterations(new Iterations(4, 3, passes));
        JsonNode data = report(scene, settings, "first", "second");
        JsonNode strip = data.path("hydrophones").get(0);
        double breakS = strip.path("breaksS").get(0).asDouble();
        assertThat(breakS).isCloseTo(6, within(0.02));
        JsonNode listings = JSON.readTree(unpack(data.path("listings")));
        assertThat(listings.size()).isGreaterThan(scene.truth().size() * 3 / 2);
        assertThat(data.path("plots")).hasSameSizeAs(listings);

        List<Double> errorsDb = new ArrayList<>();
        for (int number = 0; number < listings.size(); number++) {
            JsonNode packet = listings.get(number);
            assertThat(packet.path("atS").asDouble() - packet.path("offsetS").asDouble())
                    .isCloseTo(number < listings.size() / 2 ? 0 : breakS, within(0.01));
            if (packet.has("payload")) {
                byte[] plots =
                        unpack(data.path("plots").path(String.valueOf(number)).path("packed"));
                ComplexArray sent = new UserCode(PROFILE, packet.path("user").asInt())
                        .symbols(Payload.ofHex(packet.path("payload").asText()));
                double error = IntStream.range(0, sent.length())
                        .mapToDouble(n -> Math.pow(plots[2 * n] / 8.0 - sent.re[n], 2)
                                + Math.pow(plots[2 * n + 1] / 8.0 - sent.im[n], 2))
                        .average()
                        .orElseThrow();
                errorsDb.add(10 * Math.log10(2 / error));
            }
        }
        Collections.sort(errorsDb);
        assertThat(errorsDb.get(errorsDb.size() / 2))
                .as("the symbols' scatter is the SNR")
                .isCloseTo(12, within(1.5));
        assertThat(meanPower(unpack(strip.path("before")))).isGreaterThan(3 * meanPower(unpack(strip.path("after"))));
    }

    private static double meanPower(byte[] levels) {
        return IntStream.range(0, levels.length)
                .mapToDouble(i -> Math.pow(10, Byte.toUnsignedInt(levels[i]) / 10.0))
                .average()
                .orElseThrow();
    }

    @Test
    void theCafAndTheChannelPeakAtThePacketsDelayAndSpeed() throws IOException {
        Scene scene = new Scene(Scenario.randomAccess(1, 0.2), 3, 1)
                .with(a -> new Arrival(0, 1, a.payload(), a.offsetS(), 15, 1.2));
        JsonNode data = report(scene, SETTINGS, "run");
        Plots.Layout layout = Plots.Layout.of(PROFILE);
        JsonNode plots = data.path("plots").path("0");
        byte[] bytes = unpack(plots.path("packed"));
        int channel = 2 * layout.symbols();
        int caf = channel + layout.channelPoints();
        int cell = IntStream.range(caf, bytes.length)
                        .filter(i -> bytes[i] == 0)
                        .findFirst()
                        .orElseThrow()
                - caf;
        int rows = (bytes.length - caf) / layout.cafColumns();
        double spanMs = layout.lastDelayMs() - layout.firstDelayMs();
        double lowMps = plots.path("lowMps").asDouble();
        assertThat(lowMps + (plots.path("highMps").asDouble() - lowMps) * (cell / layout.cafColumns()) / (rows - 1))
                .isCloseTo(1.2, within(0.25));
        assertThat(layout.firstDelayMs() + spanMs * (cell % layout.cafColumns() + 0.5) / layout.cafColumns())
                .isCloseTo(0, within(0.5));
        int point = IntStream.range(channel, caf)
                        .filter(i -> bytes[i] == 0)
                        .findFirst()
                        .orElseThrow()
                - channel;
        assertThat(layout.firstDelayMs() + spanMs * (point + 0.5) / layout.channelPoints())
                .isCloseTo(0, within(0.2));
    }

    @ParameterizedTest
    @ValueSource(doubles = {8, 25, 45})
    void theCafsFloorLiesWellUnderItsPeakHoweverLoudThePacket(double snrDb) throws IOException {
        Scene scene = new Scene(Scenario.randomAccess(1, 0.2), 3, 1)
                .with(a -> new Arrival(0, 1, a.payload(), a.offsetS(), snrDb, 0));
        Plots.Layout layout = Plots.Layout.of(PROFILE);
        byte[] bytes =
                unpack(report(scene, SETTINGS, "run").path("plots").path("0").path("packed"));
        int caf = 2 * layout.symbols() + layout.channelPoints();
        double columnMs = (layout.lastDelayMs() - layout.firstDelayMs()) / layout.cafColumns();
        int[] floorDbUnderPeak = IntStream.range(caf, bytes.length)
                .filter(i -> Math.abs(layout.firstDelayMs() + columnMs * ((i - caf) % layout.cafColumns())) > 20)
                .map(i -> bytes[i])
                .toArray();
        assertThat(IntStream.of(floorDbUnderPeak).min().orElseThrow()).isGreaterThanOrEqualTo(8);
    }

    @ParameterizedTest
    @CsvSource({"2, 9, true, too-fast", "2, -20, false, too-fast", "9, 0, true, unlisted"})
    void aLossThatWasNeverACandidateIsListedWithItsCause(int user, double speedMps, boolean plotted, String cause)
            throws IOException {
        Scene scene = new Scene(Scenario.randomAccess(1, 0.1), 4, 1)
                .with(a -> new Arrival(0, user, a.payload(), a.offsetS(), 20, speedMps));
        JsonNode data = report(scene, SETTINGS, "run");
        int sent = scene.truth().size();
        JsonNode listings = JSON.readTree(unpack(data.path("listings")));

        assertThat(data.path("counts").path("failed").asInt()).isPositive().isEqualTo(sent);
        assertThat(listings).hasSize(sent).allSatisfy(row -> {
            assertThat(row.path("cause").asText()).isEqualTo(cause);
            assertThat(row.path("speedMps").asDouble()).isCloseTo(speedMps, within(0.5));
        });
        assertThat(data.path("plots")).hasSize(plotted ? sent : 0);
        assertThat(data.path("links")).hasSize(1);
        assertThat(data.path("links").get(0).path("failed").asInt()).isEqualTo(sent);
    }

    @Test
    void aToneShowsAtItsFrequencyAndLevelAtAnyResolution() {
        // A tone with an RMS of 0.1, 1500 Hz above the carrier.
        ComplexArray tone = new ComplexArray(12_345);
        Arrays.fill(tone.re, (float) (0.1 * Math.sqrt(2)));
        tone.rotate(2 * Math.PI * 1500 / 12_000, 0);
        Spectrogram spectrogram = new Spectrogram(Kernels.best().fft(Spectrogram.FRAME_SAMPLES), 12_000);
        for (int round = 0; round < 4; round++) {
            byte[] levels = spectrogram.levels();
            for (int at = Spectrogram.BINS + Spectrogram.BINS / 2 + 8; at < levels.length; at += Spectrogram.BINS) {
                // Spread over the Hann window's 1.5 bins of 187.5 Hz.
                assertThat(Byte.toUnsignedInt(levels[at]) + Spectrogram.FLOOR_DB)
                        .isBetween(-46, -44);
            }
            spectrogram.add(tone);
            spectrogram.coarsen();
        }
        assertThat(spectrogram.columns() * spectrogram.columnS())
                .isCloseTo(4 * 12_345 / 12e3, within(spectrogram.columnS()));
    }

    @Test
    void aFullPageKeepsTheFirstAnEvenSpreadAndMoreOfTheFailures() {
        Plots plots = new Plots(0, 1, "x".repeat(940));
        KeptPlots keptPlots = new KeptPlots(1_000_000);
        IntStream.range(0, 20_000).forEach(number -> keptPlots.offer(number, number % 101 == 50 ? 8 : 1, () -> plots));
        keptPlots.shrinkTo(500_000);
        List<Integer> kept = keptPlots.byNumber().keySet().stream().sorted().toList();
        assertThat(kept).hasSize(500).startsWith(0);
        assertThat(IntStream.range(1, 500).map(i -> kept.get(i) - kept.get(i - 1)))
                .allMatch(gap -> gap <= 64);
        assertThat(kept).filteredOn(number -> number % 101 == 50).hasSizeGreaterThan(25);
    }

    @ParameterizedTest
    @ValueSource(strings = {"first.wav", "absent/page.html"})
    void aWrongNameIsRefusedBeforeAnyWork(String name, @TempDir Path folder) {
        assertThatThrownBy(() -> new ReportFile(folder.resolve(name))).hasMessageStartingWith("report is");
    }
}
