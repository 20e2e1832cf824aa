package org.otolith.sim.evaluate;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.otolith.modem.check.Require;
import org.otolith.modem.setting.EqualizerKind;
import org.otolith.modem.setting.Iterations;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.sim.Experiment;
import org.otolith.sim.Scenario;
import org.otolith.sim.Sending;
import org.otolith.sim.Traffic;
import org.otolith.sim.channel.Range;
import org.otolith.sim.channel.Water;

/** Lists the cases of each study, for some kinds of receiver. The options change each kind's default settings. */
public record Studies(List<ReceiverKind> kinds, UnaryOperator<ReceiverSettings> options) {
    private static final List<String> PAPER_SCENARIOS = List.of("lake", "lake-noisy", "mix", "mix-quiet", "mix-noisy");
    private static final List<String> HARDER_SCENARIOS =
            List.of("moving", "fast", "near-far", "load-50", "load-100", "load-200", "load-300", "faint");
    private static final List<Double> LOADS = List.of(0.25, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 5.0);
    private static final List<Double> SNRS_DB = List.of(-2.0, -1.0, 0.0, 1.0, 2.0, 3.0, 4.0, 6.0, 8.0);
    private static final List<Integer> ARRAY_SIZES = List.of(1, 2, 3, 4);
    private static final double RANGE_LOAD = 0.3;
    private static final double RANGE_SOURCE_LEVEL_DB = 150;
    private static final double MESSAGE_LOAD = 0.15;
    private static final int MAX_ITERATIONS = 3;

    /** Takes the experiments to study, or none for the study's own. */
    public List<Case> cases(StudyKind study, List<Experiment> chosen) {
        List<Experiment> experiments = chosen.isEmpty() ? defaults(study) : chosen;
        return experiments.stream()
                .flatMap(experiment -> switch (study) {
                    case SCENARIOS -> compared(experiment.name(), "", OptionalDouble.empty(), experiment);
                    case MESSAGES -> Stream.of(messages(experiment));
                    case ITERATIONS -> iterations(experiment);
                    case EQUALIZERS -> equalizers(experiment);
                    case SNR -> snr(experiment, experiments.size() > 1 ? ", " + experiment.name() : "");
                    case ARRAY -> array(experiment, experiments.size() > 1 ? ", " + experiment.name() : "");
                    case SITE -> Stream.<Case>empty();
                    case RANGE -> range(experiment, experiments);
                    case LOAD -> load(experiment, experiments.size() > 1 ? ", " + experiment.name() : "");
                })
                .toList();
    }

    private static List<Experiment> defaults(StudyKind study) {
        Experiment faint = Experiment.builtIn("faint");
        return switch (study) {
            case SCENARIOS -> builtIn(Stream.concat(PAPER_SCENARIOS.stream(), HARDER_SCENARIOS.stream()));
            case ITERATIONS -> builtIn(PAPER_SCENARIOS.stream());
            case EQUALIZERS -> builtIn(PAPER_SCENARIOS.stream().filter(name -> name.startsWith("mix")));
            case SITE -> List.of();
            case SNR ->
                List.of(
                        new Experiment("one path", faint.scenario(), Optional.empty()),
                        new Experiment("lake", faint.scenario().withWater(Water.LAKE), Optional.empty()));
            case ARRAY ->
                List.of(
                        new Experiment(
                                "faint lake",
                                faint.scenario().withWater(Water.LAKE).withSnrDb(new Range(-2, 0)),
                                Optional.empty()),
                        Experiment.builtIn("load-300"));
            case LOAD -> builtIn(Stream.of("load-100"));
            case RANGE -> List.of(withSourceLevel("harbour"), withSourceLevel("coast"));
            case MESSAGES ->
                List.of(
                        atSpread("once", Sending.once()),
                        atSpread("3 copies", new Sending.Copies(3, Sending.Copies.USUAL_WITHIN_S)));
        };
    }

    private static Experiment atSpread(String name, Sending sending) {
        Scenario spread = Experiment.builtIn("spread").scenario();
        return new Experiment(name, spread.withLoad(MESSAGE_LOAD).withSending(sending), Optional.empty());
    }

    private Case messages(Experiment experiment) {
        return new Case(
                experiment.name(),
                word(kinds.get(0)),
                OptionalDouble.empty(),
                experiment,
                receiver(kinds.get(0), experiment),
                OptionalInt.empty(),
                Combining.MESSAGES);
    }

    /** At a light load, so that distance and not collisions decides. */
    private static Experiment withSourceLevel(String name) {
        Experiment usual = Experiment.builtIn(name);
        return usual.with(usual.scenario().withLoad(RANGE_LOAD).withSourceLevelDb(RANGE_SOURCE_LEVEL_DB));
    }

