package org.otolith.cli.option;

import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import org.otolith.cli.text.OutputFormat;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.pipeline.option.Words;
import org.otolith.pipeline.record.Block;
import org.otolith.sim.evaluate.StudyKind;
import picocli.CommandLine;
import picocli.CommandLine.TypeConversionException;

/** Teaches a command line how users write the values that only this program takes. */
public final class Converters {
    private Converters() {}

    public static CommandLine register(CommandLine command) {
        return command.registerConverter(OutputFormat.class, new Words<>(OutputFormat.class))
                .registerConverter(Topic.class, new Words<>(Topic.class))
                .registerConverter(StudyKind.class, new Words<>(StudyKind.class))
                .registerConverter(Instant.class, Converters::instant);
    }

    private static Instant instant(String text) {
        try {
            Instant time = OffsetDateTime.parse(text).toInstant().truncatedTo(ChronoUnit.MICROS);
            if (time.isBefore(Instant.EPOCH) || !time.isBefore(Block.LATEST)) {
                throw new TypeConversionException("'" + text + "' is not between 1970 and 9000");
            }
            return time;
        } catch (DateTimeParseException e) {
            throw new TypeConversionException(
                    "'" + text + "' is not a time with its zone, such as 2026-03-01T12:00:00Z");
        }
    }
}
