package org.otolith.engine.node;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.check.Require;

/** The fields of a node's data. They follow each other with no padding, from the first byte's highest bit. */
public record Layout(String name, List<Field> fields) implements Serializable {
    /** For a node whose data is passed on as it is. */
    public static final Layout NONE = new Layout("", List.of());

    public Layout {
        fields = List.copyOf(fields);
    }

    public int bits() {
        return fields.stream().mapToInt(field -> field.type().bits()).sum();
    }

    /** The values by name, in order. */
    public Map<String, @Nullable Object> read(byte[] data) {
        Map<String, @Nullable Object> values = new LinkedHashMap<>();
        int at = 0;
        for (Field field : fields) {
            long bits = 0;
            for (int end = at + field.type().bits(); at < end; at++) {
                bits = (bits << 1) | ((data[at / 8] >> (7 - at % 8)) & 1);
            }
            values.put(field.name(), field.read(bits));
        }
        return values;
    }

    /** Takes a value for every field, and no other. */
    public byte[] write(Map<String, BigDecimal> values) {
        List<String> names = fields.stream().map(Field::name).toList();
        Require.that(
                values.keySet().equals(Set.copyOf(names)),
                "The layout %s has the fields %s; give each once, as NAME=VALUE."
                        .formatted(name, String.join(", ", names)));
        byte[] data = new byte[(bits() + 7) / 8];
        int at = 0;
        for (Field field : fields) {
            long bits = field.write(Objects.requireNonNull(values.get(field.name())));
            for (int bit = field.type().bits() - 1; bit >= 0; bit--, at++) {
                data[at / 8] |= (byte) (((bits >>> bit) & 1) << (7 - at % 8));
            }
        }
        return data;
    }
}
