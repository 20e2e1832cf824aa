package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.cli.support.Lake;
import org.otolith.cli.support.TaggedSite;
import org.otolith.engine.site.Place;

class DecodePositionsTest {
    private static final int SECONDS = 9;

    @TempDir
    private static Path folder;

    private static Path config;

    @BeforeAll
    static void record() throws IOException {
        config = TaggedSite.write(folder, SECONDS);
    }

    private static Outcome decode(Object... options) {
        return Outcome.of(
                Stream.concat(Stream.of("decode", folder.resolve("cards"), "--format", "jsonl"), Stream.of(options))
                        .toArray());
    }

    @Test
    void eachReadingGetsItsPlaceByTheFirstPathsAndTheBeaconsClocks() {
        Outcome outcome = decode("--config", config, "--positions");
        List<JsonNode> positions = Lake.packets(outcome.lines());

        assertThat(Lake.field(positions, "id"))
                .hasSize(TaggedSite.messages(SECONDS))
                .containsExactlyInAnyOrderElementsOf(Lake.field(
                        Lake.packets(decode("--config", config, "--readings").lines()), "id"));
        for (JsonNode position : positions) {
            double sentS = Duration.between(
                                    TaggedSite.START,
                                    Instant.parse(position.path("time").asText()))
                            .toNanos()
                    / 1e9;
            Place found = new Place(
                    position.path("east_m").asDouble(),
                    position.path("north_m").asDouble(),
                    position.path("depth_m").asDouble());
            assertThat(found.distanceM(TaggedSite.placeOf(position.path("user").asInt(), sentS)))
                    .as("%s", position)
                    .isLessThan(0.1);
            assertThat(Math.IEEEremainder(sentS - 0.5, 0.3)).isCloseTo(0, within(0.001));
        }
        assertThat(outcome.err())
                .containsPattern("Positions: 25 of 25 messages. The speed of sound fits as 14(79|80)\\.");
    }

    @Test
    @Tag("slow")
    void anArraysReceptionsCountToo() throws IOException {
        Path faint = Files.createDirectories(folder.resolve("faint"));
        Path arrayed = TaggedSite.write(faint, SECONDS, 0.0025f);
        Supplier<Long> used = () -> Lake.packets(Outcome.of(
                                "decode",
                                faint.resolve("cards"),
                                "--config",
                                arrayed,
                                "--positions",
                                "--format",
                                "jsonl")
                        .lines())
                .stream()
                .filter(position -> position.path("hydrophones").toString().contains("h3"))
                .count();
        long alone = used.get();
        Files.writeString(
                arrayed, "arrays: {all: {hydrophones: [h0, h3], max-delay: 200ms}}\n", StandardOpenOption.APPEND);

        assertThat(used.get()).isGreaterThan(alone + 10);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            (?s)site:.*(?=layouts)    | ''                    | Positions need a site
            (?s)nodes:.*              | ''                    | Positions need nodes
            name: node-1}             | name: other}          | The beacon 'node-1' is not among the nodes
            depth-field: depth        | depth-field: deep     | line 17: depth-field is 'deep'
            depth-m: 20               | depth-m: 10           | is deeper than the water
            name: h1                  | name: h0              | is listed twice
            '(?m)^.*name: h[12].*$'   | ''                    | the site has 2 hydrophones
            'east-m: 0.0, north-m'    | 'latitude: 6, longitude' | line 4: a place in degrees needs the site's origin
            east-m: 120.0             | east-m: 520000        | is over 100 km from
            ', east-m: 120.0'         | ''                    | line 5: 'east-m' is missing
            """)
    void aWrongSiteIsRefused(String pattern, String replacement, String words) throws IOException {
        Path wrong = Files.createTempFile(folder, "wrong", ".yaml");
        Files.writeString(wrong, Files.readString(config).replaceAll(pattern.replace("}", "\\}"), replacement));
        assertThat(decode("--config", wrong, "--positions"))
                .returns(2, Outcome::status)
                .extracting(Outcome::err)
                .asString()
                .contains(words);
    }
}
