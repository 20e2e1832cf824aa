package org.otolith.console.watch;

import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.otolith.console.page.PageJson;
import org.otolith.engine.record.Packets;
import org.otolith.schemas.MalformedRecordException;
import org.otolith.schemas.Reading;
import org.otolith.schemas.RecordCodec;
import org.otolith.schemas.RecordJson;

/** A node's readings as the page shows them, oldest first, and the names of its fields. */
record NodeReadings(List<String> fields, List<Line> readings) {
    /** The longest that a layout gives has 101 digits. */
    private static final Pattern DIGITS = Pattern.compile("-?\\d{1,120}");

    /** A double that is longer than this in plain digits gets an exponent. */
    private static final int MAX_PLAIN_LENGTH = 24;

    /**
     * One reading. Its values follow the fields, as text, since JavaScript would round a long. A missing value is
     * empty, and a field of another layout is null.
     */
    record Line(
            @Nullable Double timeS,
            String run,
            double offsetS,
            @Nullable Integer counter,
            int hydrophones,
            double snrDb,
            String data,
            List<@Nullable String> values) {}

    /** Takes records that have passed {@link #check}. */
    static NodeReadings of(List<String> fields, List<byte[]> records) {
        return new NodeReadings(
                fields,
                records.stream().map(record -> line(decode(record), fields)).toList());
    }

    /** Throws an {@link IllegalArgumentException} for a reading that could not be shown. */
    static void check(Reading reading) {
        line(reading, List.copyOf(reading.getValues().keySet()));
    }

    static Reading decode(byte[] record) {
        try {
            return RecordCodec.READINGS.decodeOutput(record);
        } catch (MalformedRecordException e) {
            throw new IllegalStateException("Only records that decode are kept.", e);
        }
    }

    private static Line line(Reading reading, List<String> fields) {
        return new Line(
                PageJson.seconds(reading.getTime()),
                reading.getRun(),
                PageJson.round(reading.getOffsetS(), 3),
                reading.getCounter(),
                reading.getHydrophones().size(),
                PageJson.round(reading.getSnrDb(), 1),
                Packets.payload(reading.getData()).hex(),
                fields.stream()
                        .<@Nullable String>map(field -> reading.getValues().containsKey(field)
                                ? text(reading.getValues().get(field))
                                : null)
                        .toList());
    }

    static String text(@Nullable Object value) {
        if (value == null) {
            return "";
        }
        if (value instanceof Double real) {
            String plain = Double.isFinite(real) ? RecordJson.decimal(real).toPlainString() : "";
            return plain.length() <= MAX_PLAIN_LENGTH
                    ? plain
                    : RecordJson.decimal(real).stripTrailingZeros().toString();
        }
        if (!DIGITS.matcher(value.toString()).matches()) {
            throw new IllegalArgumentException("A value is no number.");
        }
        return value.toString();
    }
}
