package org.otolith.engine.option;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Parses an enum constant as it is typed in an option: in any case and with dashes, such as {@code ic-rake}. */
public record Words<E extends Enum<E>>(Class<E> type) implements ITypeConverter<E> {
    public static String of(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public static boolean truth(String word) {
        return switch (word.toLowerCase(Locale.ROOT)) {
            case "true", "yes", "on", "1" -> true;
            case "false", "no", "off", "0" -> false;
            default -> throw new TypeConversionException("'" + word + "' is not true or false");
        };
    }

    @Override
    public E convert(String word) {
        List<E> values = List.of(type.getEnumConstants());
        return values.stream()
                .filter(value -> of(value).equalsIgnoreCase(word.strip().replace('_', '-')))
                .findFirst()
                .orElseThrow(() -> new TypeConversionException("'%s' is not one of %s"
                        .formatted(word, values.stream().map(Words::of).collect(Collectors.joining(", ")))));
    }
}
