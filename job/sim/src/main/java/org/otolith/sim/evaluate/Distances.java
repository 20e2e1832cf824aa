package org.otolith.sim.evaluate;

import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.otolith.modem.check.SettingException;
import org.otolith.modem.waveform.Profile;
import org.otolith.sim.Experiment;
import org.otolith.sim.Scenario;
import org.otolith.sim.channel.Level;
import org.otolith.sim.channel.Range;
import org.otolith.sim.channel.Sea;

/** Chooses the distances at which the range study places the nodes. */
final class Distances {
    /** Next to nothing is decoded below this Es/N0, so the study ends there. */
    private static final double LAST_SNR_DB = -3;

    private static final int MAX_STEPS = 10;
    private static final List<Double> STEPS_M = List.of(10.0, 20.0, 50.0, 100.0, 200.0, 500.0, 1000.0, 2000.0);

    private Distances() {}

    /** Even steps out to where every experiment's packets have faded, and each one's own farthest node. */
    static List<Double> of(List<Experiment> experiments, Profile profile) {
        double reachM = experiments.stream()
                .mapToDouble(experiment -> reachM(experiment, profile))
                .max()
                .orElseThrow();
        double stepM = STEPS_M.stream()
                .filter(step -> step * MAX_STEPS >= reachM)
                .findFirst()
                .orElseThrow();
        return DoubleStream.concat(
                        IntStream.rangeClosed(1, (int) Math.ceil(reachM / stepM))
                                .mapToDouble(i -> i * stepM),
                        experiments.stream().mapToDouble(e -> sea(e).rangeM().high()))
                .sorted()
                .distinct()
                .boxed()
                .toList();
    }

    /** The experiment with every node at one distance. */
    static Experiment at(Experiment experiment, double distanceM) {
        return experiment.with(experiment.scenario().withWater(sea(experiment).withRangeM(Range.only(distanceM))));
    }

    private static double reachM(Experiment experiment, Profile profile) {
        double distanceM = STEPS_M.get(0);
        while (distanceM < Sea.MAX_RANGE_M
                && at(experiment, distanceM).scenario().typicalSnrDb(profile) > LAST_SNR_DB) {
            distanceM *= 1.02;
        }
        return Math.min(distanceM, Sea.MAX_RANGE_M);
    }

    private static Sea sea(Experiment experiment) {
        Scenario scenario = experiment.scenario();
        if (scenario.water() instanceof Sea sea && scenario.level() instanceof Level.Source) {
            return sea;
        }
        throw new SettingException(("The SNRs of %s do not depend on distance; for this study give a file with a sea "
                        + "and a source level, such as 'based-on: coast' and 'source-level-db: 150'.")
                .formatted(experiment.name()));
    }
}
