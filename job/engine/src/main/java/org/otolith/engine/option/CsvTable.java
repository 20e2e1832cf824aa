package org.otolith.engine.option;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.apache.commons.lang3.StringUtils;
import org.otolith.engine.record.Block;
import org.otolith.modem.check.Require;
import org.otolith.modem.check.SettingException;
import org.yaml.snakeyaml.reader.UnicodeReader;

/**
 * Reads a table as spreadsheets save it: with commas, semicolons or tabs, with or without a byte order mark, and with
 * titles above the header. Rows are streamed. Every error is a {@link SettingException} that names the file.
 */
public final class CsvTable {
    private static final int MAX_TITLE_LINES = 20;
    private static final int MAX_QUOTED_LENGTH = 60;
    private static final List<CSVFormat> FORMATS = ",;\t"
            .chars()
            .mapToObj(delimiter -> CSVFormat.DEFAULT
                    .builder()
                    .setDelimiter((char) delimiter)
                    .setIgnoreSurroundingSpaces(true)
                    .get())
            .toList();

    /** The year comes first, since 01/02/2026 has two meanings. A time whose seconds were dropped is refused. */
    private static final Pattern TIME = Pattern.compile("(?i)(\\d{4})[-/](\\d\\d?)[-/](\\d\\d?)[T ] *"
            + "(\\d\\d?):(\\d\\d):(\\d\\d)(?:[.,](\\d{1,9}))? *(?:Z|UTC|GMT)?([-+]\\d\\d(?::?\\d\\d)?)?");

    /** The apostrophe with which Otolith's own tables mark text that looks like a formula or a number. */
    private static final Pattern TEXT_MARK = Pattern.compile("^'(?=[-=+@\\d])");

    private static final Pattern THOUSANDS_POINT = Pattern.compile("[-+\u2212]?[1-9]\\d{0,2}\\.\\d{3}");
    private static final Pattern DECIMAL_COMMA = Pattern.compile("[-+\u2212]?\\d+,\\d+");

    private CsvTable() {}

    /** A row that is not empty. Columns are named in lower case, with an underscore between words. */
    public record Row(Path path, long line, List<String> columns, List<String> cells, boolean semicolons) {
        /** The cell, which is empty if the row or the table has none. */
        public String cell(String column) {
            int index = columns.indexOf(column);
            return index < 0 || index >= cells.size()
                    ? ""
                    : TEXT_MARK.matcher(cells.get(index)).replaceFirst("");
        }

        /** A cell that must not be empty. */
        public String text(String column) {
            if (cell(column).isEmpty()) {
                throw error(column + " is empty; fill it in, or remove the row.");
            }
            return cell(column);
        }

        public double number(String column) {
            try {
                return Numbers.number(text(column));
            } catch (NumberFormatException e) {
                throw wrong(column, "a number such as 2 or 2.5");
            }
        }

        /**
         * For a column whose numbers may pass 1000. A spreadsheet that writes decimal commas shows 1350 as 1.350, and
         * most such save with semicolons.
         */
        public void refuseThousandsPoint(String column) {
            String cell = cell(column);
            if (THOUSANDS_POINT.matcher(cell).matches()
                    && (semicolons || cells.stream().anyMatch(DECIMAL_COMMA.asMatchPredicate()))) {
                throw error("%s is '%s', whose point may part the thousands; write %s or %s0."
                        .formatted(column, cell, cell.replace(".", ""), cell));
            }
        }

        /** A date and time, which is in UTC unless it has an offset. */
        public Instant time(String column) {
            String wanted = "a time with its seconds, between 1970 and 9000, such as 2026-03-01 12:00:00.25";
            return timeOf(text(column)).orElseThrow(() -> wrong(column, wanted));
        }

        /** An error that names the file and this row's line. */
        public SettingException error(String sentence) {
            return new SettingException(path + ", line " + line + ": " + sentence);
        }

        private SettingException wrong(String column, String wanted) {
            return error("%s is '%s'; give %s."
                    .formatted(column, StringUtils.abbreviate(cell(column), MAX_QUOTED_LENGTH), wanted));
        }
    }

