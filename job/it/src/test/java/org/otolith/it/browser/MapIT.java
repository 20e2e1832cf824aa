package org.otolith.it.browser;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;
import org.openqa.selenium.interactions.WheelInput;
import org.otolith.cli.Outcome;
import org.otolith.cli.demo.DemoLake;
import org.otolith.cli.demo.DemoNetwork;
import org.otolith.cli.support.Lake;
import org.otolith.console.NodeRecords;
import org.otolith.console.report.Report;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Site;
import org.otolith.engine.site.SoundSpeed;
import org.otolith.engine.site.Station;
import org.otolith.it.browser.MapDrawing.Circle;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;
import org.otolith.recording.format.WavWriter;
import org.otolith.schemas.Position;
import org.otolith.sim.Scene;

/** The map that both pages share, in a report with known positions on a UTM grid. */
@Timeout(200)
@Tag("slow")
class MapIT {
    private static final double EAST_M = 512_000;
    private static final double NORTH_M = 6_712_000;
    private static final String BACKWARDS = "<b>quay</b>\u202e";

    /** A square of 400 m. */
    static final Site SITE = new Site(
            null,
            SoundSpeed.DEFAULT,
            30,
            List.of(
                    station("pier", 0, 0),
                    station("buoy", 400, 0),
                    station(BACKWARDS, 0, 400),
                    station("reef", 400, 400)),
            List.of(station("beacon-1", 120, 300)));

    @TempDir
    private Path folder;

    private Browser browser;

    private static Station station(String name, double eastM, double northM) {
        return new Station(name, new Place(EAST_M + eastM, NORTH_M + northM, 10), Station.DEFAULT_WITHIN_M);
    }

    /** A node's message of this number, at metres from the pier. Messages are 10 s apart. */
    static Position at(String node, int number, double eastM, double northM, double errorM) {
        Instant time = Instant.parse("2026-03-01T12:00:00Z").plusSeconds(10L * number);
        return NodeRecords.position(node, time, EAST_M + eastM, NORTH_M + northM, errorM);
    }

    @BeforeEach
    void start() throws InterruptedException {
        browser = new Browser();
    }

    @AfterEach
    void close() {
        if (browser != null) {
            try (Browser closing = browser) {
                assertThat(closing.errors()).isEmpty();
                assertThat(closing.run("return performance.getEntriesByType('resource').length"))
                        .isEqualTo(0L);
            }
        }
    }

    private void open(List<Position> positions) throws IOException, InterruptedException {
        Report report = new Report(ReceiverSettings.of(ReceiverKind.JOINT));
        report.mapSite(SITE);
        positions.forEach(report::add);
        Path page = Files.write(folder.resolve("map.html"), report.render(new Report.Summary(1, 60, List.of())));
        browser.open(page.toUri().toString());
        browser.await("body[data-ready]", "Otolith");
    }

    /** One swims east in steps of 10 m, and is not heard for a while. The other ends at (300, 300). */
    private static List<Position> twoFish() {
        List<Position> positions = new ArrayList<>();
        for (int n = 0; n < 10; n++) {
            positions.add(at(Browser.MARKUP, n, 50 + 10 * n, 100, 3));
            positions.add(at(Browser.MARKUP, 40 + n, 250 + 10 * n, 100, 3));
            positions.add(at("cod", n, 300, 210 + 10 * n, n == 9 ? 25 : 3));
        }
        return positions;
    }

    @Test
    void placesAndErrorsAreDrawnToOneScaleAndNamesStayText() throws Exception {
        open(twoFish());
        browser.photograph("report-map");
        for (int width : List.of(390, 1280)) {
            browser.resize(width, 800);
            MapDrawing map = MapDrawing.of(browser);
            double scale = map.pixelsPerM();
            Circle pier = map.hydrophones().get(0);

            assertThat(map.hydrophones()).hasSize(4);
            assertThat(map.hydrophones().get(1).x() - pier.x()).isCloseTo(400 * scale, within(0.01));
            assertThat(pier.y() - map.hydrophones().get(2).y()).isCloseTo(400 * scale, within(0.01));
            assertThat(map.circles()).anySatisfy(error -> {
                assertThat(error.x()).isCloseTo(pier.x() + 300 * scale, within(0.01));
                assertThat(error.y()).isCloseTo(pier.y() - 300 * scale, within(0.01));
                assertThat(error.radius()).isCloseTo(25 * scale, within(0.01));
            });
            assertThat(map.lines())
                    .as("no line crosses the gap")
                    .hasSize(27)
                    .allSatisfy(length -> assertThat(length).isCloseTo(10 * scale, within(0.01)));
            assertThat(map.texts())
                    .contains("N", "pier", "beacon-1", "cod", "<b>quay</b>\\u202e", "512200 E", "6712200 N")
                    .anyMatch(text -> text.startsWith("<img src=x"));
        }
        assertThat(browser.texts("#map-table tbody tr:first-child td"))
                .containsExactly(
                        Browser.MARKUP, "2026-03-01 12:08:10.0", "512340.00", "6712100.00", "3.3", "3.00", "3", "20");
        assertThat(browser.run("return document.querySelectorAll('#map img, #map b').length"))
                .isEqualTo(0L);
        assertThat(browser.texts("#map-note")).isEmpty();
    }

