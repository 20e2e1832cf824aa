package org.otolith.cli.option;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Stream;
import org.otolith.engine.option.Numbers;
import org.otolith.engine.option.YamlFile;
import org.otolith.modem.check.Require;
import org.otolith.modem.check.SettingException;
import org.otolith.sim.noise.Noise;
import org.otolith.sim.noise.Shrimp;
import org.otolith.sim.noise.Sounder;
import org.otolith.sim.noise.Tone;

/** The keys of a scenario's file that describe its noise. */
final class NoiseKeys {
    private static final String TONES = "tones";
    private static final Set<String> TONE =
            Set.of("hz", "band-offset", "level-db", "wander-hz", "wander-period", "start", "stop");

    static final List<String> ALL = List.of(
            "noise-db",
            "clicks-per-s",
            "shrimp-per-s",
            "shrimp-db",
            "sounder-interval",
            "sounder-db",
            TONES + YamlFile.SECTIONS);

    private NoiseKeys() {}

    /** The file's tones are added to the base's. */
    static Noise read(YamlFile file, Noise base) {
        return new Noise(
                file.get("noise-db", Numbers::number).orElse(base.levelDb()),
                file.get("clicks-per-s", Numbers::number).orElse(base.clicksPerS()),
                shrimp(file, base.shrimp()),
                Stream.concat(base.tones().stream(), tones(file).stream()).toList(),
                sounder(file, base.sounder()));
    }

    static List<Tone> tones(YamlFile file) {
        return file.sections(TONES, TONE, NoiseKeys::tone);
    }

    private static Shrimp shrimp(YamlFile file, Shrimp base) {
        double perS = file.get("shrimp-per-s", Numbers::number).orElse(base.snapsPerS());
        Optional<Double> db = file.get("shrimp-db", Numbers::number);
        Require.that(db.isEmpty() || perS != 0, "shrimp-db needs shrimp; add a rate, such as 'shrimp-per-s: 300'.");
        return new Shrimp(perS, db.orElse(base.levelDb()));
    }

    private static Optional<Sounder> sounder(YamlFile file, Optional<Sounder> base) {
        Optional<Double> intervalS =
                file.get("sounder-interval", ScenarioValues::seconds).or(() -> base.map(Sounder::intervalS));
        Optional<Double> db = file.get("sounder-db", Numbers::number);
        Require.that(
                db.isEmpty() || intervalS.isPresent(),
                "sounder-db needs a sounder; add its interval, such as 'sounder-interval: 1s'.");
        double usualDb = base.orElse(Sounder.TYPICAL).levelDb();
        return intervalS.map(interval -> new Sounder(interval, db.orElse(usualDb)));
    }

    private static Tone tone(String name, YamlFile keys) {
        ScenarioValues.requireNotBoth(keys, "hz", "band-offset", "the frequency of '" + name + "'");
        Tone.Pitch pitch = keys.<Tone.Pitch>get("hz", text -> new Tone.Fixed(ScenarioValues.range(text)))
                .or(() -> keys.get("band-offset", text -> new Tone.InBand(ScenarioValues.range(text))))
                .orElseThrow(() -> new SettingException("give the tone '%s' its hz or band-offset.".formatted(name)));
        double levelDb = keys.get("level-db", Numbers::number)
                .orElseThrow(() -> new SettingException("give the tone '%s' its level-db.".formatted(name)));
        Require.that(
                keys.keys().contains("wander-hz") || !keys.keys().contains("wander-period"),
                "wander-period needs wander-hz, which says how far '%s' wanders.".formatted(name));
        Tone steady = Tone.steady(pitch, levelDb);
        return new Tone(
                pitch,
                levelDb,
                keys.get("wander-hz", Numbers::number).orElse(steady.wanderHz()),
                keys.get("wander-period", ScenarioValues::seconds).orElse(steady.wanderPeriodS()),
                keys.get("start", ScenarioValues::seconds).orElse(steady.startS()),
                keys.get("stop", ScenarioValues::seconds)
                        .map(OptionalDouble::of)
                        .orElse(steady.stopS()));
    }
}
