package org.otolith.engine.layout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.schemas.Reading;
import org.otolith.schemas.RecordJson;

class LayoutTest {
    private static Field field(String type, boolean little, String scale, String offset) {
        return new Field(type, Field.Type.parse(type), little, new BigDecimal(scale), new BigDecimal(offset));
    }

    private static String json(Layout layout, String hex) {
        Map<String, Object> values = layout.read(HexFormat.of().parseHex(hex));
        Reading reading = new Reading("", "", 1, null, null, ByteBuffer.allocate(0), values, List.of(), 0f, "", 0.0);
        return RecordJson.write(reading).replaceFirst(".*\"values\":\\{(.*?)}.*", "$1");
    }

    @ParameterizedTest
    @CsvSource({
        "int16, false, 0.01, 0, 032c, 8.12",
        "int16, true, 0.01, 0, 2c03, 8.12",
        "int16, false, 0.1, 0, fffd, -0.3",
        "uint8, false, 0.01, 2, a0, 3.6",
        "uint8, false, 10, -40, 0e, 100",
        "uint1, false, 1, 0, 80, 1",
        "int1, false, 1, 0, 80, -1",
        "int24, true, 1, 0, feffff, -2",
        "int64, false, 1, 0, 8000000000000001, -9223372036854775807",
        "uint64, false, 1, 0, 7fffffffffffffff, 9223372036854775807",
        "uint64, true, 1, 0, feffffffffffffff, 18446744073709551614",
        "float32, false, 1, 0, 4101eb85, 8.12",
        "float32, true, 1, 273.15, 85eb0141, 281.27",
        "float32, false, 1, 0, 7fc00000, null",
        "float64, false, 1, 0, 44c52d02c7e14af6, 200000000000000000000000",
        "float64, false, 1, 0, fff0000000000000, null",
        "float64, false, 10, 0, 7fefffffffffffff, null"
    })
    void aValuePrintsCleanlyAndIsWrittenBackTheSame(
            String type, boolean little, String scale, String offset, String hex, String value) {
        Layout layout = new Layout("one", List.of(field(type, little, scale, offset)));
        assertThat(json(layout, hex)).isEqualTo("\"" + type + "\":" + value);
        if (!value.equals("null")) {
            assertThat(Layouts.of(layout).write(Map.of(type, new BigDecimal(value))))
                    .asHexString()
                    .isEqualToIgnoringCase(hex);
        }
    }

    @Test
    void fieldsShareBytesFromTheHighestBit() {
        Layout layout = new Layout(
                "packed",
                List.of(
                        field("uint3", false, "1", "0"),
                        field("uint16", true, "1", "0"),
                        field("int5", false, "1", "0")));
        assertThat(json(layout, "a6825e")).isEqualTo("\"uint3\":5,\"uint16\":4660,\"int5\":-2");
    }

    @Test
    void integersOfEveryLengthComeBackAtAnyPlace() {
        Random random = new Random(1);
        for (int bits = 1; bits <= 64; bits++) {
            Layout layout = new Layout(
                    "drawn",
                    List.of(
                            new Field(
                                    "pad",
                                    new Field.Type(Field.Kind.UINT, 1 + random.nextInt(9)),
                                    false,
                                    BigDecimal.ONE,
                                    BigDecimal.ZERO),
                            field("int" + bits, bits % 8 == 0 && random.nextBoolean(), "1", "0"),
                            field("uint" + bits, false, "1", "0")));
            Map<String, BigDecimal> values = Map.of(
                    "pad",
                    BigDecimal.ONE,
                    "int" + bits,
                    BigDecimal.valueOf(random.nextLong() >> (64 - bits)),
                    "uint" + bits,
                    new BigDecimal(new BigInteger(bits, random)));
            assertThat(layout.read(Layouts.of(layout).write(values)))
                    .hasSize(3)
                    .allSatisfy((name, value) ->
                            assertThat(RecordJson.decimal(value)).isEqualTo(values.get(name)));
        }
    }

    @Test
    void aValueThatDoesNotFitIsRefused() {
        Layout layout = new Layout("one", List.of(field("uint8", false, "0.01", "2")));
        assertThatThrownBy(() -> Layouts.of(layout).write(Map.of("uint8", new BigDecimal("4.56"))))
                .hasMessageContaining("between 2.00 and 4.55");
        assertThatThrownBy(() -> Layouts.of(layout).write(Map.of("uint8", new BigDecimal("1e999999999"))))
                .hasMessageContaining("more than 40 digits");
    }
}
