package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.cli.option.SiteFile;
import org.otolith.cli.plan.SitePlan;
import org.otolith.cli.study.SiteCsv;
import org.otolith.cli.support.Processes;
import org.otolith.engine.option.CsvTable;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Station;
import org.otolith.modem.waveform.Profile;

/** A site's scenario, from its file to the study's table and to decoded cards. */
class SiteCommandsTest {
    private static final String POND = """
            site:
              depth-m: 20
              hydrophones:
                - {name: h-1, east-m: 0, north-m: 0, depth-m: 5}
                - {name: h-2, east-m: 120, north-m: 0, depth-m: 6}
                - {name: h-3, east-m: 120, north-m: 90, depth-m: 4}
                - {name: h-4, east-m: 0, north-m: 90, depth-m: 7}
              beacons:
                - {name: b-1, east-m: 40, north-m: 60, depth-m: 15}
                - {name: b-2, east-m: 90, north-m: 30, depth-m: 16}
            layouts:
              tag: [{name: depth_m, type: uint16, scale: 0.01}]
              probe: [{name: kind, type: uint8, equals: 7}, {name: O2_mgl, type: uint16, scale: 0.01}]
            groups:
              beacons: {source-level-db: 130, interval: 3s}
              probes:
                places: probes.csv
                source-level-db: 130
                interval: 4s
                parts: 2
                spare: 1
                layout: probe
                values: {O2_mgl: [7, 9]}
              fish:
                count: 2
                east-m: [20, 100]
                north-m: [20, 70]
                depth-m: [3, 17]
                max-speed: 1
                source-level-db: 130
                interval: 3s
                copies: 2
                copies-within: 0.6s
                layout: tag
                depth-field: depth_m
            """;

    @TempDir
    private Path folder;

    private Path pond;

    @BeforeEach
    void writePond() throws IOException {
        pond = Files.writeString(folder.resolve("pond.yaml"), POND);
        Files.writeString(
                folder.resolve("probes.csv"), "Name;User;East m;North m;Depth m\nnear;2;60,5;45;10\nfar;;2500;45;10\n");
    }

    private Path variant(String name, String text) throws IOException {
        Path file = Files.createDirectories(folder.resolve("variants")).resolve(name + ".yaml");
        return Files.writeString(file, "based-on: ../pond.yaml\n" + text + "\n");
    }

    private static List<Map<String, String>> rows(Path table) {
        List<Map<String, String>> rows = new ArrayList<>();
        CsvTable.read(
                table, List.of(), row -> rows.add(row.columns().stream().collect(Collectors.toMap(c -> c, row::cell))));
        return rows;
    }

    private static List<JsonNode> decode(Path site, String what) throws IOException {
        List<JsonNode> records = new ArrayList<>();
        for (String line : Outcome.of(
                        "decode",
                        site.resolve("cards"),
                        "--config",
                        site.resolve("otolith.yaml"),
                        "--clocks",
                        site.resolve("truth/clocks.csv"),
                        what,
                        "--format",
                        "jsonl")
                .lines()) {
            records.add(new ObjectMapper().readTree(line));
        }
        return records;
    }

