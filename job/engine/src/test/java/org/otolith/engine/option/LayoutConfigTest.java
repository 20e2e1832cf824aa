package org.otolith.engine.option;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.engine.layout.Layouts;
import org.otolith.modem.waveform.Profile;
import org.otolith.schemas.RecordJson;

class LayoutConfigTest {
    private static final String KINDS = """
            a: [{name: kind, type: uint8, equals: 1}, {name: o2, type: int16, scale: 0.01, missing: 0x7FFF}],
            b: [{name: kind, type: uint8, equals: 0x02}, {name: volts, type: uint8, count: 2}],
            c: [{name: other, type: uint8}]""";

    @TempDir
    private Path folder;

    private Layouts read(String layouts, String named) throws IOException {
        Path path = Files.writeString(
                folder.resolve("otolith.yaml"),
                "layouts: {%s}%nnodes: [{user: 7, name: north, layout: %s}]".formatted(layouts, named));
        return NodeConfig.read(YamlFile.read(path, NodeConfig.KEYS), path, Profile.DEFAULT)
                .of(7)
                .orElseThrow()
                .layouts();
    }

    private static String values(Layouts layouts, String hex) {
        return layouts.read(Arrays.copyOf(HexFormat.of().parseHex(hex), 23)).toString();
    }

    @Test
    void theFirstLayoutWhoseEqualsHoldIsUsed() throws IOException {
        Layouts layouts = read(KINDS, "[a, b]");
        assertThat(values(layouts, "01032c")).isEqualTo("{kind=1, o2=8.12}");
        assertThat(values(layouts, "017fff")).isEqualTo("{kind=1, o2=null}");
        assertThat(values(layouts, "020168")).isEqualTo("{kind=2, volts_0=1, volts_1=104}");
        assertThat(values(layouts, "090168")).isEqualTo("{}");
        assertThat(values(read(KINDS, "[a, b, c]"), "09")).isEqualTo("{other=9}");
    }

    @Test
    void valuesChooseTheLayoutThatWritesThem() throws IOException {
        Layouts layouts = read(KINDS, "[a, b]");
        assertThat(layouts.write(Map.of("volts_0", BigDecimal.ONE, "volts_1", BigDecimal.TEN)))
                .asHexString()
                .isEqualTo("02010A");
        assertThat(layouts.write(Collections.singletonMap("o2", null)))
                .asHexString()
                .isEqualTo("017FFF");
        assertThatThrownBy(() -> layouts.write(Map.of("o2", new BigDecimal("327.67"))))
                .hasMessageContaining("reads as missing");
        assertThatThrownBy(() -> layouts.write(Map.of("kind", BigDecimal.TEN, "o2", BigDecimal.ONE)))
                .hasMessageContaining("'equals'");
    }

    @ParameterizedTest
    @CsvSource({
        "int16, -32768, 8000",
        "int16, 0x8000, 8000",
        "'int16, byte-order: little', 0x7FFF, ff7f",
        "uint64, 0xFFFFFFFFFFFFFFFF, ffffffffffffffff",
        "int4, -1, f0",
        "float32, -999, c479c000",
        "float64, -9999.0, c0c3878000000000"
    })
    void theMissingValueOfAnyTypeIsNull(String type, String missing, String hex) throws IOException {
        Layouts layouts = read("a: [{name: x, type: %s, missing: %s}]".formatted(type, missing), "a");
        assertThat(values(layouts, hex)).isEqualTo("{x=null}");
        assertThat(values(layouts, "10")).doesNotContain("null");
    }

    /** The bytes of GCC's packed struct { unsigned a : 12, b : 8; int c : 5; unsigned d : 7; uint16_t e; }. */
    @Test
    void bitFieldsAreInTheOrderOfC() throws IOException {
        String fields = Stream.of(
                        "a, type: uint12", "b, type: uint8", "c, type: int5", "d, type: uint7", "e, type: uint16")
                .map("{name: %s, byte-order: little}"::formatted)
                .collect(Collectors.joining(", ", "a: [", "]"));
        Layouts layouts = read(fields, "a");
        assertThat(values(layouts, "d284dcc93412")).isEqualTo("{a=1234, b=200, c=-3, d=100, e=4660}");
        Map<String, BigDecimal> values = new HashMap<>();
        layouts.read(HexFormat.of().parseHex("d284dcc93412"))
                .forEach((name, value) -> values.put(name, RecordJson.decimal(value)));
        assertThat(layouts.write(values)).asHexString().isEqualTo("D284DCC93412");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a: [{name: x, type: uint4, byte-order: little}, {name: y, type: uint4}]          | a      | opposite ends
            a: [{name: x, type: uint4}, {name: y, type: uint4, byte-order: little}]          | a      | opposite ends
            a: [{name: x, type: uint8, missing: 0x100}]                                      | a      | does not fit
            a: [{name: x, type: int16, scale: 0.01, missing: 327.67}]                        | a      | before scale
            a: [{name: x, type: uint8, count: 0}]                                            | a      | count is 0
            a: [{name: x, type: uint8, count: 2}, {name: x_1, type: uint8}]                  | a      | 'x_1' is given
            a: [{name: x, type: uint8, count: 24}]                                           | a      | parts: true
            a: [{name: x, type: uint8, count: 1275}]                                         | a, parts: true | 1274
            a: [{name: x, type: uint8}], b: [{name: y, type: uint8, equals: 2}]              | [a, b] | never be used
            a: [{name: x, type: uint4, equals: 0}], b: [{name: y, type: uint8, equals: 2}]   | [a, b] | never be used
            """)
    void aLayoutThatWouldMisreadIsRefused(String layouts, String named, String cause) {
        assertThatThrownBy(() -> read(layouts, named)).hasMessageContainingAll("otolith.yaml, line ", cause);
    }
}
