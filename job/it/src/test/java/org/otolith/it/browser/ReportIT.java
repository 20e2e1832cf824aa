package org.otolith.it.browser;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;
import org.otolith.cli.Outcome;
import org.otolith.cli.support.FaultySite;
import org.otolith.cli.support.Lake;
import org.otolith.recording.format.WavWriter;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scene;
import org.otolith.sim.channel.Range;
import org.otolith.sim.noise.Noise;
import org.otolith.sim.noise.Tone;

/** The report, opened from its file in a real browser. */
@Timeout(400)
@Tag("slow")
class ReportIT {
    private static final String ROWS = "#table tbody tr";
    private static final int VIRIDIS_TOP = 0xfde725;

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private Path folder;

    private List<String> open(Browser browser, Object... args) throws InterruptedException {
        Path page = folder.resolve("report.html");
        List<String> printed = Outcome.of(
                        Stream.concat(Stream.of("decode", "--format", "jsonl", "--report", page), Stream.of(args))
                                .toArray())
                .lines();
        browser.open(page.toUri().toString());
        browser.await("body[data-ready]", "Otolith");
        return printed;
    }

    private static Scene busyLakeWithAFaintUser(int hydrophones) {
        return new Scene(
                        Scenario.randomAccess(6, 0.8)
                                .withHydrophones(hydrophones)
                                .withClicksPerS(2),
                        12,
                        3)
                .with(arrival -> arrival.user() == 6 ? arrival.withSnrDb(-2) : arrival);
    }

    @Test
    void aBusyLakeIsDrawnFilteredAndDrivenByKeys() throws Exception {
        try (Browser browser = new Browser()) {
            Path file = Outcome.record(busyLakeWithAFaintUser(1), folder.resolve("lake_20260301_120000.wav"));
            List<String> printed = open(browser, file);
            assertThat(printed)
                    .isEqualTo(Outcome.of("decode", "--format", "jsonl", file).lines());
            assertThat(browser.texts("#figures div")).contains(printed.size() + "\npackets decoded");
            assertThat(browser.find(ROWS).getDomAttribute("aria-current")).isEqualTo("true");
            browser.photograph("report-full");
            assertThat(browser.pixels("#caf", VIRIDIS_TOP)).isBetween(10L, 400L);
            assertThat(List.of("#channel", "#symbols", "#lanes", "#before"))
                    .allMatch(chart -> browser.pixels(chart, 0x0072b2) > 100);

            browser.find("#user").sendKeys("3");
            long ofUser = Lake.field(Lake.packets(printed), "user").stream()
                    .filter("3"::equals)
                    .count();
            assertThat(browser.texts(ROWS + " td:nth-child(3)"))
                    .hasSize((int) ofUser)
                    .containsOnly("3");
            browser.find(ROWS + ":nth-child(2) button").sendKeys(Keys.ENTER);
            browser.await(
                    "#chosen-title",
                    "User 3 at "
                            + browser.texts(ROWS + ":nth-child(2) td:nth-child(2)")
                                    .get(0));
            browser.find("#user").sendKeys(Keys.HOME);
            browser.find("#fate").sendKeys(Keys.ARROW_DOWN);
            assertThat(browser.texts(ROWS + " td:nth-child(4)"))
                    .contains("Decoded", "Rescued")
                    .doesNotContain("Failed");
            browser.find("#fate").sendKeys("Failed");
            assertThat(browser.texts(ROWS + " td:nth-child(5)")).isNotEmpty().doesNotContain("");
            assertThat(browser.await("#chosen-title", "failed").get(0)).startsWith("User 6");
            browser.photograph("report-failed");

            List<String> chosen = browser.texts("#chosen-title");
            browser.find("#later").sendKeys(Keys.SPACE);
            assertThat(browser.texts("#chosen-title")).isNotEqualTo(chosen);
            browser.find("#stage").sendKeys("+", Keys.ARROW_RIGHT);
            assertThatAReloadKeepsTheView(browser);
            browser.find("#stage").sendKeys("-");
            long bars = browser.pixels("#lanes", 0x0072b2);
            browser.find("#stage").sendKeys("++");
            assertThat(browser.pixels("#lanes", 0x0072b2)).isNotEqualTo(bars);
            assertThat(browser.run("return performance.getEntriesByType('resource').length"))
                    .isEqualTo(0L);
            assertThat(browser.errors()).isEmpty();
        }
    }

    private static void assertThatAReloadKeepsTheView(Browser browser) throws InterruptedException {
        String shown = "#chosen-title, " + ROWS;
        String picture = "return document.querySelector('#lanes canvas').toDataURL()";
        List<String> texts = browser.texts(shown);
        Object lanes = browser.run(picture);
        browser.reloadAt("outcome=failed");
        browser.await("body[data-ready]", "Otolith");
        assertThat(browser.texts(shown)).isEqualTo(texts);
        assertThat(browser.run(picture).equals(lanes)).as("the same lanes").isTrue();
    }

