package org.otolith.engine.advice;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Counts strong packets from users that {@code --users} leaves out. These packets are not delivered. */
final class UnlistedUsers implements Advisor {
    private static final int MAX_NAMED = 10;

    private final Map<Integer, Heard> byUser = new TreeMap<>();
    private volatile int lastUser;
    private long packets;

    private record Heard(int user, String firstHydrophone, long packets) {
        String describe() {
            return "%s (%s, first at %s)".formatted(user, packets == 1 ? "once" : packets + " times", firstHydrophone);
        }
    }

    @Override
    public Optional<String> observe(String hydrophone, Observation observation) {
        if (!(observation instanceof Observation.UnlistedUser unlisted)) {
            return Optional.empty();
        }
        int user = unlisted.user();
        lastUser = user;
        packets++;
        Heard heard = byUser.merge(
                user,
                new Heard(user, hydrophone, 1),
                (old, one) -> new Heard(user, old.firstHydrophone, old.packets + 1));
        String advice = "User %s is heard at %s, and not delivered since users leaves it out. "
                + "Add it, or set users to all.";
        return heard.packets > 1 ? Optional.empty() : Optional.of(advice.formatted(user, hydrophone));
    }

    @Override
    public Map<String, LongSupplier> counters() {
        return Map.of("unlistedPackets", () -> packets);
    }

    @Override
    public Map<String, Supplier<Number>> gauges() {
        return Map.of("unlistedUser", () -> lastUser);
    }

    /** It names those that were heard most. */
    @Override
    public List<String> summary() {
        if (byUser.isEmpty()) {
            return List.of();
        }
        List<Heard> named = byUser.values().stream()
                .sorted(Comparator.comparingLong(heard -> -heard.packets))
                .limit(MAX_NAMED)
                .toList();
        return List.of("Heard, and not delivered since --users leaves %s out: %s %s%s. Add %s, or give --users all."
                .formatted(
                        named.size() == 1 ? "it" : "them",
                        named.size() == 1 ? "user" : "users",
                        named.stream().map(Heard::describe).collect(Collectors.joining(", ")),
                        byUser.size() > MAX_NAMED ? " and " + (byUser.size() - MAX_NAMED) + " more" : "",
                        named.size() == 1 ? "it" : "them"));
    }
}
