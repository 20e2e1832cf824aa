package org.otolith.cli.option;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.otolith.cli.text.CliException;
import org.otolith.engine.option.Numbers;
import org.otolith.engine.option.SiteConfig;
import org.otolith.engine.option.Words;
import org.otolith.engine.option.YamlFile;
import org.otolith.modem.check.Require;
import org.otolith.modem.check.SettingException;
import org.otolith.sim.Experiment;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scenarios;
import org.otolith.sim.Senders;
import org.otolith.sim.Traffic;
import org.otolith.sim.channel.Level;
import picocli.CommandLine.TypeConversionException;

/** Finds a scenario by its name, or reads it from YAML. */
public final class ScenarioFile {
    public static final String BUILT_IN =
            "lake, lake-noisy, mix, mix-quiet, mix-noisy, moving, fast, near-far, load-50, load-100, "
                    + "load-200, load-300, load-400, faint, silence, harbour, coast, coast-30, vehicles, quay, tank, "
                    + "machines, spread, two-pins, bay, array-coast";

    private static final List<String> NETWORK_KEYS = List.of(
            "based-on",
            "users",
            "hydrophones",
            "traffic",
            "load",
            "interval",
            "snr-db",
            "source-level-db",
            "max-speed",
            "moves",
            "padding-bytes",
            "noise-file");
    private static final List<String> SITE_KEYS =
            List.of(SiteConfig.KEY, SiteFile.GROUPS + YamlFile.SECTIONS, SiteFile.LAYOUTS + YamlFile.SECTIONS);
    static final Set<String> KEYS = Stream.of(
                    NETWORK_KEYS, SITE_KEYS, SendingKeys.ALL, HardwareKeys.ALL, WaterKeys.ALL, NoiseKeys.ALL)
            .flatMap(List::stream)
            .collect(Collectors.toUnmodifiableSet());

    private enum TrafficKind {
        SCHEDULE,
        RANDOM
    }

    private ScenarioFile() {}

    public static Experiment resolve(String nameOrFile) {
        if (Scenarios.BY_NAME.containsKey(nameOrFile)) {
            return Experiment.builtIn(nameOrFile);
        }
        Path path = Path.of(nameOrFile);
        if (!Files.isRegularFile(path)) {
            throw CliException.wrongInput(
                    "'%s' is not a scenario; name a YAML file, or one of %s.".formatted(nameOrFile, BUILT_IN));
        }
        YamlFile file = YamlFile.read(path, KEYS);
        Require.that(!SiteFile.isOne(file), path + " describes a site; only 'evaluate site' and 'simulate' take one.");
        Require.that(
                !file.isEmpty() || !NoiseKeys.tones(file).isEmpty(),
                path + " sets nothing; add a key, such as 'load: 0.5'.");
        return naming(
                path,
                () -> new Experiment(
                        nameOf(path), scenario(file), file.get("noise-file", noise -> YamlFile.resolve(path, noise))));
    }

    static String nameOf(Path path) {
        return String.valueOf(path.getFileName()).replaceFirst("(?i)(?<=.)\\.ya?ml$", "");
    }

    /** Puts the file's name before a complaint that lacks it. */
    static <T> T naming(Path path, Supplier<T> reader) {
        try {
            return reader.get();
        } catch (SettingException e) {
            String cause = String.valueOf(e.getMessage());
            throw CliException.wrongInput(cause.startsWith(path + ", line") ? cause : path + ": " + cause, e);
        }
    }

    private static Scenario scenario(YamlFile file) {
        Scenario base = file.get("based-on", ScenarioFile::builtIn).orElse(Scenario.randomAccess(3, 0.23));
        Scenario scenario = new Scenario(
                senders(file, base.senders()),
                file.get("hydrophones", Integer::parseInt).orElse(base.hydrophones()),
                WaterKeys.read(file, base.water()),
                level(file, base.level()),
                NoiseKeys.read(file, base.noise()));
        Require.that(
                !file.keys().contains("snr-db") || !scenario.water().hasPaperSites(),
                "The paper's lake has its own SNRs; remove snr-db, and move them with noise-db.");
        return scenario;
    }

    private static Senders senders(YamlFile file, Senders base) {
        return new Senders(
                file.get("users", Integer::parseInt).orElse(base.users()),
                traffic(file, base.traffic()),
                file.get("padding-bytes", Integer::parseInt).orElse(base.paddingBytes()),
                file.get("max-speed", Numbers::number).orElse(base.maxSpeedMps()),
                file.get("moves", ScenarioValues::moves).orElse(base.moves()),
                HardwareKeys.read(file, base.hardware()),
                SendingKeys.read(file, base.sending()));
    }

    private static Level level(YamlFile file, Level base) {
        ScenarioValues.requireNotBoth(file, "snr-db", "source-level-db", "how loud the packets are");
        return file.<Level>get("snr-db", text -> new Level.Snr(ScenarioValues.range(text)))
                .or(() -> file.get("source-level-db", text -> new Level.Source(Numbers.number(text))))
                .orElse(base);
    }

    private static Traffic traffic(YamlFile file, Traffic base) {
        ScenarioValues.requireNotBoth(file, "load", "interval", "how often the users send");
        ScenarioValues.requireNotBoth(file, "traffic", "interval", "when the users send");
        Optional<TrafficKind> kind = file.get("traffic", new Words<>(TrafficKind.class));
        Optional<Traffic> access = file.get("load", text -> new Traffic.RandomAccess(Numbers.number(text)));
        if (kind.equals(Optional.of(TrafficKind.SCHEDULE))) {
            Require.that(access.isEmpty(), "The schedule sets its own load; remove load, or set traffic to random.");
            return new Traffic.Schedule();
        }
        Require.that(
                kind.isEmpty() || access.isPresent() || base instanceof Traffic.RandomAccess,
                "Random traffic needs a load; add one, such as 'load: 0.5'.");
        return access.or(() -> file.get("interval", text -> new Traffic.Reports(ScenarioValues.seconds(text))))
                .orElse(base);
    }

    private static Scenario builtIn(String name) {
        Scenario scenario = Scenarios.BY_NAME.get(name.toLowerCase(Locale.ROOT));
        if (scenario == null) {
            throw new TypeConversionException("'%s' is not one of %s".formatted(name, BUILT_IN));
        }
        return scenario;
    }
}
