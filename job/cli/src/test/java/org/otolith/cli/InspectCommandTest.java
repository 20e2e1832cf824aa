package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.recording.format.WavWriter;

class InspectCommandTest {
    @TempDir
    private Path folder;

    private static List<JsonNode> rows(Object... args) throws IOException {
        List<JsonNode> rows = new ArrayList<>();
        for (String line : Outcome.of(Stream.concat(Stream.of("inspect", "--format", "jsonl"), Stream.of(args))
                        .toArray())
                .lines()) {
            rows.add(new ObjectMapper().readTree(line));
        }
        return rows;
    }

    /** The only packet of a simulated node. */
    private JsonNode simulated(String keys) throws IOException {
        Path scenario = Files.writeString(
                folder.resolve("node.yaml"), "{users: 1, interval: 0.9, max-speed: 0, snr-db: 35, " + keys + "}");
        Outcome.of("simulate", scenario, "--seconds", 2, "-o", folder.resolve("node"))
                .lines();
        List<JsonNode> rows = rows(folder.resolve("node.wav"));
        assertThat(rows).isNotEmpty().hasSameSizeAs(Files.readAllLines(folder.resolve("node.truth.jsonl")));
        return rows.get(0);
    }

    private Path transmitted(Object... args) {
        Path wav = folder.resolve("sent.wav");
        Outcome.of(Stream.concat(Stream.of("transmit", "-o", wav), Stream.of(args))
                        .toArray())
                .lines();
        return wav;
    }

    private Path profile(String text) throws IOException {
        return Files.writeString(folder.resolve("profile.yaml"), text);
    }

    @Test
    void aFileFromTransmitIsGoodInEveryFormat() throws IOException {
        Path wav = transmitted("hello", "--user", 900);
        assertThat(rows(wav)).singleElement().satisfies(row -> {
            assertThat(row.get("user").asInt()).isEqualTo(900);
            assertThat(row.get("decoded").asBoolean()).isTrue();
            assertThat(row.get("clock_ppm").asDouble()).isCloseTo(0, within(1.0));
            assertThat(row.get("distortion_db").asDouble()).isLessThan(-45);
            assertThat(row.get("tilt_db").asDouble()).isCloseTo(0, within(0.1));
            assertThat(row.get("sag_db").asDouble()).isCloseTo(0, within(0.1));
            assertThat(row.get("payload").asText()).startsWith("68656c6c6f00");
            assertThat(row.get("verdict").asText()).isEqualTo("Good.");
        });
        Outcome table = Outcome.of("inspect", wav);
        assertThat(table.lines()).hasSize(2);
        assertThat(table.out()).contains("clock_ppm", " 900 yes ", "Good.");
        assertThat(table.err()).contains("Packets: 1. Good: 1.");
        assertThat(Outcome.of("inspect", wav, "--format", "csv").out())
                .startsWith("hydrophone,file,offset_s,user,")
                .contains(",900,true,0,false,");
        assertThat(Outcome.of("inspect", wav, "--format", "audacity").out())
                .startsWith("0.50")
                .contains("user 900: Good.");
        assertThat(Outcome.of("inspect", wav, "--format", "raven").out()).contains("sent.wav", "user 900: Good.");
    }

    @Test
    void packetsNeedNoPauseBetweenThem() throws IOException {
        assertThat(rows(transmitted("a", "b", "c", "--gap", 0)))
                .extracting(row -> row.get("payload").asText().substring(0, 2) + " "
                        + row.get("verdict").asText())
                .containsExactly("61 Good.", "62 Good.", "63 Good.");
    }

    @Test
    void aSoundCardsProfileWorksAndIsAskedForIfMissing() throws IOException {
        Path card = profile("{carrier-hz: 12000, symbol-rate-hz: 3000}");
        assertThat(rows(transmitted("hello", "--profile", card, "--sample-rate", 48_000), "--profile", card))
                .extracting(row -> row.get("verdict").asText())
                .containsExactly("Good.");
        Outcome wrong = Outcome.of("inspect", transmitted("hello", "--profile", card));
        assertThat(wrong.lines()).isEmpty();
        assertThat(wrong.err())
                .contains("holds no packet", "28.4 to 35.6 kHz", "--profile")
                .containsPattern("lies at 1[01]\\.\\d to 1[34]\\.\\d kHz");
    }

    @Test
    @Tag("slow")
    void eachFaultOfASimulatedNodeIsMeasured() throws IOException {
        JsonNode row =
                simulated("water: one-path, clock-ppm: -29000, sag-db: 9, transducer-q: 20, resonance-hz: 34000");
        assertThat(row.get("clock_ppm").asDouble()).isCloseTo(-29_000, within(3.0));
        assertThat(row.get("snr_db").asDouble()).isCloseTo(35, within(1.0));
        assertThat(row.get("sag_db").asDouble()).isCloseTo(9, within(0.3));
        assertThat(row.get("tilt_db").asDouble()).isBetween(6.0, 12.0);
        assertThat(row.get("distortion_db").asDouble()).isLessThan(-33);
        assertThat(row.get("verdict").asText())
                .contains("ppm slow", "capacitor", "tune the transducer lower")
                .doesNotContain("--max-speed");
    }

    @Test
    @Tag("slow")
    void aTanksEchoesNeitherLookLikeDistortionNorHideIt() throws IOException {
        assertThat(simulated("water: tank").get("distortion_db").asDouble()).isLessThan(-30);
        double dryDb = simulated("water: one-path, amplifier: bridge")
                .get("distortion_db")
                .asDouble();
        assertThat(dryDb).isBetween(-19.0, -16.0);
        JsonNode wet = simulated("water: tank, amplifier: bridge");
        assertThat(wet.get("distortion_db").asDouble()).isCloseTo(dryDb, within(1.5));
        assertThat(wet.get("verdict").asText()).startsWith("Good. The amplifier saturates.");
    }

    @Test
    void aWrongCrcIsToldFromAWrongPilot() throws IOException {
        assertThat(rows(transmitted("hello", "--profile", profile("crc-start: 0x1234"))))
                .singleElement()
                .satisfies(row -> {
                    assertThat(row.get("decoded").asBoolean()).isFalse();
                    assertThat(row.get("distortion_db").isNull()).isTrue();
                    assertThat(row.get("verdict").asText()).contains("The pilot is right", "CRC");
                });
        assertThat(Outcome.of("inspect", transmitted("hello", "--profile", profile("symbol-rate-hz: 5000")))
                        .err())
                .contains("1 burst with no user's pilot", "symbol rate");
    }

    @Test
    void silenceIsNamed() throws IOException {
        Path wav = folder.resolve("mute.wav");
        try (WavWriter writer = new WavWriter(wav, 96_000, 1)) {
            writer.write(List.of(new float[48_000]));
        }
        assertThat(Outcome.of("inspect", wav).err()).contains("holds no packet", "Every sample is zero");
    }
}
