package org.otolith.engine.arrivals;

import static org.otolith.engine.arrivals.ArrivalColumns.DEPTH;
import static org.otolith.engine.arrivals.ArrivalColumns.HYDROPHONE;
import static org.otolith.engine.arrivals.ArrivalColumns.MESSAGE;
import static org.otolith.engine.arrivals.ArrivalColumns.MESSAGE_TIME;
import static org.otolith.engine.arrivals.ArrivalColumns.NODE;
import static org.otolith.engine.arrivals.ArrivalColumns.OFFSET;
import static org.otolith.engine.arrivals.ArrivalColumns.RUN;
import static org.otolith.engine.arrivals.ArrivalColumns.TIME;
import static org.otolith.engine.arrivals.ArrivalColumns.UNCERTAINTY;
import static org.otolith.engine.arrivals.ArrivalColumns.USER;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.option.CsvTable;
import org.otolith.engine.option.CsvTable.Row;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.engine.site.Site;
import org.otolith.engine.time.Micros;
import org.otolith.modem.check.Require;

/** Checks a table's rows, and learns what only the whole table shows, such as the resolution of its times. */
final class TableReader {
    private static final Pattern SECONDS = Pattern.compile("\\d{1,12}([.,]\\d{1,30})?([eE]\\+?\\d\\d?)?");
    private static final Pattern DECIMAL_COMMA = Pattern.compile("[-+]?\\d+,\\d+([eE][-+]?\\d+)?");
    private static final BigDecimal LATEST_S = BigDecimal.valueOf(Block.LATEST.getEpochSecond());
    private static final long SECOND_MICROS = 1_000_000;

    /** Fewer times of one hydrophone may all be whole seconds by chance. */
    private static final int ROWS_THAT_SHOW_A_CUT = 3;

    /** An empty cell, also as R and MATLAB write it. */
    private static final Set<String> NO_NUMBER = Set.of("", "NA", "NaN");

    private static final int MAX_NAMED = 10;
    private static final int MAX_ID_LENGTH = 1000;

    /** A row that lacks one of these cannot be compared with the rows that have it. */
    private static final List<String> ALL_OR_NONE = List.of(MESSAGE, MESSAGE_TIME);

    private final Site site;
    private final List<HydrophoneRows> hydrophones = new ArrayList<>();
    private final SortedSet<String> unknownNames = new TreeSet<>();
    private long unknownRows;
    private @Nullable Row first;

    /** What one hydrophone's rows have in common. */
    static final class HydrophoneRows {
        long count;
        long firstMicros = Long.MAX_VALUE;
        long lastMicros = Long.MIN_VALUE;

        /** The largest power of ten that divides every time, up to a second. */
        long resolutionMicros = SECOND_MICROS;

        private @Nullable Row first;

        private void add(Row row, long micros) {
            if (count++ == 0) {
                first = row;
            }
            // An offset and a time count from different starts.
            if (first != null && hasOffset(first) != hasOffset(row)) {
                throw row.error("only one of this row and line %s has an %s; give it in every row of %s, or in none."
                        .formatted(first.line(), OFFSET, row.cell(HYDROPHONE)));
            }
            firstMicros = Math.min(firstMicros, micros);
            lastMicros = Math.max(lastMicros, micros);
            while (micros % resolutionMicros != 0) {
                resolutionMicros /= 10;
            }
        }

        private static boolean hasOffset(Row row) {
            return !NO_NUMBER.contains(row.cell(OFFSET));
        }
    }

    TableReader(Site site) {
        this.site = site;
        site.hydrophones().forEach(station -> hydrophones.add(new HydrophoneRows()));
    }

    void read(Path table, Consumer<Detection> use, Consumer<String> warn) {
        CsvTable.read(table, ArrivalColumns.REQUIRED, row -> {
            String name = text(row, HYDROPHONE, row.text(HYDROPHONE), Origin.MAX_NAME_LENGTH);
            OptionalInt hydrophone = site.hydrophoneIndex(name);
            if (hydrophone.isPresent()) {
                use.accept(detection(row, hydrophone.getAsInt()));
                return;
            }
            unknownRows++;
            unknownNames.add(name);
            if (unknownNames.size() > MAX_NAMED + 1) {
                unknownNames.remove(unknownNames.last());
            }
        });
        checkResolution();
        if (unknownRows > 0) {
            String names =
                    String.join(", ", unknownNames.stream().limit(MAX_NAMED).toList())
                            + (unknownNames.size() > MAX_NAMED ? " and others" : "");
            Require.that(
                    rows() > 0,
                    "No hydrophone of %s is in the site; list them there under the table's names: %s."
                            .formatted(table, names));
            warn.accept(
                    "The site does not list these hydrophones: %s. Rows left out: %s.".formatted(names, unknownRows));
        }
    }