    private static List<Experiment> builtIn(Stream<String> names) {
        return names.map(Experiment::builtIn).toList();
    }

    private Stream<Case> iterations(Experiment experiment) {
        List<Case> cases = new ArrayList<>();
        int hydrophones = experiment.scenario().hydrophones();
        for (int h = 0; h < hydrophones; h++) {
            String name = experiment.name() + (hydrophones > 1 ? " H" + (h + 1) : "");
            for (int packet = 1; packet <= MAX_ITERATIONS; packet++) {
                for (int signal = 1; signal <= MAX_ITERATIONS; signal++) {
                    cases.add(new Case(
                            name + ", I2 = " + packet,
                            "I3 = " + signal,
                            OptionalDouble.empty(),
                            experiment,
                            paper(experiment, packet, signal),
                            OptionalInt.of(h),
                            Combining.EACH));
                }
            }
        }
        return cases.stream();
    }

    private Stream<Case> equalizers(Experiment experiment) {
        return Stream.of(1, MAX_ITERATIONS)
                .flatMap(count -> Stream.of(EqualizerKind.RAKE, EqualizerKind.LINEAR, EqualizerKind.IC_RAKE)
                        .map(equalizer -> new Case(
                                experiment.name() + ", I2 = I3 = " + count,
                                word(equalizer),
                                OptionalDouble.empty(),
                                experiment,
                                paper(experiment, count, count).withEqualizer(equalizer),
                                OptionalInt.empty(),
                                Combining.EACH)));
    }

    private Stream<Case> snr(Experiment experiment, String suffix) {
        Scenario scenario = experiment.scenario();
        Require.that(
                !scenario.water().hasPaperSites(),
                "The paper's lake has fixed SNRs; for this study choose another water.");
        return SNRS_DB.stream()
                .flatMap(snrDb -> compared(
                        snrDb.intValue() + " dB",
                        suffix,
                        OptionalDouble.of(snrDb),
                        experiment.with(scenario.withSnrDb(
                                Range.only(snrDb + scenario.noise().levelDb())))));
    }

    /** As many of the loads as the scenario's users can offer. */
    private Stream<Case> load(Experiment experiment, String suffix) {
        Scenario scenario = experiment.scenario();
        Require.that(
                scenario.water() != Water.PAPER_MIX,
                "The mixed signal doubles its load; for this study choose another water.");
        return LOADS.stream()
                .filter(load -> load * Traffic.RandomAccess.MIN_SPACING < scenario.users())
                .flatMap(load -> compared(
                        Math.round(100 * load) + " %",
                        suffix,
                        OptionalDouble.of(load),
                        experiment.with(scenario.withLoad(load))));
    }

    /** All the experiments share their distances, so that they share a table. */
    private Stream<Case> range(Experiment experiment, List<Experiment> all) {
        return Distances.of(all, receiver(kinds.get(0), experiment).profile()).stream()
                .flatMap(distanceM -> compared(
                        BigDecimal.valueOf(distanceM).stripTrailingZeros().toPlainString() + " m",
                        all.size() > 1 ? ", " + experiment.name() : "",
                        OptionalDouble.of(distanceM),
                        Distances.at(experiment, distanceM)));
    }

    private Stream<Case> array(Experiment experiment, String suffix) {
        Scenario scenario = experiment.scenario();
        Require.that(
                !scenario.water().hasPaperSites(),
                "The paper's lake has its own hydrophones; for this study choose another water.");
        return ARRAY_SIZES.stream()
                .flatMap(size -> Stream.of(Combining.ANY_ONE, Combining.TOGETHER)
                        .map(combining -> new Case(
                                size.toString(),
                                word(combining) + suffix,
                                OptionalDouble.of(size),
                                experiment.with(scenario.withHydrophones(size)),
                                receiver(kinds.get(0), experiment),
                                OptionalInt.empty(),
                                combining)));
    }

    private Stream<Case> compared(String row, String suffix, OptionalDouble x, Experiment experiment) {
        return kinds.stream()
                .map(kind -> new Case(
                        row,
                        word(kind) + suffix,
                        x,
                        experiment,
                        receiver(kind, experiment),
                        OptionalInt.empty(),
                        Combining.EACH));
    }

    private ReceiverSettings paper(Experiment experiment, int packet, int signal) {
        ReceiverSettings paper = receiver(ReceiverKind.PAPER, experiment);
        return paper.withIterations(new Iterations(paper.iterations().turbo(), packet, signal));
    }

    private ReceiverSettings receiver(ReceiverKind kind, Experiment experiment) {
        return options.apply(experiment.scenario().listener(kind));
    }

    private static String word(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
