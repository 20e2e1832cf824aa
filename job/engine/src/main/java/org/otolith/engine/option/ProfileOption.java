package org.otolith.engine.option;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.check.Require;
import org.otolith.modem.check.SettingException;
import org.otolith.modem.waveform.ConvolutionalCode;
import org.otolith.modem.waveform.Crc16;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.RootRaisedCosine;
import org.otolith.modem.waveform.Termination;
import org.otolith.modem.waveform.UserTables;
import picocli.CommandLine.Option;

/** {@code --profile FILE}: a waveform other than the default. */
public final class ProfileOption {
    private static final String PILOT = "pilot-";
    private static final String INTERLEAVER = "interleaver-";
    private static final Set<String> KEYS = Set.of(
            "carrier-hz",
            "symbol-rate-hz",
            "symbols",
            "roll-off",
            "pulse-half-span",
            "constraint-length",
            "generators",
            "termination",
            "crc-polynomial",
            "crc-start",
            PILOT + YamlFile.ANY_NUMBER,
            INTERLEAVER + YamlFile.ANY_NUMBER);

    @Option(names = "--profile", paramLabel = "FILE", description = "A YAML file that describes another waveform.")
    private @Nullable Path path;

    public Profile profile() {
        if (path == null) {
            return Profile.DEFAULT;
        }
        YamlFile file = YamlFile.read(path, KEYS);
        Require.that(!file.isEmpty(), path + " sets nothing; add a key, such as 'carrier-hz: 24000'.");
        Profile base = Profile.DEFAULT;
        int carrierHz = file.get("carrier-hz", new Hertz()).orElse(base.carrierHz());
        int symbolRateHz = file.get("symbol-rate-hz", new Hertz()).orElse(base.symbolRateHz());
        int symbols = file.get("symbols", Integer::parseInt).orElse(base.symbols());
        double rollOff =
                file.get("roll-off", Numbers::number).orElse(base.pulse().rollOff());
        int halfSpan = file.get("pulse-half-span", Integer::parseInt)
                .orElse(base.pulse().halfSpanSymbols());
        int length = file.get("constraint-length", Integer::parseInt)
                .orElse(base.code().constraintLength());
        List<Integer> generators =
                file.get("generators", ProfileOption::octals).orElse(base.code().generators());
        Termination termination = file.get("termination", new Words<>(Termination.class))
                .orElse(base.code().termination());
        int polynomial =
                file.get("crc-polynomial", ProfileOption::hex).orElse(base.crc().polynomial());
        int start = file.get("crc-start", ProfileOption::hex).orElse(base.crc().start());
        Profile plain;
        try {
            plain = new Profile(
                    carrierHz,
                    symbolRateHz,
                    symbols,
                    new RootRaisedCosine(rollOff, halfSpan),
                    new ConvolutionalCode(length, generators, termination),
                    new Crc16(polynomial, start),
                    Map.of());
        } catch (SettingException e) {
            throw new SettingException(path + ": " + e.getMessage(), e);
        }
        return new Profile(
                carrierHz, symbolRateHz, symbols, plain.pulse(), plain.code(), plain.crc(), tables(file, plain));
    }

    /** A user with one table keeps the default for the other. */
    private static Map<Integer, UserTables> tables(YamlFile file, Profile plain) {
        Map<Integer, UserTables> tables = new HashMap<>();
        for (String key : file.keys()) {
            if (key.startsWith(PILOT) || key.startsWith(INTERLEAVER)) {
                int user = Integer.parseInt(key.substring(key.indexOf('-') + 1));
                tables.put(
                        user,
                        file.get(key, text -> changed(tables.getOrDefault(user, plain.tablesOf(user)), key, text))
                                .orElseThrow());
            }
        }
        return tables;
    }

    private static UserTables changed(UserTables old, String key, String text) {
        boolean pilot = key.startsWith(PILOT);
        List<Integer> entries = pilot
                ? text.replaceAll("[,\\s]", "")
                        .chars()
                        .mapToObj(digit -> digit - '0')
                        .toList()
                : words(text).map(Integer::parseInt).toList();
        Require.that(
                entries.size() == old.pilot().size(),
                "it has %s entries; give one for each of the %s symbols."
                        .formatted(entries.size(), old.pilot().size()));
        return pilot ? new UserTables(entries, old.interleaver()) : new UserTables(old.pilot(), entries);
    }

    private static List<Integer> octals(String text) {
        Require.that(
                words(text).allMatch(word -> word.matches("(0o)?[0-7]{1,5}")),
                "give them in octal, as in [557, 663, 711].");
        return words(text)
                .map(word -> Integer.parseInt(word.replace("0o", ""), 8))
                .toList();
    }

    private static int hex(String text) {
        Require.that(text.matches("0|0[xX]\\p{XDigit}{1,4}"), "give it in hex, as in 0x1021.");
        return Integer.decode(text);
    }

    private static Stream<String> words(String text) {
        return Pattern.compile("[,\\s]+").splitAsStream(text);
    }
}
