package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.cli.support.ArrivalFiles;
import org.otolith.cli.support.Lake;
import org.otolith.engine.position.MadeUpSite;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Site;
import org.otolith.engine.site.SoundSpeed;
import org.otolith.engine.site.Station;
import org.otolith.modem.Modem;
import org.otolith.recording.format.WavWriter;

/** {@code locate}, {@code decode --arrivals} and the formats of positions, on the recordings of a small pond. */
class LocateCommandTest {
    private static final int RATE_HZ = 96_000;
    private static final int ROUNDS = 6;
    private static final Place FISH = new Place(21, 34, 4);
    private static final Site POND = new Site(
            null,
            SoundSpeed.DEFAULT,
            10,
            List.of(
                    new Station("a", new Place(0, 0, 2), 0.1),
                    new Station("b", new Place(60, 0, 3), 0.1),
                    new Station("c", new Place(0, 60, 2), 0.1),
                    new Station("d", new Place(60, 60, 3), 0.1)),
            List.of(new Station("beacon", new Place(35, 20, 5), 0.1)));
    private static final String ORIGIN = "  origin: {latitude: 60.39, longitude: 5.32}\n";
    private static final String NODES = """
            layouts:
              tag: [{name: depth_m, type: uint8, scale: 0.1}]
            nodes:
              - {user: 1, name: beacon}
              - {user: 2, name: '=fish, "5"', layout: tag, depth-field: depth_m}
            """;

    @TempDir
    private static Path folder;

    private static Path cards;
    private static Path site;
    private static Path nodes;
    private static Path arrivals;

    @BeforeAll
    static void record() throws IOException {
        cards = Files.createDirectory(folder.resolve("cards"));
        Modem modem = Modem.standard().withUsers(1, 2);
        Random noise = new Random(1);
        for (Station hydrophone : POND.hydrophones()) {
            float[] samples = new float[(ROUNDS + 1) * RATE_HZ];
            double clockS = 0.1 * noise.nextDouble();
            for (int i = 0; i < 2 * ROUNDS; i++) {
                Place from = i % 2 == 0 ? POND.beacons().get(0).place() : FISH;
                float[] packet = modem.transmit(1 + i % 2, new byte[] {40, (byte) i}, RATE_HZ);
                int start = (int) Math.round(RATE_HZ * (clockS + 0.5 * i + from.distanceM(hydrophone.place()) / 1500));
                for (int n = 0; n < packet.length; n++) {
                    samples[start + n] += 0.2f * packet[n] + 0.01f * (float) noise.nextGaussian();
                }
            }
            try (WavWriter wav =
                    new WavWriter(cards.resolve(hydrophone.name() + "_20260301T120000Z.wav"), RATE_HZ, 1)) {
                wav.write(List.of(samples));
            }
        }
        site = Files.writeString(folder.resolve("site.yaml"), ArrivalFiles.yaml(POND) + ORIGIN);
        nodes = Files.writeString(folder.resolve("nodes.yaml"), NODES);
        arrivals = Files.write(
                folder.resolve("arrivals.csv"), decode(nodes, "--arrivals").lines());
    }

    private static Outcome decode(Path config, Object... flags) {
        return Outcome.of(Stream.concat(Stream.of("decode", cards, "--config", config), Stream.of(flags))
                .toArray());
    }

    private static Outcome locate(Path table, Path config, String format) {
        return Outcome.of("locate", table, "--config", config, "--format", format);
    }

    private static JsonNode json(Outcome outcome) throws IOException {
        return new JsonMapper()
                .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
                .readTree(String.join("\n", outcome.lines()));
    }

    @Test
    void decodesArrivalsGiveDecodesPositions() throws IOException {
        assertThat(Files.readAllLines(arrivals))
                .hasSize(1 + 2 * ROUNDS * POND.hydrophones().size())
                .startsWith("hydrophone,node,time,message,message_time,user,depth_m,uncertainty_s,run,offset_s");
        Path both = Files.writeString(folder.resolve("both.yaml"), Files.readString(site) + NODES);
        JsonNode decoded = json(decode(both, "--positions", "--format", "geojson"));
        assertThat(json(locate(arrivals, site, "geojson"))).isEqualTo(decoded);
        assertThat(decoded.findValues("properties"))
                .filteredOn(position -> position.path("node").asText().equals("=fish, \"5\""))
                .hasSize(ROUNDS)
                .allSatisfy(position -> {
                    assertThat(position.path("east_m").asDouble()).isCloseTo(FISH.eastM(), within(0.5));
                    assertThat(position.path("north_m").asDouble()).isCloseTo(FISH.northM(), within(0.5));
                });
    }

