package org.otolith.engine.option;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Parses a frequency or a sample rate, such as 96000, 96k, 44.1 kHz or 0.5M. */
public final class Hertz implements ITypeConverter<Integer> {
    private static final Pattern RATE = Pattern.compile("(-?\\d{1,10})|([\\d.,]{1,12}) *([kKM])");

    @Override
    public Integer convert(String text) {
        Matcher parts = RATE.matcher(text.strip().replaceFirst("(?i) *Hz$", ""));
        try {
            if (parts.matches()) {
                return parts.group(1) != null
                        ? Integer.parseInt(parts.group(1))
                        : Numbers.decimal(parts.group(2))
                                .movePointRight(parts.group(3).equals("M") ? 6 : 3)
                                .intValueExact();
            }
        } catch (NumberFormatException | ArithmeticException e) {
            throw refusal(text);
        }
        throw refusal(text);
    }

    private static TypeConversionException refusal(String text) {
        return new TypeConversionException("'" + text + "' is not a number of whole hertz, such as 96000 or 96k");
    }
}
