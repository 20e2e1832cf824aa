package org.otolith.cli.option;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import org.otolith.engine.option.Numbers;
import org.otolith.engine.option.Times;
import org.otolith.engine.option.YamlFile;
import org.otolith.modem.check.Require;
import org.otolith.sim.Moves;
import org.otolith.sim.channel.Range;
import picocli.CommandLine.TypeConversionException;

/** Reads the kinds of value that a scenario's file has. */
final class ScenarioValues {
    private ScenarioValues() {}

    /** Seconds, or a number with its unit. */
    static double seconds(String text) {
        return Times.parse(text).toMillis() / 1000.0;
    }

    static Range range(String text) {
        return range(text, Numbers::number);
    }

    static Range secondsRange(String text) {
        return range(text, ScenarioValues::seconds);
    }

    /** One value, or the lowest and the highest. */
    private static Range range(String text, ToDoubleFunction<String> end) {
        String[] ends = text.split(", ", -1);
        // Here 7,15 could be one value or two.
        if (ends.length > 2 || String.join("", ends).contains(",")) {
            throw new TypeConversionException("give one value, or the lowest and the highest, as in [7, 15]");
        }
        return new Range(end.applyAsDouble(ends[0]), end.applyAsDouble(ends[ends.length - 1]));
    }

    static Moves moves(String text) {
        String word = text.toLowerCase(Locale.ROOT).replace('_', '-');
        if (word.equals("never") || word.equals("every-packet")) {
            return word.equals("never") ? Moves.NEVER : Moves.EVERY_PACKET;
        }
        Require.that(!Character.isLetter(word.charAt(0)), "give never, every-packet, or times as in [30s, 2min].");
        return new Moves.At(
                Arrays.stream(text.split(", ", -1)).map(ScenarioValues::seconds).toList());
    }

    /** Refuses a file that gives two keys which say the same thing. */
    static void requireNotBoth(YamlFile file, String one, String other, String what) {
        Require.that(
                !file.keys().containsAll(List.of(one, other)),
                "%s and %s both set %s; remove one.".formatted(one, other, what));
    }
}