    @Test
    void eachFormatHasEveryPosition() throws IOException {
        List<JsonNode> positions = Lake.packets(locate(arrivals, site, "jsonl").lines());
        JsonNode collection = json(locate(arrivals, site, "geojson"));
        assertThat(collection.path("type").asText()).isEqualTo("FeatureCollection");
        assertThat(collection.findValues("properties")).isNotEmpty().isEqualTo(positions);
        assertThat(collection.path("features")).allSatisfy(feature -> {
            assertThat(feature.path("type").asText()).isEqualTo("Feature");
            assertThat(feature.at("/geometry/type").asText()).isEqualTo("Point");
            assertThat(feature.at("/geometry/coordinates"))
                    .containsExactly(feature.at("/properties/longitude"), feature.at("/properties/latitude"));
        });
        assertThat(locate(arrivals, site, "csv").lines())
                .hasSize(1 + positions.size())
                .anyMatch(row -> row.contains(",\"'=fish, \"\"5\"\"\",2,2026-03-01T12:00:"));
        List<String> table = locate(arrivals, site, "table").lines();
        assertThat(table.get(0)).matches("node +time +east_m +north_m +depth_m +error_m +heard +latitude +longitude");
        assertThat(table)
                .hasSize(1 + positions.size())
                .anyMatch(row -> row.matches("=fish.*Z +2[01]\\.\\d\\d +3[34]\\.\\d\\d +4\\.0 .* 60\\.3903\\d+ .*"));
    }

    @Test
    void anEmptyTableGivesAnEmptyCollection() throws IOException {
        Path empty = Files.writeString(folder.resolve("empty.csv"), "hydrophone,node,time\n");
        assertThat(json(locate(empty, site, "geojson")))
                .hasToString("{\"type\":\"FeatureCollection\",\"features\":[]}");
    }

    @Test
    void receiversThatAreYearsApartGivePositions() throws IOException {
        MadeUpSite made = new MadeUpSite(1);
        made.maxOffsetS = 1e8;
        made.maxDriftPpm = 100;
        made.fish = 3;
        Path config = Files.writeString(folder.resolve("made.yaml"), ArrivalFiles.yaml(made.site()));
        Outcome outcome = locate(ArrivalFiles.table(made, 200, 0, folder.resolve("made.csv")), config, "jsonl");
        List<JsonNode> positions = Lake.packets(outcome.lines());
        List<MadeUpSite.Sent> fish =
                made.messages(200).filter(MadeUpSite.Sent::isFish).toList();
        assertThat(fish)
                .filteredOn(sent -> positions.stream()
                        .anyMatch(position -> position.path("node")
                                        .asText()
                                        .equals(sent.message().node())
                                && Math.hypot(
                                                position.path("east_m").asDouble()
                                                        - sent.place().eastM(),
                                                position.path("north_m").asDouble()
                                                        - sent.place().northM())
                                        < 0.5))
                .hasSizeGreaterThan(fish.size() * 8 / 10);
        assertThat(outcome.err()).doesNotContain("clock of");
    }

    @Test
    void whatCannotBePrintedIsRefused() throws IOException {
        Path metres = Files.writeString(folder.resolve("metres.yaml"), ArrivalFiles.yaml(POND) + NODES);
        locate(arrivals, metres, "geojson").assertRefused(2, "no origin");
        decode(metres, "--positions", "--format", "geojson").assertRefused(2, "no origin");
        locate(arrivals, site, "raven").assertRefused(2, "no labels");
        locate(arrivals, nodes, "csv").assertRefused(2, "need a site");
        locate(nodes, site, "csv").assertRefused(2, "hydrophone, node, time");
        decode(site, "--arrivals").assertRefused(2, "Arrivals need nodes");
        decode(nodes, "--arrivals", "--readings").assertRefused(2, "give one of them");
        decode(nodes, "--arrivals", "--format", "geojson").assertRefused(2, "Only positions");
        Outcome.of("inspect", cards, "--format", "geojson").assertRefused(2, "Only positions");
        Outcome.of("tail", "--format", "geojson").assertRefused(2, "Only positions");
    }
}
