package org.otolith.engine.node;

import java.io.Serializable;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.site.Site;
import org.otolith.engine.site.Station;
import org.otolith.modem.check.Require;
import org.otolith.modem.setting.ReceiverSettings;

/** The configured nodes, by user. A user has several entries if its unit was replaced. */
public final class NodeSet implements Serializable {
    public static final NodeSet NONE = new NodeSet(List.of());

    private static final long serialVersionUID = 1L;

    /** Each user's entries by their {@code from}. */
    private final Map<Integer, NavigableMap<Instant, Node>> byUser = new LinkedHashMap<>();

    private final List<String> warnings;

    public NodeSet(List<Node> entries) {
        this(entries, List.of());
    }

    public NodeSet(List<Node> entries, List<String> warnings) {
        entries.forEach(entry -> byUser.computeIfAbsent(entry.user(), user -> new TreeMap<>())
                .put(Objects.requireNonNullElse(entry.from(), Instant.MIN), entry));
        this.warnings = List.copyOf(warnings);
    }

    /** Each user's latest entry. */
    public List<Node> all() {
        return byUser.values().stream().map(own -> own.lastEntry().getValue()).toList();
    }

    /** Every entry, the earlier ones of a user first. */
    public List<Node> entries() {
        return byUser.values().stream().flatMap(own -> own.values().stream()).toList();
    }

    /** Sentences about what in the config is allowed, but is probably a mistake. */
    public List<String> warnings() {
        return warnings;
    }

    public Set<Integer> users() {
        return Set.copyOf(byUser.keySet());
    }

    public boolean isEmpty() {
        return byUser.isEmpty();
    }

    /** The user's latest entry. */
    public Optional<Node> of(int user) {
        return Optional.ofNullable(byUser.get(user)).map(own -> own.lastEntry().getValue());
    }

    /** Whether any of the user's entries has {@code expect-every}. */
    boolean isEverExpected(int user) {
        return Stream.ofNullable(byUser.get(user))
                .flatMap(own -> own.values().stream())
                .anyMatch(entry -> entry.expectEvery() != null);
    }

    /** The entry that holds at a time. If the time is not known, only a user's only entry does. */
    public Optional<Node> at(int user, @Nullable Instant time) {
        NavigableMap<Instant, Node> own = byUser.getOrDefault(user, Collections.emptyNavigableMap());
        return time == null
                ? of(user).filter(only -> own.size() == 1)
                : Optional.ofNullable(own.floorEntry(time)).map(Map.Entry::getValue);
    }

    /** Positions are those of nodes' messages, so the site's beacons must be nodes too. */
    public void checkServes(Site site) {
        Require.that(
                !isEmpty(), "Positions need nodes; list the tags and the beacons under 'nodes' in the config file.");
        for (Station beacon : site.beacons()) {
            Require.that(
                    entries().stream().anyMatch(node -> node.name().equals(beacon.name())),
                    "The beacon '%s' is not among the nodes; add it under 'nodes', with its user."
                            .formatted(beacon.name()));
        }
    }

    /** A receiver that listens for the nodes too, and pools their copies within the longest time of any entry. */
    public ReceiverSettings addTo(ReceiverSettings receiver) {
        return receiver.withUsers(Stream.concat(receiver.users().stream(), byUser.keySet().stream())
                        .toList())
                .withCopiesWithin(entries().stream()
                        .filter(node -> !node.copiesWithin().isZero())
                        .collect(Collectors.toMap(
                                Node::user, Node::copiesWithin, BinaryOperator.maxBy(Duration::compareTo))));
    }
}
