package org.otolith.it.manual;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.cli.support.Processes;
import org.otolith.it.database.Postgres;
import org.otolith.it.database.Recipe;

/** Each guide's own commands, as a new user would type them. */
@Tag("slow")
@Timeout(400)
class GuidesIT {
    private static final String PAYLOAD = "\\b[0-9a-f]{46}\\b";
    private static final int STATUS_AFTER_SIGTERM = 143;

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private Path folder;

    @Test
    void aCardBecomesATableAndAReport() throws Exception {
        try (Guide guide = new Guide("card.md", folder, Map.of())) {
            guide.run();
            assertThat(guide.run()).contains("2026-03-01T11:00:00.000Z", "gap of 590.000 s");
            guide.run();
            guide.assertFollowed();
        }
        List<String> sent =
                payloads(read("card/pier_20260301_120000.truth.jsonl") + read("card/pier_20260301_121000.truth.jsonl"));
        String table = read("packets.csv");
        assertThat(table.lines().findFirst().orElseThrow().split(","))
                .contains("time", "user", "payload", "file", "file_offset_s");
        assertThat(payloads(table)).doesNotHaveDuplicates().isSubsetOf(sent).hasSizeGreaterThan(sent.size() * 9 / 10);
        assertThat(table).contains(",2026-03-01T11:00:0", ",2026-03-01T11:10:0");
        assertThat(folder.resolve("card.html")).isNotEmptyFile();
    }

    @Test
    void cardsBecomeTracks() throws Exception {
        try (Guide guide = new Guide("tracks.md", folder, Map.of())) {
            // Every node sends once in that time.
            guide.start(guide.next().replace("--seconds 120", "--seconds 36")).succeeds();
            assertThat(guide.run()).contains("Recorder buoy-a", "Recorder buoy-f");
            assertThat(read("farm/otolith.yaml").lines())
                    .containsAll(guide.file("yaml").lines().toList());
            guide.run();
            guide.run();
            assertThat(guide.run()).contains("(outfall) failed at buoy-");
            guide.run();
            guide.assertFollowed();
        }
        long sent = read("farm/truth/messages.csv")
                .lines()
                .filter(row -> row.contains(",tags-"))
                .count();
        assertThat(read("tracks.csv")
                        .lines()
                        .filter(row -> row.contains(",tags-"))
                        .count())
                .isBetween(sent * 9 / 10, sent);
        assertThat(read("readings.csv")).contains("oxygen_mg_l", ",pen-1,").doesNotContain("outfall");
        assertThat(read("tracks.html")).contains("tags-150");
        assertThat(read("tracks.geojson")).contains("FeatureCollection", "tags-150");
    }

    @Test
    void aFirstPacketIsCheckedAndItsRangeTested() throws Exception {
        Processes.needs("make", "make", "--version");
        Processes.needs("a C compiler", "cc", "-E", "-include", "stdio.h", "-xc", "/dev/null");
        try (Guide guide = new Guide("first-packet.md", folder, Map.of())) {
            guide.run();
            assertThat(guide.next()).as("needs a sound card").contains("heard.wav & aplay first.wav");
            Files.copy(folder.resolve("first.wav"), folder.resolve("heard.wav"));
            assertThat(guide.run()).contains("Good.", "hello, lake");
            guide.run();
            assertThat(guide.run()).containsPattern(" 7 yes .* Good\\.");
            assertThat(guide.run())
                    .containsPattern("range +1 - +\\d\\d +0 ")
                    .containsPattern("range +4 - +\\d+ +\\d+ .* faint ");
            guide.assertFollowed();
        }
    }

    @Test
    void aPlanShowsTheWorstNodeAndTheLimitOfDistance() throws Exception {
        try (Guide guide = new Guide("network.md", folder, Map.of())) {
            guide.run();
            guide.start(guide.next().strip() + " --packets 200\n").succeeds();
            assertThat(guide.start(guide.next().strip() + " --packets 20\n").succeeds())
                    .containsPattern("worst node +\\| outfall +\\| ")
                    .contains("packets at buoy-g");
            assertThat(folder.resolve("evaluation/site-delivery.png")).isNotEmptyFile();
            assertThat(folder.resolve("evaluation/site-error.png")).isNotEmptyFile();
            String range = guide.run();
            assertThat(percentLost(range, "500 m")).isLessThan(5);
            assertThat(percentLost(range, "1400 m")).isGreaterThan(15);
            String crowded = guide.run();
            assertThat(percentLost(crowded, "500 m")).isBetween(1.0, 10.0);
            assertThat(crowded).contains("More is lost at 200 m");
            guide.assertFollowed();
        }
    }

