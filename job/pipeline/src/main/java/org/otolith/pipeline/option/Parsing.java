package org.otolith.pipeline.option;

import java.time.Duration;
import java.util.Optional;
import org.otolith.engine.option.Numbers;
import org.otolith.engine.option.Times;
import org.otolith.engine.option.Words;
import org.otolith.modem.check.SettingException;
import org.otolith.modem.setting.EqualizerKind;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.pipeline.kafka.Delivery;
import org.otolith.pipeline.kafka.OutputEncoding;
import org.otolith.pipeline.kafka.Retention;
import picocli.CommandLine;
import picocli.CommandLine.TypeConversionException;

/** Makes command line parsers that understand Otolith's durations, numbers, enums and config file. */
public final class Parsing {
    private Parsing() {}

    /** Takes an annotated object or class. A subcommand needs a parser of its own. */
    public static CommandLine parser(Object command) {
        return new CommandLine(command)
                .registerConverter(ReceiverKind.class, new Words<>(ReceiverKind.class))
                .registerConverter(EqualizerKind.class, new Words<>(EqualizerKind.class))
                .registerConverter(Delivery.class, new Words<>(Delivery.class))
                .registerConverter(OutputEncoding.class, new Words<>(OutputEncoding.class))
                .registerConverter(Duration.class, Times::parse)
                .registerConverter(Double.class, Numbers::flag)
                .registerConverter(double.class, Numbers::flag)
                .registerConverter(Retention.class, Parsing::retention)
                .setDefaultValueProvider(new ConfigOption.Defaults())
                .setExpandAtFiles(false);
    }

    private static Retention retention(String text) {
        try {
            return text.strip().equalsIgnoreCase("forever")
                    ? Retention.FOREVER
                    : new Retention(Optional.of(Times.parse(text)));
        } catch (TypeConversionException | SettingException e) {
            throw new TypeConversionException(
                    "'" + text + "' is neither forever nor a time of a minute or more, such as 12h or 30d");
        }
    }
}
