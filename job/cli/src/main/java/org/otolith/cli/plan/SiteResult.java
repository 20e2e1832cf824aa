package org.otolith.cli.plan;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.otolith.engine.position.Unplaced;

/**
 * What an evaluation found of one site.
 *
 * @param fates of all nodes at their usual intervals
 * @param packets at each hydrophone, in the same scenes
 * @param unplaced in the same scenes, with the messages at their ends
 * @param followedUp by user, the fates of the nodes that got a scene of their own
 */
public record SiteResult(
        SitePlan plan, Fates fates, List<Share> packets, List<NoPosition> unplaced, Map<Integer, Fates> followedUp) {
    /**
     * The node that fares worst.
     *
     * @param name a node's, or a group's if its nodes swim through one area and so fare alike
     */
    public record Worst(String name, Fates fates) {}

    /** Why one of a node's readings got no position. */
    record NoPosition(String node, Unplaced reason) {}

    /** The commonest reason for which a group's readings got no position. Empty if all got one. */
    public Optional<Unplaced> whyUnplaced(Group group) {
        Fates own = fates.ofGroup(group);
        Set<String> names =
                group.members().stream().map(member -> member.node().name()).collect(Collectors.toSet());
        return unplaced.stream()
                .filter(missing -> names.contains(missing.node()))
                .collect(Collectors.groupingBy(NoPosition::reason, TreeMap::new, Collectors.counting()))
                .entrySet()
                .stream()
                .max(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .filter(reason -> own.placed().good() < own.delivered().good());
    }

    /** From its own scene if it had one, since its usual messages made it a suspect and so count against it. */
    public Fates of(Group.Member member) {
        int user = member.node().user();
        return followedUp.getOrDefault(user, fates.where(fate -> fate.user() == user));
    }

    /** Empty if no node sent a message. */
    public Optional<Worst> worst() {
        Stream<Worst> moored = followedUp.entrySet().stream()
                .map(node ->
                        new Worst(plan.nodes().of(node.getKey()).orElseThrow().name(), node.getValue()));
        Stream<Worst> swimming = plan.groups().stream()
                .filter(group -> group.area().isPresent())
                .map(group -> new Worst("any of " + group.name(), fates.ofGroup(group)));
        return Stream.concat(moored, swimming)
                .filter(worst -> !worst.fates().all().isEmpty())
                .min(Comparator.comparingDouble(
                        worst -> worst.fates().delivered().value()));
    }
}