    long rows() {
        return hydrophones.stream().mapToLong(rows -> rows.count).sum();
    }

    HydrophoneRows of(int hydrophone) {
        return hydrophones.get(hydrophone);
    }

    /** Whether the rows give this one of {@link #ALL_OR_NONE}. */
    boolean gives(String column) {
        return first != null && !first.cell(column).isEmpty();
    }

    private Detection detection(Row row, int hydrophone) {
        if (first == null) {
            first = row;
        }
        for (String column : ALL_OR_NONE) {
            if (row.cell(column).isEmpty() == gives(column)) {
                throw row.error("only one of this row and line %s has a %s; give it in every row, or in none."
                        .formatted(first.line(), column));
            }
        }
        long micros = micros(row, TIME);
        hydrophones.get(hydrophone).add(row, micros);
        double user = number(row, USER, 1, Integer.MAX_VALUE);
        if (user % 1 > 0) {
            throw row.error("user is '%s'; give a whole number.".formatted(row.cell(USER)));
        }
        return new Detection(
                hydrophone,
                text(row, NODE, row.text(NODE), Origin.MAX_NAME_LENGTH),
                micros,
                gives(MESSAGE) && gives(MESSAGE_TIME) ? micros(row, MESSAGE_TIME) : Detection.UNKNOWN,
                text(row, RUN, row.cell(RUN), MAX_ID_LENGTH),
                number(row, OFFSET, -LATEST_S.longValue(), LATEST_S.longValue()),
                new Detection.Extras(
                        text(row, MESSAGE, row.cell(MESSAGE), MAX_ID_LENGTH),
                        Double.isNaN(user) ? 0 : (int) user,
                        number(row, DEPTH, Long.MIN_VALUE, Long.MAX_VALUE),
                        (float) number(row, UNCERTAINTY, 0, 1)));
    }

    private static String text(Row row, String column, String text, int maxLength) {
        if (text.length() > maxLength) {
            throw row.error("%s has over %s characters; shorten it.".formatted(column, maxLength));
        }
        return text;
    }

    /** A date and time, or seconds since 1970. */
    private static long micros(Row row, String column) {
        String text = row.text(column);
        if (SECONDS.matcher(text).matches()) {
            BigDecimal seconds = new BigDecimal(text.replace(',', '.'));
            if (seconds.compareTo(LATEST_S) < 0) {
                return seconds.setScale(6, RoundingMode.HALF_EVEN)
                        .unscaledValue()
                        .longValue();
            }
        }
        return Micros.of(row.time(column));
    }

    /** NaN for an empty cell. */
    private double number(Row row, String column, long lowest, long highest) {
        String text = row.cell(column);
        if (NO_NUMBER.contains(text)) {
            return Double.NaN;
        }
        // Only a depth in deep water can have a mark between its thousands.
        boolean hasThousands = column.equals(DEPTH) && site.depthM() >= 1000;
        if (hasThousands) {
            row.refuseThousandsPoint(column);
        }
        boolean decimalComma = !hasThousands && DECIMAL_COMMA.matcher(text).matches();
        double value = decimalComma ? Double.parseDouble(text.replace(',', '.')) : row.number(column);
        if (value < lowest || value > highest) {
            throw row.error("%s is '%s'; give %s to %s."
                    .formatted(column, StringUtils.abbreviate(text, Origin.MAX_NAME_LENGTH), lowest, highest));
        }
        return value;
    }

    private void checkResolution() {
        boolean allWhole = hydrophones.stream().allMatch(rows -> rows.resolutionMicros == SECOND_MICROS);
        for (HydrophoneRows rows : hydrophones) {
            if (rows.first != null
                    && rows.resolutionMicros == SECOND_MICROS
                    && (allWhole || rows.count >= ROWS_THAT_SHOW_A_CUT)) {
                throw rows.first.error(("time is '%s', and every time of %s is a whole second, in which sound goes "
                                + "1500 m. A spreadsheet may have cut them; export the table again with the "
                                + "fractions of a second.")
                        .formatted(rows.first.cell(TIME), rows.first.cell(HYDROPHONE)));
            }
        }
    }
}