    @Test
    void itOpensAtAChannelWithPacketsMarksAToneAndListsUsersAsRanges() throws Exception {
        Tone pump = new Tone(new Tone.InBand(Range.only(0.25)), 15, 0, 3, 1, OptionalDouble.of(2));
        Scene scene = new Scene(Scenario.randomAccess(2, 0.2).withNoise(Noise.WHITE.withTones(pump)), 4, 1);
        Path file = folder.resolve("pier.wav");
        try (WavWriter wav = new WavWriter(file, scene.sampleRateHz(), 2)) {
            int samples = (int) scene.samples();
            wav.write(List.of(new float[samples], scene.signal(0).read(samples)));
        }
        try (Browser browser = new Browser()) {
            List<String> printed = open(browser, file, "--users", "1-90,101-189,200");
            assertThat(browser.texts("#remarks li").get(0)).contains("users 1 to 90, 101 to 189, 200, at up to");
            assertThat(browser.texts(ROWS)).isNotEmpty().hasSameSizeAs(printed);
            assertThat(browser.texts("#tone-legend")).hasSize(1);
            browser.photograph("report-tone");
            // From 1 s to 2 s of the 4 s, and 8 bins above the middle one of 41.
            double[] mark = browser.extentOf("#before", 0xff6ec7);
            assertThat(mark).containsExactly(new double[] {0.25, 0.5, 12.5 / 41, 12.5 / 41}, within(0.02));

            browser.find("#hydrophone").sendKeys(Keys.HOME);
            browser.await("#table .empty", "No packet and no candidate");
            browser.reloadAt("hydrophone=");
            browser.await("#table .empty", "No packet and no candidate");
            assertThat(browser.texts("#tone-legend")).isEmpty();
            assertThat(browser.errors()).isEmpty();
        }
    }

    @Test
    void aSenderThatIsTooFastIsNamedWithItsPackets() throws Exception {
        try (Browser browser = new Browser()) {
            Path config = Files.writeString(
                    folder.resolve("site.yaml"), "nodes: [{user: 7, name: \"" + Browser.MARKUP + "\"}]");
            open(browser, FaultySite.write(folder.resolve("site.wav"), 4, 1), "--config", config);
            assertThat(browser.texts("#figures div")).contains("4\npackets decoded", "4\ncandidates failed");
            List<String> failing = browser.texts("#link-table tbody tr:first-child td");
            assertThat(failing)
                    .startsWith("7", Browser.MARKUP, "0", "4", "100.0")
                    .contains("Too fast");
            assertThat(failing).last().asString().contains("--max-speed 5");
            assertThat(browser.texts("#link-table tbody tr:last-child td")).startsWith("1", "–", "4", "0", "0.0");

            browser.find("#link-table tbody button").sendKeys(Keys.ENTER);
            browser.await(ROWS + " td:nth-child(4)", Collections.nCopies(4, "Too fast")::equals);
            assertThat(browser.texts("#chosen-note").get(0)).startsWith("Too fast. Its sender moves");
            browser.photograph("report-too-fast");
            assertThat(browser.pixels("#caf", VIRIDIS_TOP)).isBetween(10L, 400L);
            assertThat(browser.errors()).isEmpty();
        }
    }

    @Test
    void namesAndPayloadsAreTextAndAClickChoosesAPacket() throws Exception {
        try (Browser browser = new Browser()) {
            Path file = folder.resolve("<!--<script>.wav");
            Outcome.of("transmit", "-o", file, "</script><b>bold", "blåbær").lines();
            open(browser, file, "--hydrophone", Browser.MARKUP);
            assertThat(browser.texts("#title")).containsExactly("<!--<script>.wav");
            assertThat(browser.find("#hydrophone option").getText()).isEqualTo(Browser.MARKUP);
            assertThat(browser.texts(ROWS + " td:last-child")).containsExactly("</script><b>bold", "blåbær");
            assertThat(browser.run("return document.querySelectorAll('img, td b').length"))
                    .isEqualTo(0L);
            browser.click("#before .u-over", 1.15 / 1.7, 0.5);
            browser.await(ROWS + "[aria-current]", "blåbær");
            browser.photograph("report-clean");
            assertThat(browser.errors()).isEmpty();
        }
    }

    @Test
    void aRecordingWithNoPacketSaysWhatToTry() throws Exception {
        try (Browser browser = new Browser()) {
            Outcome.of("simulate", "silence", "--seconds", 5, "-o", folder.resolve("quiet"))
                    .lines();
            open(browser, folder.resolve("quiet.wav"));
            assertThat(browser.texts("#remarks").get(0)).contains("--users");
            assertThat(browser.texts("#table .empty, #chosen"))
                    .containsExactly("No packet and no candidate was found here.");
            browser.photograph("report-empty");
            assertThat(browser.errors()).isEmpty();
        }
    }

    @Test
    void whatAnArrayDecodedTakesThePlaceOfItsFailure() throws Exception {
        try (Browser browser = new Browser()) {
            open(browser, Outcome.record(busyLakeWithAFaintUser(3), folder.resolve("array.wav")), "--array");
            browser.find("#hydrophone").sendKeys(Keys.END);
            browser.await(ROWS, "By the array");
            browser.find("#user").sendKeys("6");
            assertThat(browser.texts(ROWS)).hasSizeGreaterThan(5).noneMatch(row -> row.contains("Failed"));
            assertThat(browser.errors()).isEmpty();
        }
    }
}