    @Test
    void keysTheMouseAndFingersMoveItAndChooseANode() throws Exception {
        open(twoFish());
        MapDrawing all = MapDrawing.of(browser);
        double scale = all.pixelsPerM();
        Circle pier = all.hydrophones().get(0);

        browser.find("#map-stage").sendKeys("-");
        Circle farther = MapDrawing.of(browser).hydrophones().get(0);
        assertThat(MapDrawing.of(browser).pixelsPerM()).isCloseTo(scale / 2, within(1e-6));
        browser.find("#map-stage").sendKeys(Keys.ARROW_LEFT, Keys.ARROW_DOWN);
        Circle moved = MapDrawing.of(browser).hydrophones().get(0);
        assertThat(moved.x()).isGreaterThan(farther.x());
        assertThat(moved.y()).isLessThan(farther.y());
        browser.find("#map-stage").sendKeys("0");
        all = MapDrawing.of(browser);
        assertThat(all.hydrophones().get(0)).isEqualTo(pier);

        int codX = (int) (all.left() + pier.x() + 300 * scale);
        int codY = (int) (all.top() + pier.y() - 300 * scale);
        browser.actions().moveToLocation(codX, codY).click().perform();
        browser.await("#map-tip", "cod: 2026-03-01 12:01:30.0, depth 3.3 m, error 25.00 m");
        assertThat(browser.texts("#map-name, #map-facts dd"))
                .containsExactly("cod", "2026-03-01 12:01:30.0", "512300.00", "6712300.00", "3.3", "25.00", "3");
        browser.actions().clickAndHold().moveByOffset(60, -20).release().perform();
        moved = MapDrawing.of(browser).hydrophones().get(0);
        assertThat(moved.x()).isCloseTo(pier.x() + 60, within(0.01));
        assertThat(moved.y()).isCloseTo(pier.y() - 20, within(0.01));
        browser.actions()
                .scrollFromOrigin(WheelInput.ScrollOrigin.fromViewport(codX, codY), 0, -300)
                .perform();
        assertThat(MapDrawing.of(browser).pixelsPerM()).isGreaterThan(1.2 * scale);
        assertThat(browser.texts("#map-name")).containsExactly("cod");
        browser.find("#map-stage").sendKeys("0", Keys.ESCAPE);
        assertThat(browser.texts("#map-name")).isEmpty();

        browser.resize(390, 1200);
        all = MapDrawing.of(browser);
        scale = all.pixelsPerM();
        double x = all.left() + all.hydrophones().get(0).x() + 340 * scale;
        double y = all.top() + all.hydrophones().get(0).y() - 100 * scale;
        browser.touch(List.of(List.of(x, y)));
        browser.await("#map-name", Browser.MARKUP);
        scale = MapDrawing.of(browser).pixelsPerM();
        browser.touch(List.of(List.of(170.0, y, 210.0, y), List.of(150.0, y, 230.0, y), List.of(130.0, y, 250.0, y)));
        assertThat(MapDrawing.of(browser).pixelsPerM()).isCloseTo(3 * scale, within(0.01));
        browser.photograph("report-map-chosen");
    }

