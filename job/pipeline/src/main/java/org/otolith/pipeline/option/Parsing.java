package org.otolith.pipeline.option;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.otolith.engine.option.Words;
import org.otolith.modem.check.SettingException;
import org.otolith.modem.receive.EqualizerKind;
import org.otolith.modem.receive.ReceiverKind;
import org.otolith.pipeline.kafka.Delivery;
import org.otolith.pipeline.kafka.OutputEncoding;
import org.otolith.pipeline.kafka.Retention;
import picocli.CommandLine;
import picocli.CommandLine.TypeConversionException;

/** Teaches a command line how users write Otolith's options. */
public final class Parsing {
    private Parsing() {}

    /** Call it once every subcommand has been added. */
    public static CommandLine prepare(CommandLine command) {
        return command.registerConverter(ReceiverKind.class, new Words<>(ReceiverKind.class))
                .registerConverter(EqualizerKind.class, new Words<>(EqualizerKind.class))
                .registerConverter(Delivery.class, new Words<>(Delivery.class))
                .registerConverter(OutputEncoding.class, new Words<>(OutputEncoding.class))
                .registerConverter(Duration.class, Parsing::duration)
                .registerConverter(Retention.class, Parsing::retention)
                .setDefaultValueProvider(new ConfigOption.Defaults())
                .setExpandAtFiles(false);
    }

    private static Retention retention(String text) {
        try {
            return text.strip().equalsIgnoreCase("forever")
                    ? Retention.FOREVER
                    : new Retention(Optional.of(duration(text)));
        } catch (TypeConversionException | SettingException e) {
            throw new TypeConversionException(
                    "'" + text + "' is neither forever nor a time of a minute or more, such as 12h or 30d");
        }
    }

    /** Seconds, or a number with its unit. */
    static Duration duration(String text) {
        Matcher parts = Pattern.compile("(\\d{1,9}(?:\\.\\d{1,9})?|\\.\\d{1,9}) *(ms|s|min|h|d)?")
                .matcher(text.strip().toLowerCase(Locale.ROOT));
        if (!parts.matches()) {
            throw new TypeConversionException("'" + text + "' is not a time such as 2, 0.5s, 500ms, 10min, 2h or 1d");
        }
        ChronoUnit unit = switch (Objects.requireNonNullElse(parts.group(2), "s")) {
            case "ms" -> ChronoUnit.MILLIS;
            case "min" -> ChronoUnit.MINUTES;
            case "h" -> ChronoUnit.HOURS;
            case "d" -> ChronoUnit.DAYS;
            default -> ChronoUnit.SECONDS;
        };
        return Duration.ofMillis(Math.round(
                Double.parseDouble(parts.group(1)) * unit.getDuration().toMillis()));
    }
}
