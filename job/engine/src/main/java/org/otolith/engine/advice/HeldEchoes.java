package org.otolith.engine.advice;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import org.otolith.modem.segment.EchoRule;
import org.otolith.modem.setting.ReceiverSettings;

/**
 * Says how many arrivals were held back as echoes, since a node's true repeats may be among them. It is for {@code
 * decode}'s summary. The job has the same count as a metric of its passes.
 */
public final class HeldEchoes implements Advisor {
    private final ReceiverSettings settings;
    private long echoes;

    public HeldEchoes(ReceiverSettings settings) {
        this.settings = settings;
    }

    /** A sentence on what {@code max-echo} costs, if it is above its default. */
    public static Optional<String> raisedLimit(ReceiverSettings settings) {
        Duration given = settings.maxEcho();
        if (given == null || EchoRule.of(settings).maxSamples() <= EchoRule.defaultMaxSamples(settings.profile())) {
            return Optional.empty();
        }
        return Optional.of(("--max-echo is raised to %s ms. If a node really repeats a payload within that time, "
                        + "only one of the packets is delivered.")
                .formatted(given.toMillis()));
    }

    @Override
    public Optional<String> observe(String hydrophone, Observation observation) {
        echoes += observation instanceof Observation.Echoes held ? held.count() : 0;
        return Optional.empty();
    }

    @Override
    public List<String> summary() {
        List<String> sentences = new ArrayList<>();
        if (echoes > 0) {
            sentences.add("Arrivals held back as echoes: %s.".formatted(echoes));
        }
        raisedLimit(settings).ifPresent(sentences::add);
        return sentences;
    }

    @Override
    public boolean warns() {
        return false;
    }

    @Override
    public Map<String, LongSupplier> counters() {
        return Map.of();
    }
}
