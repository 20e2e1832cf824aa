package org.otolith.cli.plan;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.otolith.modem.check.Require;
import org.otolith.modem.check.SettingException;
import org.otolith.modem.setting.ReceiverSettings;

/**
 * Measures sites by decoding their simulated sound. Results do not depend on the thread count.
 *
 * <p>Several scenes, each with a new survey, new clocks and new links, give the groups' figures. They hold only a few
 * messages of each node. So the moored nodes that are likeliest to be the worst get one more scene, in which they send
 * often among the usual traffic.
 */
public final class SiteEvaluation {
    private static final int MAX_MESSAGES = 100_000;

    /** So many scenes show how far a figure depends on the survey's errors. Each more costs a prelude. */
    private static final int USUAL_SCENES = 5;

    private static final int MIN_SCENE_MESSAGES = 100;
    private static final double MAX_SCENE_S = 600;

    /** Silence costs time too, so a quiet site is heard for at most so many packets' lengths for each message. */
    private static final double MAX_PACKETS_PER_MESSAGE = 20;

    /** Each suspect sends this share of the messages that were asked for. */
    private static final double SUSPECT_SHARE = 0.03;

    private static final int MIN_SUSPECT_MESSAGES = 5;

    /** More suspects would disturb each other. */
    private static final int SUSPECTS = 2;

    private final int messages;
    private final Function<SitePlan, ReceiverSettings> receiver;
    private final DoubleAdder doneScenes = new DoubleAdder();

    private record Suspect(Group group, int user, double bestSnrDb, Share delivered) {}

    /** Takes about how many messages each site is to send, and the receiver for a site. */
    public SiteEvaluation(int messages, Function<SitePlan, ReceiverSettings> receiver) {
        Require.inRange("packets", messages, 1, MAX_MESSAGES);
        this.messages = messages;
        this.receiver = receiver;
    }

    /** The progress gets the share that is done, in the caller's thread. */
    public List<SiteResult> run(List<SitePlan> plans, int threads, DoubleConsumer progress)
            throws IOException, InterruptedException {
        ExecutorService pool = Executors.newFixedThreadPool(threads);
        try {
            List<CompletableFuture<SiteResult>> results =
                    plans.stream().map(plan -> measure(plan, pool)).toList();
            int scenes = plans.stream().mapToInt(plan -> scenes(plan) + 1).sum();
            List<SiteResult> all = new ArrayList<>();
            while (all.size() < results.size()) {
                try {
                    all.add(results.get(all.size()).get(1, TimeUnit.SECONDS));
                } catch (TimeoutException running) {
                    if (doneScenes.sum() > 0) {
                        progress.accept(doneScenes.sum() / scenes);
                    }
                }
            }
            return all;
        } catch (ExecutionException e) {
            if (e.getCause() instanceof UncheckedIOException unreadable) {
                throw unreadable.getCause();
            }
            throw e.getCause() instanceof SettingException refused
                    ? refused
                    : new IllegalStateException("A scene failed.", e);
        } finally {
            pool.shutdownNow();
        }
    }

    private CompletableFuture<SiteResult> measure(SitePlan plan, Executor pool) {
        int scenes = scenes(plan);
        List<CompletableFuture<SiteTrial.Result>> trials = IntStream.range(0, scenes)
                .mapToObj(number -> CompletableFuture.supplyAsync(
                        () -> trial(plan, number, countedS(plan) / scenes, Set.of()), pool))
                .toList();
        return CompletableFuture.allOf(trials.toArray(CompletableFuture<?>[]::new))
                .thenApplyAsync(
                        done -> result(
                                plan,
                                trials.stream().map(CompletableFuture::join).toList()),
                        pool);
    }

    private SiteResult result(SitePlan plan, List<SiteTrial.Result> trials) {
        Fates fates = new Fates(
                trials.stream().flatMap(trial -> trial.fates().stream()).toList());
        List<Share> packets = IntStream.range(0, plan.site().hydrophones().size())
                .mapToObj(h -> new Share(
                        trials.stream().map(trial -> trial.packets().get(h)).toList()))
                .toList();
        List<SiteResult.NoPosition> unplaced =
                trials.stream().flatMap(trial -> trial.unplaced().stream()).toList();
        return new SiteResult(plan, fates, packets, unplaced, followUp(plan, suspects(plan, fates), trials.size()));
    }

    /** The moored node with the weakest best link, and then the one that lost the largest share. */
    private static List<Suspect> suspects(SitePlan plan, Fates fates) {
        List<Suspect> moored = new ArrayList<>();
        for (Group group : plan.groups()) {
            for (Group.Member member : group.members()) {
                int user = member.node().user();
                member.home()
                        .ifPresent(home -> moored.add(new Suspect(
                                group,
                                user,
                                plan.bestSnrDb(group, home),
                                fates.where(fate -> fate.user() == user).delivered())));
            }
        }
        moored.sort(Comparator.comparingDouble(Suspect::bestSnrDb));
        // The interval's upper end puts 5 lost of 6 before 1 lost of 1.
        moored.subList(Math.min(1, moored.size()), moored.size())
                .sort(Comparator.comparingDouble(
                        suspect -> suspect.delivered().interval().high()));
        return moored.subList(0, Math.min(SUSPECTS, moored.size()));
    }

    private Map<Integer, Fates> followUp(SitePlan plan, List<Suspect> suspects, int number) {
        Map<Integer, Fates> byUser = new LinkedHashMap<>();
        if (suspects.isEmpty()) {
            doneScenes.add(1);
            return byUser;
        }
        double intervalS = suspects.stream()
                .mapToDouble(suspect -> suspect.group().hurriedIntervalS(plan.profile()))
                .max()
                .orElseThrow();
        double countedS = Math.max(
                MIN_SUSPECT_MESSAGES * intervalS, Math.min(countedS(plan) / 2, SUSPECT_SHARE * messages * intervalS));
        Set<Integer> users = suspects.stream().map(Suspect::user).collect(Collectors.toSet());
        Fates fates = new Fates(trial(plan, number, Math.min(countedS, Math.max(MAX_SCENE_S, 2 * intervalS)), users)
                .fates());
        suspects.forEach(suspect -> byUser.put(suspect.user(), fates.where(fate -> fate.user() == suspect.user())));
        return byUser;
    }

    private SiteTrial.Result trial(SitePlan plan, int number, double countedS, Set<Integer> hurried) {
        try {
            SiteScene scene = SiteScene.ofTrial(plan, number, countedS, hurried);
            return SiteTrial.run(plan, receiver.apply(plan), scene, number, doneScenes::add);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Over all scenes. */
    private double countedS(SitePlan plan) {
        return messages
                * Math.min(
                        1 / plan.messagesPerS(),
                        MAX_PACKETS_PER_MESSAGE * plan.profile().packetSeconds());
    }

    /** A scene must hold the longest message besides the time that counts, so long messages make for few scenes. */
    private int scenes(SitePlan plan) {
        double wanted = Math.max(
                Math.min(USUAL_SCENES, messages / MIN_SCENE_MESSAGES), Math.ceil(countedS(plan) / MAX_SCENE_S));
        return (int) Math.max(1, Math.min(wanted, countedS(plan) / SiteScene.longestMessageS(plan)));
    }
}