    /** Gives each row to {@code use}. The header may write a required {@code own_time} as "Own time", and
     * {@code depth_m} as "Depth (m)". */
    public static void read(Path path, List<String> required, Consumer<Row> use) {
        Require.that(Files.exists(path) && !Files.isDirectory(path), path + " is not a file that exists.");
        List<String> missing = required;
        try (BufferedReader in = new BufferedReader(new UnicodeReader(Files.newInputStream(path)))) {
            for (int line = 1; line <= MAX_TITLE_LINES; line++) {
                String header = Objects.requireNonNullElse(in.readLine(), "");
                for (CSVFormat format : FORMATS) {
                    List<String> columns = columns(header, format);
                    if (columns.containsAll(required)) {
                        Row names = new Row(
                                path,
                                line,
                                columns,
                                columns,
                                format.getDelimiterString().equals(";"));
                        readRows(names, required, format.parse(in), use);
                        return;
                    }
                    List<String> lacking = required.stream()
                            .filter(column -> !columns.contains(column))
                            .toList();
                    missing = lacking.size() < missing.size() ? lacking : missing;
                }
            }
        } catch (IOException e) {
            throw unreadable(path, e);
        }
        throw new SettingException("%s has no %s; its first row must name the columns %s."
                .formatted(
                        path,
                        missing.equals(required) ? "header" : "column " + String.join(" or ", missing),
                        String.join(", ", required)));
    }

    private static void readRows(Row header, List<String> required, CSVParser parser, Consumer<Row> use) {
        for (String column : required) {
            if (Collections.frequency(header.columns(), column) > 1) {
                throw header.error("two columns are named %s; remove one.".formatted(column));
            }
        }
        int width = header.columns().size();
        long line = header.line();
        try {
            for (CSVRecord record : parser) {
                line = header.line() + parser.getCurrentLineNumber();
                List<String> cells = record.stream().map(CsvTable::strip).toList();
                Row row = new Row(header.path(), line, header.columns(), cells, header.semicolons());
                // A decimal comma with no quotes would otherwise lose its fraction in silence.
                if (cells.stream().skip(width).anyMatch(cell -> !cell.isEmpty())) {
                    throw row.error("it has more cells than the header; put quotes around a cell with a comma.");
                }
                if (cells.stream().anyMatch(cell -> !cell.isEmpty())) {
                    use.accept(row);
                }
            }
        } catch (UncheckedIOException e) {
            if (e.getCause() instanceof CSVException) {
                throw new SettingException(
                        "%s, after line %s: a quote is not closed at its cell's end.".formatted(header.path(), line),
                        e);
            }
            throw e.getCause() instanceof CharacterCodingException cause ? unreadable(header.path(), cause) : e;
        }
    }

    private static List<String> columns(String header, CSVFormat format) throws IOException {
        try (CSVParser parser = CSVParser.parse(header, format)) {
            return parser.stream()
                    .flatMap(CSVRecord::stream)
                    .map(name -> strip(name)
                            .toLowerCase(Locale.ROOT)
                            .replace(")", "")
                            .replaceAll("[- (]+", "_"))
                    .toList();
        } catch (UncheckedIOException e) {
            // Quotes do not pair up with the wrong delimiter.
            return List.of();
        }
    }

    private static String strip(String cell) {
        return cell.replace('\u00a0', ' ').strip();
    }

    /** Empty unless it is a time with its seconds, in the years that blocks may have. */
    static Optional<Instant> timeOf(String text) {
        Matcher parts = TIME.matcher(text.replace('\u2212', '-'));
        try {
            return Optional.of(parts)
                    .filter(Matcher::matches)
                    .map(CsvTable::instant)
                    .filter(time -> !time.isBefore(Instant.EPOCH) && time.isBefore(Block.LATEST));
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }

    private static Instant instant(Matcher parts) {
        String nanos = StringUtils.rightPad(Objects.requireNonNullElse(parts.group(7), ""), 9, '0');
        return LocalDateTime.of(
                        Integer.parseInt(parts.group(1)),
                        Integer.parseInt(parts.group(2)),
                        Integer.parseInt(parts.group(3)),
                        Integer.parseInt(parts.group(4)),
                        Integer.parseInt(parts.group(5)),
                        Integer.parseInt(parts.group(6)),
                        Integer.parseInt(nanos))
                .toInstant(ZoneOffset.of(Objects.requireNonNullElse(parts.group(8), "Z")));
    }

    private static SettingException unreadable(Path path, IOException cause) {
        return new SettingException(
                cause instanceof CharacterCodingException
                        ? path + " is not UTF-8 text; save it as CSV UTF-8."
                        : path + " cannot be read; check its permissions.",
                cause);
    }
}