    @Test
    void theCardsDecodeToTheirTruthWithTheWrittenConfig() throws IOException {
        Path site = folder.resolve("site");
        assertThat(Outcome.of("simulate", pond, "--seconds", 12, "-o", site).lines())
                .isEmpty();
        List<Map<String, String>> truth = rows(site.resolve("truth/messages.csv"));
        assertThat(rows(site.resolve("truth/clocks.csv")))
                .filteredOn(row -> !row.get("hydrophone").equals("h-1"))
                .hasSize(6)
                .allSatisfy(row -> assertThat(row.get("own_time")).isNotEqualTo(row.get("true_time")));

        List<JsonNode> readings = decode(site, "--readings");
        assertThat(readings)
                .map(reading -> reading.get("data").asText())
                .doesNotHaveDuplicates()
                .isSubsetOf(truth.stream().map(row -> row.get("data")).toList())
                .containsAll(truth.stream()
                        .filter(row -> row.get("node").startsWith("fish")
                                && row.get("packets").equals("2"))
                        .map(row -> row.get("data"))
                        .toList());
        assertThat(readings)
                .filteredOn(reading -> reading.get("user").asInt() == 2)
                .isNotEmpty()
                .allSatisfy(reading ->
                        assertThat(reading.at("/values/O2_mgl").asDouble()).isBetween(7.0, 9.0));

        assertThat(decode(site, "--positions"))
                .filteredOn(position -> position.get("node").asText().startsWith("fish"))
                .hasSizeGreaterThan(3)
                .allSatisfy(position -> assertThat(truth).anySatisfy(row -> {
                    assertThat(row).containsEntry("node", position.get("node").asText());
                    assertThat(Duration.between(
                                            Instant.parse(row.get("time")),
                                            Instant.parse(position.get("time").asText()))
                                    .toMillis())
                            .isBetween(-5L, 605L);
                    for (String axis : List.of("east_m", "north_m", "depth_m")) {
                        assertThat(position.get(axis).asDouble())
                                .isCloseTo(Double.parseDouble(row.get(axis)), within(0.8));
                    }
                }));
        Outcome.of("simulate", pond, "-o", site).assertRefused(2, "is not empty");
    }

    @Test
    void theStudyNamesTheWorstNodeAndShowsWhatAVariantChanges() throws IOException {
        Path mended = variant("mended", """
                site:
                  hydrophones:
                    - {name: h-5, east-m: 2400, north-m: 0, depth-m: 5}
                    - {name: h-1, within-m: 3}
                    - {name: h-2, within-m: 3}
                    - {name: h-3, within-m: 3}
                    - {name: h-4, within-m: 3}
                  beacons: [{name: b-1, within-m: 3}, {name: b-2, within-m: 3}]
                groups:
                  fish: {source-level-db: 133, efficiency: 0.1}""");
        Path out = folder.resolve("out");
        String table = String.join(
                "\n",
                Outcome.of("evaluate", "site", "--scenario", pond, "--scenario", mended, "--packets", 16, "-o", out)
                        .lines());

        // 130 dB is 83 µW. Two copies of 0.1 s at 25 % take 0.067 mJ.
        assertThat(table.replaceAll(" +", " "))
                .contains("| worst node | far |", "| packets at h-5 | | ", "0.1 to 3 m")
                .contains("| 0.067 mJ, 1.9 J a day at 25 % | 0.33 mJ, 9.6 J a day at 10 % |")
                .containsPattern("worst node: lost \\| (\\d+) of \\1: faint \\1 \\| 0 of ")
                .containsPattern("group fish: delivered \\| 100 \\(");
        Matcher errorsM = Pattern.compile("fish: median error \\(m\\) +\\| ([\\d.]+) +\\| ([\\d.]+)")
                .matcher(table);
        assertThat(errorsM.find()).as(table).isTrue();
        assertThat(Double.parseDouble(errorsM.group(1))).isLessThan(0.2);
        assertThat(Double.parseDouble(errorsM.group(2))).isGreaterThan(0.2);
        assertThat(rows(out.resolve("site.csv")))
                .hasSize(12)
                .filteredOn(row -> row.get("node").equals("far"))
                .map(row -> row.get("site") + " " + row.get("delivered_percent"))
                .containsExactly("pond 0", "mended 100");
        assertThatNoException().isThrownBy(() -> SiteCsv.requireReplaceable(out.resolve("site.csv")));
    }

    @Test
    void aVariantKeepsWhatItDoesNotName() throws IOException {
        SitePlan plan = SiteFile.read(
                variant("more", "site: {hydrophones: [{name: h-2, depth-m: 9}]}\ngroups: {fish: {count: 3}}")
                        .toString(),
                Profile.DEFAULT,
                1);
        assertThat(plan.site().hydrophones())
                .hasSize(4)
                .element(1)
                .extracting(Station::place)
                .isEqualTo(new Place(120, 0, 9));
        assertThat(plan.nodes().all())
                .map(node -> node.user() + " " + node.name())
                .containsExactly("1 b-1", "3 b-2", "2 near", "4 far", "5 fish-1", "6 fish-2", "7 fish-3");
        assertThat(plan.groups().get(1).members().get(0).home()).contains(new Place(60.5, 45, 10));
        assertThat(plan.config()).contains("{name: h-2, east-m: 120, north-m: 0, depth-m: 9}", "O2_mgl");
    }

