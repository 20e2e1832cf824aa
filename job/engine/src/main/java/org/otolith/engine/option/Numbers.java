package org.otolith.engine.option;

import java.math.BigDecimal;
import java.util.regex.Pattern;
import picocli.CommandLine.TypeConversionException;

/** Parses numbers in options and config files. It accepts a decimal comma where that is not ambiguous. */
public final class Numbers {
    /** A comma before three digits may as well part the thousands, unless nothing but 0 stands before it. */
    private static final Pattern DECIMAL_COMMA = Pattern.compile("[-+]?(0,\\d+|\\d+,(\\d{1,2}|\\d{4,}))");

    private Numbers() {}

    /** Stricter than Java's own, which reads "5d" and "0x5p0". Throws a {@link NumberFormatException}. */
    public static BigDecimal decimal(String typed) {
        return new BigDecimal(withPoint(typed.strip().replace('\u2212', '-')));
    }

    public static double number(String typed) {
        return decimal(typed).doubleValue();
    }

    /** A spreadsheet may save 7 as 7.00. */
    static int whole(String typed) {
        return Integer.parseInt(typed.replaceFirst("[.,]0{1,2}$", ""));
    }

    /** For a flag, whose complaint is shown as it is. */
    public static double flag(String typed) {
        try {
            // Each flag refuses or takes these by its own range.
            return typed.matches("NaN|-?Infinity") ? Double.parseDouble(typed) : number(typed);
        } catch (NumberFormatException e) {
            throw new TypeConversionException("'" + typed + "' is not a number such as 2 or 2.5");
        }
    }

    static String withPoint(String number) {
        return DECIMAL_COMMA.matcher(number).matches() ? number.replace(',', '.') : number;
    }
}