    @Test
    void eachMessageBecomesOneRowThoughTheCopyIsStartedAgain() throws Exception {
        Processes.needs("psql", "psql", "--version");
        Processes.needs("make", "make", "--version");
        Processes.needs("a C compiler", "cc", "-E", "-include", "stdio.h", "-xc", "/dev/null");
        try (Postgres database = new Postgres(folder);
                Guide guide = new Guide("database.md", folder, database.environment())) {
            Processes.Child job = guide.start(guide.next()).await("Running");
            String connect = guide.next();
            Processes.Child copy = guide.start(connect).await("Waiting for records");
            guide.run();
            String sealed = guide.next();
            guide.start(sealed).succeeds();
            String query = guide.next();
            guide.repeat(query, rows -> rows.contains("(2 rows)"), job, copy);
            guide.assertFollowed();

            Guide.stop(copy);
            guide.start(sealed.replace("--counter 1", "--counter 2").replace("buoy", "\"the bay's \\\\ :buoy\""))
                    .succeeds();
            Processes.Child again = guide.start(connect.substring(connect.indexOf('\n') + 1));
            guide.repeat(query, rows -> rows.contains("(3 rows)"), job, again);
            assertThat(database.run("SELECT node, counter, values, hydrophones ->> 0 FROM readings ORDER BY time"))
                    .containsExactly(
                            "harbour-gauge|NULL|{\"flooded\": 1, \"level_m\": 1.5}|pier",
                            "north-mooring|1|{\"battery_v\": 3.6, \"temperature_c\": 8.12}|buoy",
                            "north-mooring|2|{\"battery_v\": 3.6, \"temperature_c\": 8.12}|the bay's \\ :buoy");
            assertThat(again.text()).doesNotContain("ERROR");
            assertThat(database.run(Recipe.statements("query.sql"))).hasSize(2);
        }
    }

    @Test
    void anInstalledJobGoesOnUnderItsUnitsCommands() throws Exception {
        Path archive = Processes.BUILT.resolve("otolith-" + System.getProperty("otolith.version") + ".tar.gz");
        Processes.needs("the archive, which -Dquick leaves out", "tar", "-tzf", archive.toString());
        Processes.needs("curl", "curl", "--version");
        try (Guide guide = new Guide("production.md", folder, Map.of())) {
            guide.run();
            Processes.Child job = guide.start(guide.next()).await("Running");
            Processes.Child feed = guide.start(guide.next()).await("Following");
            String record = guide.next();
            guide.start(record).succeeds();
            String check = guide.next();
            List<String> first = payloads(read("site/incoming/pier_20260301_120000.truth.jsonl"));
            Pattern counted = Pattern.compile("otolith_packets\\{.*} " + first.size() + "\\.0");
            guide.repeat(
                    check,
                    shown -> payloads(shown).containsAll(first)
                            && counted.matcher(shown).find(),
                    job,
                    feed);
            assertThat(List.of(Guide.stop(feed), Guide.stop(job))).containsOnly(STATUS_AFTER_SIGTERM);
            assertThat(folder.resolve("site/data/checkpoints")).isNotEmptyDirectory();

            assertThat(guide.next()).contains("~/opt/otolith/examples/systemd/otolith{,-feed}.service");
            guide.assertFollowed();
            guide.start(record.replace("_120000", "_121000 --seed 2")).succeeds();
            job = guide.start(commandOf("otolith.service"))
                    .await("Going on from checkpoint")
                    .await("Running");
            feed = guide.start(commandOf("otolith-feed.service"));
            List<String> second = payloads(read("site/incoming/pier_20260301_121000.truth.jsonl"));
            assertThat(payloads(guide.repeat(check, shown -> payloads(shown).containsAll(second), job, feed)))
                    .containsAll(first)
                    .hasSize(first.size() + second.size());
        }
    }

    @Test
    void aSeasonGivesEachMessageOnceAcrossAReplacedUnitAndACard() throws Exception {
        try (Guide guide = new Guide("season.md", folder, Map.of())) {
            guide.run();
            String run = guide.next();
            Processes.Child job = guide.start(run).await("Running");
            guide.run();
            String readings = guide.next();
            guide.repeat(readings, shown -> shown.contains("o2_mgl=7.9"), job);
            guide.run();
            guide.repeat(guide.next(), shown -> shown.contains(" silent ") && shown.contains(" too-fast "), job);

            guide.run();
            assertThat(Guide.stop(job)).isEqualTo(STATUS_AFTER_SIGTERM);
            job = guide.start(run).await("Running");
            guide.run();
            guide.repeat(readings, shown -> shown.contains("o2_mgl=7.4"), job);

            guide.run();
            guide.run();
            assertThat(guide.repeat(guide.next(), shown -> shown.contains("o2_mgl=7.7"), job)
                            .lines()
                            .filter(row -> row.startsWith("north-cage ")))
                    .allMatch(row -> row.contains(" 2026-"))
                    .map(row -> row.substring(row.indexOf('=') + 1))
                    .containsExactlyInAnyOrder("8.2", "8.1", "8", "7.9", "7.8", "7.7", "7.4");
            guide.assertFollowed();
        }
    }

    private String commandOf(String unit) throws IOException {
        String text = read("opt/otolith/examples/systemd/" + unit);
        assertThat(text).contains("SuccessExitStatus=" + STATUS_AFTER_SIGTERM);
        return text.replaceFirst("(?s).*\nExecStart=([^\n]*).*", "$1").replace("%h", "~");
    }

    private String read(String file) throws IOException {
        return Files.readString(folder.resolve(file));
    }

    private static List<String> payloads(String text) {
        return Pattern.compile(PAYLOAD)
                .matcher(text)
                .results()
                .map(payload -> payload.group())
                .toList();
    }

    private static double percentLost(String table, String row) {
        Matcher cell = Pattern.compile("\\| " + row + " +\\| ([\\d.]+) ").matcher(table);
        assertThat(cell.find()).as(table).isTrue();
        return Double.parseDouble(cell.group(1));
    }
}
