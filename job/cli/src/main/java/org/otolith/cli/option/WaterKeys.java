package org.otolith.cli.option;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.otolith.engine.option.Numbers;
import org.otolith.engine.option.Words;
import org.otolith.engine.option.YamlFile;
import org.otolith.modem.check.Require;
import org.otolith.sim.Scenarios;
import org.otolith.sim.channel.Medium;
import org.otolith.sim.channel.Range;
import org.otolith.sim.channel.Reverberation;
import org.otolith.sim.channel.Sea;
import org.otolith.sim.channel.Tank;
import org.otolith.sim.channel.Water;

/** The keys of a scenario's file that describe its water. */
final class WaterKeys {
    private static final List<String> SEA = List.of(
            "depth-m",
            "range-m",
            "wind-mps",
            "heave-mps",
            "wall-delay",
            "wall-loss-db",
            "reverberation-db",
            "reverberation-decay",
            "spacing");

    /** Those of a sea that say nothing of places. */
    static final List<String> WEATHER = SEA.stream()
            .filter(key -> !List.of("depth-m", "range-m", "spacing").contains(key))
            .toList();

    private static final List<String> TANK = List.of("decay", "tail-db");

    static final List<String> ALL =
            Stream.of(List.of("water"), SEA, TANK).flatMap(List::stream).toList();

    private enum Kind {
        ONE_PATH,
        LAKE,
        PAPER_LAKE,
        PAPER_MIX,
        SEA,
        TANK
    }

    private WaterKeys() {}

    static Medium read(YamlFile file, Medium base) {
        Medium water = file.get("water", new Words<>(Kind.class))
                .map(kind -> named(kind, base))
                .orElse(base);
        requireOnlyIf(water instanceof Sea, file, SEA, "sea");
        requireOnlyIf(water instanceof Tank, file, TANK, "tank");
        if (water instanceof Tank tank) {
            return new Tank(
                    file.get("decay", ScenarioValues::seconds).orElse(tank.decayS()),
                    file.get("tail-db", Numbers::number).orElse(tank.tailDb()));
        }
        return water instanceof Sea sea ? sea(file, sea) : water;
    }

    private static Medium named(Kind kind, Medium base) {
        return switch (kind) {
            case ONE_PATH -> Water.ONE_PATH;
            case LAKE -> Water.LAKE;
            case PAPER_LAKE -> Water.PAPER_LAKE;
            case PAPER_MIX -> Water.PAPER_MIX;
            case SEA -> base instanceof Sea ? base : Scenarios.HARBOUR;
            case TANK -> base instanceof Tank ? base : Scenarios.TANK;
        };
    }

    private static void requireOnlyIf(boolean applies, YamlFile file, List<String> keys, String water) {
        for (String key : keys) {
            Require.that(
                    applies || !file.keys().contains(key),
                    "%s applies only to a %s; remove it, or set water to %2$s.".formatted(key, water));
        }
    }

    static Sea sea(YamlFile file, Sea base) {
        Optional<Range> delayS = file.get("wall-delay", ScenarioValues::secondsRange)
                .or(() -> base.wall().map(Sea.Wall::delayS));
        Optional<Range> lossDb = file.get("wall-loss-db", ScenarioValues::range);
        Require.that(
                lossDb.isEmpty() || delayS.isPresent(),
                "wall-loss-db needs a wall; add its delay, such as 'wall-delay: 100ms'.");
        Range usualLossDb = base.wall().orElse(Scenarios.QUAY).lossDb();
        return new Sea(
                file.get("depth-m", Numbers::number).orElse(base.depthM()),
                file.get("range-m", ScenarioValues::range).orElse(base.rangeM()),
                file.get("wind-mps", Numbers::number).orElse(base.windMps()),
                file.get("heave-mps", Numbers::number).orElse(base.heaveMps()),
                delayS.map(delay -> new Sea.Wall(delay, lossDb.orElse(usualLossDb))),
                reverberation(file, base.reverberation()),
                file.get("spacing", new Words<>(Sea.Spacing.class)).orElse(base.spacing()));
    }

    private static Optional<Reverberation> reverberation(YamlFile file, Optional<Reverberation> base) {
        Optional<Double> levelDb =
                file.get("reverberation-db", Numbers::number).or(() -> base.map(Reverberation::levelDb));
        Optional<Double> decayS = file.get("reverberation-decay", ScenarioValues::seconds);
        Require.that(
                decayS.isEmpty() || levelDb.isPresent(),
                "reverberation-decay needs reverberation; add its level, such as 'reverberation-db: -20'.");
        double usualDecayS = base.orElse(Scenarios.REVERBERATION).decayS();
        return levelDb.map(db -> new Reverberation(db, decayS.orElse(usualDecayS)));
    }
}
