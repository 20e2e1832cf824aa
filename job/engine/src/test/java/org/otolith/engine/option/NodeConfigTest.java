package org.otolith.engine.option;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.engine.node.Node;
import org.otolith.engine.node.NodeSet;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;

class NodeConfigTest {
    private static final String KEY = "000102030405060708090a0b0c0d0e0f";
    private static final String CONFIG = """
            layouts:
              probe:
                - {name: temperature_c, type: int16, scale: 0.01}
                - {name: battery_v, type: uint8, scale: 0.01, offset: 2}
            nodes:
              - {user: 7, name: north-mooring, layout: probe, expect-every: 10min}
              - {user: 900, name: bøje}
            node-keys: keys.yaml
            """;

    @TempDir
    private Path folder;

    private NodeSet read(String config, String keys, Charset charset) throws IOException {
        Path path = Files.writeString(folder.resolve("otolith.yaml"), config, charset);
        Files.writeString(folder.resolve("keys.yaml"), keys, charset);
        return NodeConfig.read(YamlFile.read(path, NodeConfig.KEYS), path, Profile.DEFAULT);
    }

    private static void assertGivesTheKnownValue(NodeSet nodes) {
        Node node = nodes.of(7).orElseThrow();
        byte[] data = node.layouts()
                .write(Map.of("temperature_c", new BigDecimal("8.12"), "battery_v", new BigDecimal("3.6")));
        assertThat(node.frame(data, 258, Profile.DEFAULT).hex())
                .isEqualTo("00010298ce3cf6460b12b162820bda6260a65d727c9d0e");
        assertThat(node.expectEvery()).hasMinutes(10);
        assertThat(node.toString()).contains("keys=[[hidden]]");
        assertThat(nodes.of(900).orElseThrow()).returns("bøje", Node::name).returns(false, Node::sealed);
        assertThat(nodes.addTo(ReceiverSettings.of(ReceiverKind.JOINT)).users())
                .hasSize(17)
                .contains(900);
    }

    @ParameterizedTest
    @CsvSource({"UTF-8, ''", "UTF-8, \ufeff", "UTF-16LE, \ufeff", "UTF-16, ''"})
    void theFilesReadAlikeAsWindowsSavesThem(Charset charset, String mark) throws IOException {
        assertGivesTheKnownValue(
                read(mark + CONFIG.replace("\n", "\r\n"), mark + "# Secret\r\n7: " + KEY + "\r\n\r\n", charset));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "7:KEY",
                "---\n'7': \"KEY\" # north",
                "\t7 :\u00a00xKEY ",
                "7: 00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F"
            })
    void aKeyMayBeTypedInAnyUsualWay(String keys) throws IOException {
        assertGivesTheKnownValue(read(CONFIG, keys.replace("KEY", KEY), StandardCharsets.UTF_8));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            type: uint8,    | type: uint65,                                            | 4 | no type
            type: uint8,    | type: uint8, equals: 256,                                | 4 | no raw number
            type: uint8,    | ''                                                       | 4 | is missing
            name: battery_v | name: temperature_c                                      | 4 | given twice
            0.01, offset    | 0,01, offset                                             | 4 | no known key
            0.01, offset    | 1e99999, offset                                          | 4 | more than 40 digits
            offset: 2}      | offset: 2}~{name: a, type: int64}~{name: b, type: int64} | 8 | a sealed frame holds 128
            offset: 2}      | offset: 2}~{name: a, type: int64}~{name: b, type: int64}~{name: c, type: int64}|9|too long
            user: 900       | user: 7                                                  | 7 | user 7 is given twice
            user: 900       | user: 1023                                               | 7 | 1022
            name: bøje      | name: north-mooring                                      | 7 | given twice
            layout: probe   | layout: prob                                             | 6 | choose from probe
            10min           | often                                                    | 6 | not a time
            name: bøje      | name: bøje, key: KEY                                     | 7 | no known key
            user: 900       | user: KEYKEY                                             | 7 | write a number
            keys.yaml       | KEY                                                      | 8 | not a file
            """)
    void anErrorInTheConfigNamesItsLineAndCause(String good, String bad, int line, String cause) {
        String config = CONFIG.replace(good, bad.replace("~", "\n    - ").replace("KEY", KEY));
        assertThatThrownBy(() -> read(config, "7: " + KEY, StandardCharsets.UTF_8))
                .hasMessageContainingAll("otolith.yaml, line " + line + ":", cause)
                .satisfies(this::showsNoKey);
    }

    /** The folder's name is random digits, and may hold these by chance. */
    private void showsNoKey(Throwable error) {
        String shown = Arrays.toString(new Object[] {error, error.getCause()});
        assertThat(shown.replace(folder.toString(), "")).doesNotContain("0405");
    }

    @ParameterizedTest
    @CsvSource({
        "7: KEY0, 2, 33 hex digits",
        "KEY: 7, 2, a colon",
        "7: KEYg, 2, a colon",
        "'7: [KEY', 2, a colon",
        "8: KEY, 2, no node has user 8",
        "7: KEY~7: KEY, 3, two lines"
    })
    void anErrorInTheKeysNamesItsLineAndQuotesNone(String keys, int line, String cause) {
        assertThatThrownBy(
                        () -> read(CONFIG, "\n" + keys.replace("~", "\n").replace("KEY", KEY), StandardCharsets.UTF_8))
                .hasMessageContainingAll("keys.yaml, line " + line + ":", cause)
                .satisfies(this::showsNoKey);
    }
}
