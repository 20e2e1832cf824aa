package org.otolith.schemas;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.io.NumberOutput;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.apache.avro.Schema;
import org.apache.avro.generic.IndexedRecord;
import org.apache.avro.specific.SpecificData;
import org.jspecify.annotations.Nullable;

/**
 * Records as plain JSON: the schema's field names, bytes in hex, times in ISO 8601, enums in lower case, and numbers
 * rounded to their field's {@code decimals}. Avro's own JSON wraps each optional value and garbles bytes.
 */
public final class RecordJson {
    private static final JsonMapper JSON = JsonMapper.builder()
            .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
            .enable(StreamWriteFeature.WRITE_BIGDECIMAL_AS_PLAIN)
            .build();

    private RecordJson() {}

    /** One line of ASCII. */
    public static String write(IndexedRecord record) {
        return write(fields(record));
    }

    /** One line of ASCII, from values like those of {@link #fields}. */
    public static String write(Map<String, ? extends @Nullable Object> fields) {
        try {
            return JSON.writeValueAsString(fields);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException("Writing to memory failed.", e);
        }
    }

    /** A record's fields in order, each as the string, number, boolean, list or map that JSON gets. */
    public static Map<String, @Nullable Object> fields(IndexedRecord record) {
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        for (Schema.Field field : record.getSchema().getFields()) {
            Object value = record.get(field.pos());
            fields.put(field.name(), value == null ? null : plain(value, field));
        }
        return fields;
    }

    private static Object plain(Object value, Schema.Field field) {
        if (value instanceof Number number && field.getObjectProp("decimals") instanceof Integer decimals) {
            return BigDecimal.valueOf(number.doubleValue()).setScale(decimals, RoundingMode.HALF_EVEN);
        }
        if (value instanceof ByteBuffer buffer) {
            byte[] bytes = new byte[buffer.remaining()];
            buffer.duplicate().get(bytes);
            return HexFormat.of().formatHex(bytes);
        }
        if (value instanceof Enum<?> symbol) {
            return symbol.name().toLowerCase(Locale.ROOT);
        }
        if (value instanceof List<?> items) {
            return items.stream().map(item -> plain(item, field)).toList();
        }
        if (value instanceof Map<?, ?> numbers) {
            Map<String, @Nullable Object> exact = new LinkedHashMap<>();
            numbers.forEach((name, number) -> exact.put(name.toString(), number == null ? null : decimal(number)));
            return exact;
        }
        if (value instanceof IndexedRecord record) {
            return fields(record);
        }
        return value instanceof Instant ? value.toString() : value;
    }

    /** A number of a map, in the fewest digits that read back as the same. Java 17's own are not always the fewest. */
    public static BigDecimal decimal(Object number) {
        return number instanceof Double real
                ? new BigDecimal(new BigDecimal(NumberOutput.toString(real, true))
                        .stripTrailingZeros()
                        .toPlainString())
                : new BigDecimal(number.toString());
    }

    static Object read(Schema schema, byte[] value) throws MalformedRecordException {
        try {
            return Objects.requireNonNull(typed(schema, JSON.readTree(value)));
        } catch (IOException | RuntimeException e) {
            throw new MalformedRecordException("The value is not a " + schema.getName() + " in JSON.", e);
        }
    }

    private static @Nullable Object typed(Schema schema, JsonNode node) {
        return switch (schema.getType()) {
            case UNION ->
                node.isNull() || node.isMissingNode()
                        ? null
                        : typed(schema.getTypes().get(1), node);
            case RECORD -> {
                IndexedRecord record = (IndexedRecord) SpecificData.get().newRecord(null, schema);
                schema.getFields().forEach(f -> record.put(f.pos(), typed(f.schema(), node.path(f.name()))));
                yield record;
            }
            case ARRAY ->
                node.valueStream()
                        .map(item -> typed(schema.getElementType(), item))
                        .toList();
            case MAP -> {
                Map<String, @Nullable Object> numbers = new LinkedHashMap<>();
                node.properties().forEach(entry -> numbers.put(entry.getKey(), mapped(entry.getValue())));
                yield numbers;
            }
            case ENUM -> SpecificData.get().createEnum(node.textValue().toUpperCase(Locale.ROOT), schema);
            case STRING -> Objects.requireNonNull(node.textValue());
            case BYTES -> ByteBuffer.wrap(HexFormat.of().parseHex(node.textValue()));
            case LONG ->
                schema.getLogicalType() != null
                        ? Instant.parse(node.textValue())
                        : (Object) number(node).longValueExact();
            case INT -> number(node).intValueExact();
            case FLOAT -> number(node).floatValue();
            case DOUBLE -> number(node).doubleValue();
            case BOOLEAN -> node.booleanValue();
            default -> throw new IllegalArgumentException("No record has a field of type " + schema.getType() + ".");
        };
    }

    private static @Nullable Object mapped(JsonNode node) {
        if (node.isIntegralNumber()) {
            return node.canConvertToLong() ? (Object) node.longValue() : node.asText();
        }
        return node.isNull() ? null : number(node).doubleValue();
    }

    private static BigDecimal number(JsonNode node) {
        return new BigDecimal(node.asText());
    }
}
