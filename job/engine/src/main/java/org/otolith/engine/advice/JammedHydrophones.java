package org.otolith.engine.advice;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;

/** Names the hydrophones whose signal asks for more work than their ration. They may lose packets by it. */
final class JammedHydrophones implements Advisor {
    private static final int MAX_NAMED = 10;

    /** Past this many, the hydrophone that was over its ration longest ago is forgotten, and may be logged again. */
    private static final int MAX_KEPT = 10_000;

    private static final String ADVICE = "Work is spent on the strongest pilots first, so other packets there may be "
            + "lost. Look for a jammer, a node that sends without pause, or a load over 400 %.";

    private final Map<String, Long> timesByHydrophone = new LinkedHashMap<>(16, 0.75f, true);
    private long times;

    @Override
    public Optional<String> observe(String hydrophone, Observation observation) {
        if (!(observation instanceof Observation.OverRation)) {
            return Optional.empty();
        }
        times++;
        boolean first = timesByHydrophone.merge(hydrophone, 1L, Long::sum) == 1;
        if (timesByHydrophone.size() > MAX_KEPT) {
            timesByHydrophone.remove(timesByHydrophone.keySet().iterator().next());
        }
        return first
                ? Optional.of("Hydrophone %s is over its ration of work. %s".formatted(hydrophone, ADVICE))
                : Optional.empty();
    }

    @Override
    public Map<String, LongSupplier> counters() {
        return Map.of("overRation", () -> times);
    }

    /** It names those that were over it most often. */
    @Override
    public List<String> summary() {
        if (times == 0) {
            return List.of();
        }
        String named = timesByHydrophone.entrySet().stream()
                .sorted(Map.Entry.<String, Long>comparingByValue().reversed().thenComparing(Map.Entry::getKey))
                .limit(MAX_NAMED)
                .map(one -> "%s (%s)".formatted(one.getKey(), one.getValue() == 1 ? "once" : one.getValue() + " times"))
                .collect(Collectors.joining(", "));
        int more = timesByHydrophone.size() - MAX_NAMED;
        return List.of(
                "Over the ration of work: %s%s. %s".formatted(named, more > 0 ? " and " + more + " more" : "", ADVICE));
    }
}