    @Test
    void theTimeAndTheTrailChooseWhatIsDrawn() throws Exception {
        open(twoFish());
        browser.find("#map-trail").sendKeys("1 minute");
        assertThat(browser.texts("#map-table td:last-child")).containsExactly("7", "0");
        assertThat(MapDrawing.of(browser).lines()).hasSize(6);

        browser.find("#map-until").sendKeys(Keys.HOME);
        assertThat(browser.texts("#map-moment")).containsExactly("2026-03-01 12:00:00 UTC");
        assertThat(browser.texts("#map-table td:nth-child(4)")).containsExactly("6712100.00", "6712210.00");

        browser.find("#map-filter").sendKeys("o");
        browser.find("#map-table tbody tr:last-child button").sendKeys(Keys.ENTER);
        browser.find("#map-stage").sendKeys("-", Keys.ARROW_LEFT);
        List<String> shown = browser.texts("#map-moment, #map-name, #map-table td");
        Circle pier = MapDrawing.of(browser).hydrophones().get(0);
        browser.reloadAt("map-at=");
        browser.await("#map-moment, #map-name, #map-table td", shown::equals);
        assertThat(browser.find("#map-filter").getDomProperty("value")).isEqualTo("o");
        assertThat(browser.find("#map-trail").getDomProperty("value")).isEqualTo("60");
        assertThat(MapDrawing.of(browser).hydrophones().get(0).x()).isCloseTo(pier.x(), within(0.01));
    }

    @Test
    void aHundredNodesAreThinnedAndOneIsFoundByItsName() throws Exception {
        SplittableRandom random = new SplittableRandom(1);
        List<Position> positions = new ArrayList<>();
        for (int fish = 1; fish <= 100; fish++) {
            double eastM = random.nextDouble(400);
            double northM = random.nextDouble(400);
            double heading = 0;
            for (int n = 0; n < 1000; n++) {
                heading += 0.6 * random.nextGaussian();
                eastM += 0.5 * Math.sin(heading);
                northM += 0.5 * Math.cos(heading);
                positions.add(at("fish-" + fish, n, eastM, northM, random.nextDouble(0.3, 3)));
            }
        }
        open(positions);
        assertThat(browser.texts("#map-note").get(0)).contains("thinned", "of 100,000 positions");
        assertThat(browser.texts("#map-count")).containsExactly("100 nodes");
        browser.photograph("report-map-hundred");
        assertThat(MapDrawing.of(browser).texts()).contains("pier", "buoy", "reef");

        browser.find("#map-filter").sendKeys("FISH-4");
        assertThat(browser.texts("#map-count, #map-name")).containsExactly("11 of 100 nodes", "fish-4");
        assertThat(browser.texts("#map-facts dd")).startsWith("2026-03-01 14:46:30.0");
        browser.find("#map-table tbody tr:last-child button").sendKeys(Keys.ENTER);
        browser.await("#map-name", "fish-49");
        browser.find("#map-filter").sendKeys("x");
        browser.await("#map-table", "No node matches.");
    }

    @Test
    void decodeDrawsThePositionsThatItPrints() throws Exception {
        DemoNetwork network = new DemoNetwork(Profile.DEFAULT, 1);
        Scene scene = new DemoLake(network, 8, 1).scene().only(arrival -> arrival.user() == 7);
        Path card = Files.createDirectory(folder.resolve("card"));
        StringBuilder config =
                new StringBuilder("nodes: [{user: 7, name: pike}]\nsite:\n  depth-m: 7\n  hydrophones:\n");
        List<Station> hydrophones = network.site(List.of()).hydrophones();
        for (int h = 0; h < hydrophones.size(); h++) {
            String name = hydrophones.get(h).name();
            Place place = hydrophones.get(h).place();
            config.append("    - {name: %s, east-m: %s, north-m: %s, depth-m: %s}\n"
                    .formatted(name, place.eastM(), place.northM(), place.depthM()));
            try (WavWriter wav = new WavWriter(card.resolve(name + "_20260301_120000.wav"), scene.sampleRateHz(), 1)) {
                wav.write(List.of(scene.signal(h).read((int) scene.samples())));
            }
        }
        Path site = Files.writeString(folder.resolve("site.yaml"), config);
        Path page = folder.resolve("report.html");
        List<String> printed = Outcome.of(
                        "decode", card, "--config", site, "--positions", "--format=jsonl", "--report", page)
                .lines();

        browser.open(page.toUri().toString());
        browser.await("body[data-ready]", "Otolith");
        List<String> row = browser.texts("#map-table td");
        assertThat(row).startsWith("pike").endsWith("4", String.valueOf(printed.size()));
        assertThat(row.get(4)).startsWith("about ");
        assertThat(Double.parseDouble(row.get(2).replace('−', '-')))
                .isCloseTo(
                        Lake.packets(printed)
                                .get(printed.size() - 1)
                                .path("east_m")
                                .asDouble(),
                        within(0.006));
        browser.photograph("report-map-decoded");
    }

    @Test
    void aSiteWithNoPositionStillHasItsMap() throws Exception {
        open(List.of());
        browser.await("#map-table", "No message got a position.");
        assertThat(MapDrawing.of(browser).hydrophones()).hasSize(4);
    }
}
