package org.otolith.it.browser;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.cli.support.Processes;

/** The nodes of {@code demo --watch}, from the water through the job to a browser. */
@Tag("slow")
@Timeout(300)
class DemoNodesIT {
    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private Path folder;

    @Test
    void oneNodeFallsSilentAndReturnsWithItsLossesCountedAndTheTagsSwim() throws Exception {
        try (Processes processes = new Processes(folder);
                Browser browser = new Browser()) {
            Processes.Child demo = processes.start(
                    Map.of("OTOLITH_NO_BUILD", "1", "OTOLITH_JAVA_OPTS", "-Djava.io.tmpdir=" + folder),
                    Processes.ROOT.resolve("otolith"),
                    "demo",
                    "--watch",
                    "--port",
                    0);
            String url = demo.await("http://")
                    .text()
                    .lines()
                    .filter(line -> line.startsWith("http://"))
                    .findFirst()
                    .orElseThrow();
            browser.open(url + "#view=nodes");
            browser.await("#node-chips", "Heard 9");
            browser.await("#node-chips button", List.of("Silent 1", "Heard 8")::equals);
            browser.photograph("console-demo-nodes");
            browser.find("#node-table tbody a").click();
            browser.await("#node-name", "fish-farm");
            browser.await("#node-state", "Heard");
            List<String> figures = browser.texts("#node-figures b");
            assertThat(Integer.parseInt(figures.get(3))).as("missed").isGreaterThan(20);
            assertThat(figures.get(1)).as("delivered").matches("\\d\\d?\\.\\d %");
            assertThat(browser.texts("#node-refusals li")).isEmpty();
            assertThat(browser.texts(".field h3 span")).startsWith("battery_v", "oxygen_mg_l", "ph", "temperature_c");
            browser.await("#link-table tbody tr", rows -> rows.size() > 1);
            browser.photograph("console-demo-node");
            assertThat(browser.pixels(".field", 0x0072b2)).isGreaterThan(100);

            browser.find("nav a[href$=map]").click();
            browser.await(
                    "#map-table tbody tr",
                    rows -> rows.stream()
                                    .filter(row -> row.matches("(?s)(pike|trout|perch).*\\s\\d{2,}"))
                                    .count()
                            == 3);
            assertThat(MapDrawing.of(browser).texts()).contains("north", "west", "dam-gauge");
            browser.photograph("console-demo-map");
            assertThat(browser.errors()).isEmpty();
        }
    }
}
