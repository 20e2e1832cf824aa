package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.cli.support.Lake;

/** {@code transmit --node} with copies, parts and several layouts, as {@code decode} hears it. */
class TransmitNodeTest {
    private static final String CONFIG = """
            layouts:
              oxygen:
                - {name: kind, type: uint8, equals: 1}
                - {name: o2, type: int16, scale: 0.01, missing: 0x7FFF}
              status: [{name: kind, type: uint8, equals: 2}, {name: volts, type: uint8}]
              other: [{name: code, type: uint8}]
            nodes:
              - {user: 1, name: cage, layout: [oxygen, status, other], copies-within: 1s, max-delay: 0s}
              - {user: 2, name: sealed, parts: true, copies-within: 600ms}
              - {user: 3, name: open, parts: true}
              - {user: 4, name: swapped, layout: other}
              - {user: 4, name: swapped, layout: status, from: 2020-01-01T00:00:00Z}
              - {user: 4, name: swapped, layout: oxygen, from: 2200-01-01T00:00:00Z}
              - {user: 5, name: planned, from: 2200-01-01T00:00:00Z}
              - {user: 6, name: slow, parts: true, copies-within: 10min}
            node-keys: keys.yaml
            """;
    private static final String HELLO = "hello".repeat(4);
    private static final String HELLO_HEX = "68656c6c6f".repeat(4);

    @TempDir
    private Path folder;

    private Path config;
    private Path wav;

    @BeforeEach
    void writeConfig() throws IOException {
        Files.writeString(folder.resolve("keys.yaml"), "2: 000102030405060708090a0b0c0d0e0f");
        config = Files.writeString(folder.resolve("site.yaml"), CONFIG);
        wav = folder.resolve("pier_20260301T120000Z.wav");
    }

    @Test
    void copiesLieInTheWindowAndGiveOneReading() {
        transmit("--node cage --pad o2=null").lines();
        List<JsonNode> packets = Lake.decode(wav, "--config", config);
        assertThat(Lake.field(packets, "payload"))
                .hasSize(3)
                .containsOnly("017fffe3733f488d0fcdc8ff72220e379c3e1c368d20f0");
        assertThat(packets.get(2).get("offset_s").asDouble()
                        - packets.get(0).get("offset_s").asDouble())
                .isBetween(0.4, 1.0);
        assertThat(readings()).singleElement().asString().contains("{\"kind\":1,\"o2\":null}");
    }

    @Test
    void aRepeatedMessageIsNotTakenForACopy() {
        transmit("--node cage --copies 2 --gap 0.1 --hex 0205 0205").lines();
        assertThat(readings()).hasSize(2).allMatch(line -> line.contains("\"volts\":5"));
    }

    @Test
    void sealedPartsUseUpCountersInARow() {
        assertThat(transmit("--node sealed --counter 10 --spare 1 --copies 2 --gap 0.1 " + HELLO + " hi")
                        .err())
                .contains("packets: 10.", "Counters used up: 10 to 14.");
        assertThat(Lake.field(Lake.packets(readings()), "data")).containsExactly(HELLO_HEX, "6869");
    }

    @Test
    void unsealedPartsAreNumberedFromTheCounter() {
        assertThat(transmit("--node open --counter 2047 --gap 0.1 hi hi").err()).doesNotContain("used up");
        assertThat(Lake.field(Lake.decode(wav, "--config", config), "payload"))
                .map(payload -> payload.substring(0, 6))
                .containsExactly("ffe000", "000000");
        assertThat(Lake.field(Lake.packets(readings()), "data")).containsExactly("6869", "6869");
    }

    @Test
    void theEntryThatHoldsNowIsUsed() {
        transmit("--node swapped volts=9").lines();
        assertThat(readings()).singleElement().asString().contains("{\"kind\":2,\"volts\":9}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --node planned hi                              | No entry of planned holds now
            --node cage code=1                             | by an earlier layout
            --node cage volts=null                         | has no 'missing'
            --node cage o2=null o2=1                       | given twice
            --node cage --spare 1 o2=1                     | sends no parts
            --node cage --copies 5 o2=1                    | copies-within of 1520ms
            --node cage --copies 0 o2=1                    | copies
            --node swapped --copies 2 volts=1              | copies-within of 230ms
            --node open hi                                 | from 0 to 2047
            --node open --counter 2048 hi                  | from 0 to 2047
            --node open --counter 1 --spare 128 hi         | spare
            --node sealed --counter 16777215 --spare 1 hi  | counter
            --node slow --counter 1 --spare 99 hi          | more than an hour
            --copies 2 hi                                  | give --node
            """)
    void whatCannotBeSentIsRefused(String args, String cause) {
        transmit(args).assertRefused(2, cause);
        assertThat(wav).doesNotExist();
    }

    private Outcome transmit(String args) {
        return Outcome.of(
                Stream.concat(Stream.of("transmit", "--config", config, "-o", wav), Stream.of(args.split(" ")))
                        .toArray());
    }

    private List<String> readings() {
        return Outcome.of("decode", wav, "--config", config, "--readings", "--format", "jsonl")
                .lines();
    }
}
