package org.otolith.sim.evaluate;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.otolith.modem.check.Require;
import org.otolith.modem.check.SettingException;
import org.otolith.modem.setting.Iterations;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.stream.Receiver;
import org.otolith.modem.waveform.Profile;
import org.otolith.sim.Experiment;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scene;
import org.otolith.sim.channel.Arrival;
import org.otolith.sim.score.ArrayReceiver;
import org.otolith.sim.score.ArrayTrial;
import org.otolith.sim.score.Score;
import org.otolith.sim.score.Trial;

/** Measures cases. Cases with the same experiment get the same scenes. Results do not depend on the thread count. */
public final class Evaluation {
    /** Each trial draws new links, so many short ones average over the water. */
    private static final int MIN_TRIALS = 20;

    /** A trial has at least this many packets' lengths of traffic, so that its quiet ends count for little. */
    private static final double MIN_TRIAL_PACKETS = 70;

    private final int packets;
    private final long seed;

    /** Making a receiver's replicas costs as much as a short trial, so each thread keeps its last ones. */
    private final Map<Thread, Map<ReceiverSettings, Receiver>> receivers = new ConcurrentHashMap<>();

    private record TrialResult(Score score, long wrongFrames, Map<Integer, Score> byUser) {
        TrialResult(Score score, long wrongFrames) {
            this(score, wrongFrames, Map.of());
        }

        static TrialResult ofUsers(Map<Integer, Score> byUser, long wrongFrames) {
            return new TrialResult(byUser.values().stream().reduce(Score.NONE, Score::plus), wrongFrames, byUser);
        }
    }

    /** Takes about how many packets each case is to hear at each hydrophone, or messages if it counts those. */
    public Evaluation(int packets, long seed) {
        Require.inRange("packets", packets, 1, 10_000_000);
        this.packets = packets;
        this.seed = seed;
    }

    /**
     * Measures the cases, in their order.
     *
     * @param progress gets the share that is done, in the caller's thread
     */
    public List<CaseResult> run(List<Case> cases, int threads, DoubleConsumer progress)
            throws IOException, InterruptedException {
        Map<Experiment, List<Case>> byExperiment = cases.stream().collect(Collectors.groupingBy(Case::experiment));
        ExecutorService pool = Executors.newFixedThreadPool(threads);
        try {
            List<Future<Map<Case, TrialResult>>> trials = new ArrayList<>();
            for (int trial = 0; trial < trials(); trial++) {
                // The experiments take turns, so that the share that is done tells the time that is left.
                long trialSeed = new SplittableRandom(seed).nextLong() + trial;
                byExperiment.values().forEach(own -> trials.add(pool.submit(() -> trial(own, trialSeed))));
            }
            Map<Case, List<TrialResult>> outcomes = new HashMap<>();
            for (int i = 0; i < trials.size(); i++) {
                trials.get(i)
                        .get()
                        .forEach((c, outcome) -> outcomes.computeIfAbsent(c, k -> new ArrayList<>())
                                .add(outcome));
                progress.accept((i + 1.0) / trials.size());
            }
            return cases.stream()
                    .map(c -> measured(c, outcomes.getOrDefault(c, List.of())))
                    .toList();
        } catch (ExecutionException e) {
            if (e.getCause() instanceof IOException unreadable) {
                throw unreadable;
            }
            if (e.getCause() instanceof SettingException refused) {
                throw refused;
            }
            throw new IllegalStateException("A trial failed.", e);
        } finally {
            pool.shutdownNow();
        }
    }

