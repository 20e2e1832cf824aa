package org.otolith.engine.advice;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import org.otolith.engine.record.Block;
import org.otolith.modem.waveform.Profile;

/** Names the hydrophones whose samples cannot hold a packet, because they are dead or were resampled. */
final class InputFaults implements Advisor {
    /** Further hydrophones are not checked. Each takes about 2 kB. */
    private static final int MAX_HYDROPHONES = 10_000;

    private static final int MAX_NAMED = 10;

    /** The log waits for this much of an empty band, unless the run ends sooner. */
    private static final double LOGGED_EMPTY_S = 2;

    private final Profile profile;
    private final ExcerptAnalyser analyser;
    private final Map<String, Input> inputs = new LinkedHashMap<>();
    private double deadS;
    private double emptyBandS;

    /** One hydrophone's check, and whether the log has named each fault since it last began. */
    private static final class Input {
        final InputCheck check;
        boolean deadLogged;
        boolean emptyBandLogged;

        Input(InputCheck check) {
            this.check = check;
        }
    }

    InputFaults(Profile profile) {
        this.profile = profile;
        analyser = new ExcerptAnalyser(profile);
    }

    @Override
    public Optional<String> observe(String hydrophone, Observation observation) {
        if (!(observation instanceof Observation.Samples samples)
                || (inputs.size() >= MAX_HYDROPHONES && !inputs.containsKey(hydrophone))) {
            return Optional.empty();
        }
        Input input = inputs.computeIfAbsent(hydrophone, name -> new Input(new InputCheck(profile, analyser)));
        InputCheck check = input.check;
        Block block = samples.block();
        check.add(block, samples.skipped());
        double seconds = (double) (block.count() - samples.skipped()) / block.sampleRateHz();
        deadS += check.isDeadNow() ? seconds : 0;
        emptyBandS += check.isBandEmptyNow() ? seconds : 0;

        input.deadLogged &= check.isFlatNow();
        input.emptyBandLogged &= check.isBandEmptyNow();
        if (!input.deadLogged && (check.isDeadNow() || (block.last() && check.isMostlyDead()))) {
            input.deadLogged = true;
            return Optional.of(dead(hydrophone, check));
        }
        if (!input.emptyBandLogged
                && check.isBandEmptyNow()
                && check.hasHadEmptyBand()
                && (block.last() || check.emptyBandSeconds() >= LOGGED_EMPTY_S)) {
            input.emptyBandLogged = true;
            return Optional.of(emptyBand(hydrophone, check));
        }
        return Optional.empty();
    }

    /** Whether the band now holds nothing from the water. A line in it is then a spur, and not a machine's tone. */
    boolean hasNoSound(String hydrophone) {
        Input input = inputs.get(hydrophone);
        return input != null && (input.check.isFlatNow() || input.check.isBandEmptyNow());
    }

    @Override
    public List<String> summary() {
        List<String> all = new ArrayList<>();
        inputs.forEach((hydrophone, input) -> {
            if (input.check.hasBeenDead()) {
                all.add(dead(hydrophone, input.check));
            }
            if (input.check.hasHadEmptyBand()) {
                all.add(emptyBand(hydrophone, input.check));
            }
        });
        if (all.size() <= MAX_NAMED) {
            return all;
        }
        List<String> sentences = new ArrayList<>(all.subList(0, MAX_NAMED));
        sentences.add("%s more channels are dead or resampled.".formatted(all.size() - MAX_NAMED));
        return sentences;
    }

    @Override
    public boolean explainsNoPackets() {
        return !inputs.isEmpty()
                && inputs.values().stream()
                        .allMatch(input -> input.check.isMostlyDead() || input.check.isBandMostlyEmpty());
    }

    @Override
    public Map<String, LongSupplier> counters() {
        return Map.of(
                "deadMillis", () -> Math.round(1000 * deadS), "emptyBandMillis", () -> Math.round(1000 * emptyBandS));
    }

    private static String dead(String hydrophone, InputCheck check) {
        return String.format(
                Locale.ROOT,
                "%s is dead for %.1f of %.1f s: its samples are %s. Check the hydrophone, its cable and its power, "
                        + "and that the right input is recorded and is not muted.",
                hydrophone,
                check.deadSeconds(),
                check.seconds(),
                check.deadSamples());
    }

    private String emptyBand(String hydrophone, InputCheck check) {
        return String.format(
                Locale.ROOT,
                "%s has no sound above about %.0f kHz, and packets need %.1f to %.1f kHz. It was probably resampled "
                        + "from a lower rate, as a sound server does. Record straight from the card, such as with "
                        + "arecord -D hw:1, at a true rate of %d Hz or more.",
                hydrophone,
                check.edgeHz() / 1000,
                (profile.carrierHz() - profile.symbolRateHz() / 2.0) / 1000,
                (profile.carrierHz() + profile.symbolRateHz() / 2.0) / 1000,
                profile.minSampleRateHz());
    }
}
