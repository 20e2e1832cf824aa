package org.otolith.cli.text;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Writes comma-separated values (RFC 4180), so that a spreadsheet does not take text for a formula or a number. */
public final class Csv {
    /** What a spreadsheet would run as a formula. */
    private static final Pattern FORMULA = Pattern.compile("\\s*[=+@-].*", Pattern.DOTALL);

    /** What it would take for a number and then round or strip, as hex often is. */
    private static final Pattern FRAGILE_NUMBER = Pattern.compile("0\\d+|\\d{12,}|\\d+[eE]\\d+");

    private Csv() {}

    public static String row(Collection<? extends @Nullable Object> values) {
        return values.stream().map(Csv::cell).collect(Collectors.joining(","));
    }

    /** An apostrophe in front is the spreadsheets' mark for text. */
    static String asText(String text) {
        String safe = SafeText.of(text);
        return FORMULA.matcher(safe).matches() || FRAGILE_NUMBER.matcher(safe).matches() ? "'" + safe : safe;
    }

    public static String cell(@Nullable Object value) {
        if (value instanceof String text) {
            // In some countries a spreadsheet divides cells at semicolons, and would find a formula after one.
            String safe = asText(text).replaceAll(";(?=[\\s\"]*[=+@-])", ";'");
            return safe.matches("[^\",;]*") ? safe : '"' + safe.replace("\"", "\"\"") + '"';
        }
        if (value instanceof List<?> items) {
            // Numbers stand side by side. Records have no columns of their own, so their cell holds JSON.
            return items.stream().allMatch(Number.class::isInstance)
                    ? items.stream().map(String::valueOf).collect(Collectors.joining(" "))
                    : cell(JsonNodeFactory.instance.pojoNode(items).toString());
        }
        if (value instanceof Map<?, ?> named) {
            return cell(JsonNodeFactory.instance.pojoNode(named).toString());
        }
        return value instanceof BigDecimal number ? number.toPlainString() : Objects.toString(value, "");
    }
}