    private static CaseResult measured(Case studyCase, List<TrialResult> outcomes) {
        return new CaseResult(
                studyCase,
                outcomes.stream().map(TrialResult::score).toList(),
                outcomes.stream().mapToLong(TrialResult::wrongFrames).sum(),
                outcomes.stream()
                        .flatMap(outcome -> outcome.byUser().entrySet().stream())
                        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue, Score::plus)));
    }

    /** Fewer than the minimum only for a quick look; more once each has 100 packets. */
    private int trials() {
        return Math.max(Math.min(MIN_TRIALS, (packets + 24) / 25), packets / 100);
    }

    /** A scenario with no traffic is heard for a second for each packet asked for. */
    private double trialSeconds(Scenario scenario, Profile profile, Combining combining) {
        double perS = combining == Combining.MESSAGES
                ? scenario.senders().messagesPerS(profile.packetSeconds())
                : scenario.arrivalsPerS(profile) / scenario.hydrophones();
        double trafficS = (double) packets / trials() / (perS == 0 ? 1 : perS);
        return Math.min(
                Scene.MAX_SECONDS,
                Math.ceil(Scene.idleS(scenario, profile))
                        + Math.max(MIN_TRIAL_PACKETS * profile.packetSeconds(), trafficS));
    }

    /** Cases that share an experiment share a waveform too. */
    private Experiment.Simulation simulate(Case studyCase, long trialSeed) throws IOException {
        Profile profile = studyCase.receiver().profile();
        Experiment experiment = studyCase.experiment();
        return experiment.simulate(
                trialSeconds(experiment.scenario(), profile, studyCase.combining()), trialSeed, profile);
    }

    /** One run tells both what the array makes of a scene and what its hydrophones do alone. */
    private Map<Case, TrialResult> arrayTrial(List<Case> cases, long trialSeed) throws IOException {
        try (Experiment.Simulation simulation = simulate(cases.get(0), trialSeed)) {
            ArrayReceiver receiver = new ArrayReceiver(cases.get(0).receiver());
            ArrayTrial trial = ArrayTrial.of(simulation.scene(), simulation.signals(), receiver);
            TrialResult together =
                    new TrialResult(trial.together(), receiver.wrongFramesAlone() + receiver.wrongFramesTogether());
            TrialResult anyOne = new TrialResult(trial.anyOne(), receiver.wrongFramesAlone());
            return cases.stream()
                    .collect(Collectors.toMap(c -> c, c -> c.combining() == Combining.TOGETHER ? together : anyOne));
        }
    }

    private Map<Case, TrialResult> trial(List<Case> cases, long trialSeed) throws IOException {
        Combining combining = cases.get(0).combining();
        if (combining == Combining.ANY_ONE || combining == Combining.TOGETHER) {
            return arrayTrial(cases, trialSeed);
        }
        // No pass looks ahead, so one run with the most passes also tells what fewer would give.
        int passes = cases.stream()
                .mapToInt(c -> c.receiver().iterations().signal())
                .max()
                .orElseThrow();
        Function<Case, ReceiverSettings> runOf = c -> c.receiver()
                .withIterations(new Iterations(
                        c.receiver().iterations().turbo(),
                        c.receiver().iterations().packet(),
                        passes));
        Map<ReceiverSettings, Receiver> own =
                receivers.computeIfAbsent(Thread.currentThread(), thread -> new HashMap<>());
        List<ReceiverSettings> needed = cases.stream().map(runOf).distinct().toList();
        own.keySet().removeIf(settings -> own.size() > 4 * needed.size() && !needed.contains(settings));
        List<Receiver> runs = needed.stream()
                .map(settings -> own.computeIfAbsent(settings, Receiver::new))
                .toList();
        long[] wrongBefore = runs.stream().mapToLong(Receiver::wrongFrames).toArray();

        try (Experiment.Simulation simulation = simulate(cases.get(0), trialSeed)) {
            Scene scene = simulation.scene();
            List<List<List<ReceivedPacket>>> byHydrophone = simulation.signals().stream()
                    .map(signal -> Trial.receive(signal, scene.sampleRateHz(), runs))
                    .toList();
            Map<Case, TrialResult> outcomes = new HashMap<>();
            for (Case studyCase : cases) {
                int run = needed.indexOf(runOf.apply(studyCase));
                List<Score.Decoded> decoded = IntStream.range(0, byHydrophone.size())
                        .filter(studyCase::counts)
                        .boxed()
                        .flatMap(h -> byHydrophone.get(h).get(run).stream()
                                .filter(packet -> packet.pass()
                                        <= studyCase.receiver().iterations().signal())
                                .map(packet -> Score.Decoded.of(h, packet)))
                        .toList();
                List<Arrival> truth = scene.truth().stream()
                        .filter(arrival -> studyCase.counts(arrival.hydrophone()))
                        .toList();
                long wrongFrames = runs.get(run).wrongFrames() - wrongBefore[run];
                outcomes.put(
                        studyCase,
                        combining == Combining.MESSAGES
                                ? TrialResult.ofUsers(Score.ofMessages(scene, decoded), wrongFrames)
                                : new TrialResult(
                                        Score.of(
                                                truth, decoded, scene.scenario().longestEchoS()),
                                        wrongFrames));
            }
            return outcomes;
        }
    }
}
