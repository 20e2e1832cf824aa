package org.otolith.engine.link;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.otolith.modem.loss.Cause;
import org.otolith.modem.waveform.Profile;
import org.otolith.schemas.Link;

/** Writes what {@code decode}'s summary says of links. Its length is bounded, and the worst links come first. */
final class LinkSummary {
    /** Of each kind: sentences, or senders in one sentence. */
    private static final int MAX_NAMED = 10;

    private final Profile profile;
    private final List<Link> rows;
    private final List<String> sentences = new ArrayList<>();

    private record Failing(LinkCounts link, Cause cause) {}

    /** The rows give the nodes' names. */
    LinkSummary(Profile profile, List<Link> rows) {
        this.profile = profile;
        this.rows = rows;
    }

    List<String> sentences() {
        return List.copyOf(sentences);
    }

    /** Names each user once for each cause, at the hydrophone where it loses most. Collisions share one sentence. */
    void addFailures(List<LinkCounts> links, Set<Integer> knownUnlisted) {
        List<Failing> failing = links.stream()
                .flatMap(link -> link.problem().map(cause -> new Failing(link, cause)).stream())
                .filter(one -> one.cause != Cause.UNLISTED || !knownUnlisted.contains(one.link.user()))
                .sorted(Comparator.comparingLong(one -> -one.link.lost()))
                .toList();
        Set<List<Object>> named = new HashSet<>();
        List<Failing> faults = new ArrayList<>();
        List<Failing> collisions = new ArrayList<>();
        Set<Integer> wellHeard = wellHeard(links);
        Set<Integer> servedElsewhere = new HashSet<>();
        for (Failing one : failing) {
            if ((one.cause == Cause.FAINT || one.cause == Cause.COLLISION) && wellHeard.contains(one.link.user())) {
                servedElsewhere.add(one.link.user());
            } else if (named.add(List.of(one.link.user(), one.cause))) {
                (one.cause == Cause.COLLISION ? collisions : faults).add(one);
            }
        }
        faults.stream().limit(MAX_NAMED).forEach(fault -> sentences.add(describe(fault)));
        if (faults.size() > MAX_NAMED) {
            sentences.add("More senders fail: %s. --links lists them all, with advice."
                    .formatted(list(
                            faults.subList(MAX_NAMED, faults.size()),
                            fault -> "%s: %s".formatted(sender(fault.link.user()), LinkAdvice.nameOf(fault.cause)))));
        }
        if (!collisions.isEmpty()) {
            String first = collisions.get(0).link.hydrophone();
            boolean oneHydrophone =
                    collisions.stream().allMatch(one -> one.link.hydrophone().equals(first));
            sentences.add("Packets were lost in collisions%s: %s. To lose fewer, %s."
                    .formatted(
                            oneHydrophone ? " at " + first : "",
                            list(
                                    collisions,
                                    one -> "%s of %s from %s%s"
                                            .formatted(
                                                    one.link.lost(),
                                                    one.link.tally().heard(),
                                                    sender(one.link.user()),
                                                    oneHydrophone ? "" : " at " + one.link.hydrophone())),
                            LinkAdvice.FOR_COLLISIONS));
        }
        if (!servedElsewhere.isEmpty()) {
            sentences.add(("Senders that are faint or collide at one hydrophone, but are heard well at another: %s. "
                            + "--links lists them.")
                    .formatted(servedElsewhere.size()));
        }
    }

    /** The users of which one hydrophone decoded next to as many packets as any hydrophone heard. */
    private static Set<Integer> wellHeard(List<LinkCounts> links) {
        Map<Integer, Long> mostHeard = links.stream()
                .collect(Collectors.toMap(LinkCounts::user, link -> link.tally().heard(), Math::max));
        return links.stream()
                .filter(link -> link.tally().isHarmless(mostHeard.getOrDefault(link.user(), 0L) - link.tally().decoded))
                .map(LinkCounts::user)
                .collect(Collectors.toSet());
    }

    private String describe(Failing fault) {
        LinkCounts link = fault.link;
        long failed = link.tally().failed();
        return "%s of %s packets from %s failed at %s (%s)%s. %s"
                .formatted(
                        failed,
                        link.tally().heard(),
                        sender(link.user()),
                        link.hydrophone(),
                        fault.cause == Cause.UNLISTED ? "unlisted" : LinkAdvice.nameOf(fault.cause),
                        link.lost() < failed
                                ? ", and the array delivered %s of those".formatted(failed - link.lost())
                                : "",
                        LinkAdvice.sentence(LinkAdvice.of(fault.cause, link, profile)));
    }

    void addCuts(List<PowerCut> cuts) {
        Set<Integer> named = new HashSet<>();
        for (PowerCut cut : cuts) {
            if (named.size() < MAX_NAMED && named.add(cut.user())) {
                sentences.add(LinkAdvice.sentence(sender(cut.user()) + " is louder than it needs to be") + " "
                        + LinkAdvice.sentence(LinkAdvice.of(cut)));
            }
        }
    }

    void addBursts(long searched, long unsearched) {
        if (searched > 0) {
            sentences.add(("Strong bursts as long as a packet, in which no sender was found: %s. "
                            + "They are noise, or come from a sender with another --profile.")
                    .formatted(searched));
        }
        if (unsearched > 0) {
            sentences.add(("Strong bursts that were not searched in full for a sender, since too many came: %s. "
                            + "To search them, decode a shorter part of the recording.")
                    .formatted(unsearched));
        }
    }

    private String sender(int user) {
        return "user " + user
                + rows.stream()
                        .filter(row -> row.getUser() == user && row.getNode() != null)
                        .findFirst()
                        .map(row -> " (" + row.getNode() + ")")
                        .orElse("");
    }

    private static String list(List<Failing> all, Function<Failing, String> words) {
        return all.stream().limit(MAX_NAMED).map(words).collect(Collectors.joining(", "))
                + (all.size() > MAX_NAMED ? ", and " + (all.size() - MAX_NAMED) + " more" : "");
    }
}