    @Test
    void theExamplesAreTheFarmOfTheGuides() {
        SitePlan plan =
                SiteFile.read(Processes.ROOT.resolve("examples/farm-quiet.yaml").toString(), Profile.DEFAULT, 1);
        assertThat(plan.site().hydrophones()).hasSize(7);
        assertThat(plan.groups()).map(group -> group.members().size()).containsExactly(3, 30, 150);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            interval: 5s | move this key into the groups
            users: 5 | follows from the site
            wind-mps: 30 | wind-mps
            groups: {fish: {depth-m: [3, 21]}} | line 2: depth-m: the value
            groups: {fish: {count: 1020}} | over 1022 nodes
            groups: {fish: {count: 900}} | too short for 900 users
            groups: {fish: {east-m: [0, 30000]}} | the limit is 10000 m
            groups: {fish: {efficiency: 25}} | efficiency
            groups: {fish: {max-speed: -1}} | max-speed
            groups: {fish: {copies: 9}} | do not fit within
            groups: {fish: {layout: tags}} | no known layout
            groups: {fish: {values: {depth_m: 3}}} | needs a layout with fields
            groups: {fishes: {interval: 5s}} | give the group 'fishes' its places
            groups: {probes: {count: 5}} | 'probes' has places
            groups: {probes: {values: {O2_mgl: [7, 900]}}} | between 0.00 and 655.35
            groups: {probes: {values: {oxygen: 7}}} | the nearest is 'o2-mgl'
            groups: {probes: {places: none.csv}} | none.csv is not a file
            groups: {more: {places: [{name: b-1, east-m: 0, north-m: 0, depth-m: 5}]}} | two nodes are named 'b-1'
            groups: {probes: {places: [{name: p, east-m: 0, north-m: 0, depth-m: 5}]}} | a list cannot be added
            groups: {more: {places: [{name: p, east-m: 0, north-m: 0, depth-m: 25}]}} | deeper than the water
            groups: {beacons: {max-speed: 1}} | have their places in the site
            layouts: {tag: [{name: x, type: uint64, count: 3}]} | has 208 bits, and a message holds 184
            site: {hydrophones: [{name: ../h, east-m: 0, north-m: 9, depth-m: 5}]} | cannot carry the hydrophone's name
            """)
    void aBadValueIsNamedAndNothingIsWritten(String text, String words) throws IOException {
        Outcome.of("simulate", variant("bad", text), "-o", folder.resolve("site"))
                .assertRefused(2, words);
        assertThat(folder.resolve("site")).doesNotExist();
    }

    @Test
    void aPlaceWithAThousandsPointIsRefused() throws IOException {
        Files.writeString(folder.resolve("probes.csv"), "name;east_m;north_m;depth_m\nfar;1.350;45;10\n");
        Outcome.of("evaluate", "site", "--scenario", pond).assertRefused(2, "line 2: east_m is '1.350'");
    }

    @Test
    void theStudyKeepsATableOfPlacesWithTheNameOfItsOwn() throws IOException {
        Path places = Files.copy(folder.resolve("probes.csv"), folder.resolve("site.csv"));
        Path site = variant("site", "groups: {probes: {places: ../site.csv}}");
        Outcome.of("evaluate", "site", "--scenario", site, "--packets", 1, "-o", folder)
                .assertRefused(2, "site.csv is not a result");
        assertThat(places).hasSameTextualContentAs(folder.resolve("probes.csv"));
    }

    @Test
    void aSiteAndTheOtherStudiesDoNotMix() throws IOException {
        Outcome.of("evaluate", "range", "--scenario", pond).assertRefused(2, "only 'evaluate site' and 'simulate'");
        Outcome.of("evaluate", "site", "--scenario", "coast").assertRefused(2, "not a scenario with a site");
        Outcome.of("evaluate", "site").assertRefused(2, "needs a site's file");
        Path loop = Files.writeString(folder.resolve("loop.yaml"), "based-on: loop.yaml");
        Outcome.of("simulate", loop).assertRefused(2, "in a circle");
    }
}
