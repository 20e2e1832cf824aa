package org.otolith.engine.advice;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Counts the strong senders that are not on the list of users, whose packets would else be lost without a word. */
public final class UnlistedUsers {
    private static final int MAX_NAMED = 10;

    private final Map<Integer, Heard> byUser = new TreeMap<>();

    private record Heard(int user, String firstHydrophone, long packets) {
        String describe() {
            return "%s (%s, first at %s)".formatted(user, packets == 1 ? "once" : packets + " times", firstHydrophone);
        }
    }

    /** Takes one packet, and returns whether its sender is new. */
    public boolean add(String hydrophone, int user) {
        return byUser.merge(
                                user,
                                new Heard(user, hydrophone, 1),
                                (old, one) -> new Heard(user, old.firstHydrophone, old.packets + 1))
                        .packets
                == 1;
    }

    /** A sentence for the user, if there are any. It names those heard most. */
    public Optional<String> advice() {
        if (byUser.isEmpty()) {
            return Optional.empty();
        }
        List<Heard> named = byUser.values().stream()
                .sorted(Comparator.comparingLong(heard -> -heard.packets))
                .limit(MAX_NAMED)
                .toList();
        return Optional.of("Heard, and not delivered since --users leaves %s out: %s %s%s. Add %s, or give --users all."
                .formatted(
                        named.size() == 1 ? "it" : "them",
                        named.size() == 1 ? "user" : "users",
                        named.stream().map(Heard::describe).collect(Collectors.joining(", ")),
                        byUser.size() > MAX_NAMED ? " and " + (byUser.size() - MAX_NAMED) + " more" : "",
                        named.size() == 1 ? "it" : "them"));
    }
}
