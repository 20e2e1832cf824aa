package org.otolith.engine.advice;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.notch.NotchedTone;
import org.otolith.modem.waveform.Profile;

/** Lists the tones that the notch removed, by hydrophone and frequency, so that their source can be switched off. */
final class NotchedTones implements Advisor {
    /** A tone within this share of the symbol rate of one that is known is that one, wandering. */
    private static final double SAME_SHARE = 0.015;

    /** Further tones are notched all the same, and not listed. */
    private static final int MAX_TONES = 32;

    private static final int MAX_HYDROPHONES = 10_000;
    private static final int MAX_NAMED = 10;

    /** A tone that moves less is named by its mean. */
    private static final double WANDERING_HZ = 50;

    /** The gauge holds a tone for this long, unless a louder one comes. */
    private static final long RECENT_MILLIS = 20_000;

    private final double sameHz;
    private final Predicate<String> hasNoSound;
    private final Map<String, List<Sum>> byHydrophone = new LinkedHashMap<>();

    private double notchedS;
    private volatile @Nullable Loudest loudest;

    private record Loudest(NotchedTone tone, long atMillis) {}

    /** One tone: its mean, lowest and highest frequency, its mean level over the rest of the band, and its length. */
    private record Sum(
            String hydrophone, double meanHz, double lowHz, double highHz, double overBandDb, double seconds) {
        String describe() {
            return String.format(
                    Locale.ROOT,
                    "Notched from %s: a tone at %s Hz, for %.1f s, at %+.0f dB against the rest of the band.",
                    hydrophone,
                    highHz - lowHz < WANDERING_HZ
                            ? Math.round(meanHz)
                            : Math.round(lowHz) + " to " + Math.round(highHz),
                    seconds,
                    overBandDb);
        }

        private Sum plus(NotchedTone tone) {
            double total = seconds + tone.seconds();
            return new Sum(
                    hydrophone,
                    meanHz + (tone.hz() - meanHz) * tone.seconds() / total,
                    Math.min(lowHz, tone.hz()),
                    Math.max(highHz, tone.hz()),
                    overBandDb + (tone.overBandDb() - overBandDb) * tone.seconds() / total,
                    total);
        }
    }

    /** The lines of a hydrophone that {@code hasNoSound} come from rounding or resampling, and are left out. */
    NotchedTones(Profile profile, Predicate<String> hasNoSound) {
        this.hasNoSound = hasNoSound;
        sameHz = SAME_SHARE * profile.symbolRateHz();
    }

    @Override
    public Optional<String> observe(String hydrophone, Observation observation) {
        if (!(observation instanceof Observation.Tone notched) || hasNoSound.test(hydrophone)) {
            return Optional.empty();
        }
        NotchedTone tone = notched.tone();
        notchedS += tone.seconds();
        if (recent().filter(other -> other.overBandDb() >= tone.overBandDb()).isEmpty()) {
            loudest = new Loudest(tone, System.currentTimeMillis());
        }
        return add(hydrophone, tone)
                ? Optional.of(
                        "A tone at %s Hz is being notched out of %s.".formatted(Math.round(tone.hz()), hydrophone))
                : Optional.empty();
    }

    private Optional<NotchedTone> recent() {
        return Optional.ofNullable(loudest)
                .filter(last -> System.currentTimeMillis() - last.atMillis < RECENT_MILLIS)
                .map(Loudest::tone);
    }

    /** Returns whether the tone is new to the list. */
    private boolean add(String hydrophone, NotchedTone tone) {
        if (byHydrophone.size() >= MAX_HYDROPHONES && !byHydrophone.containsKey(hydrophone)) {
            return false;
        }
        List<Sum> sums = byHydrophone.computeIfAbsent(hydrophone, name -> new ArrayList<>());
        for (int i = 0; i < sums.size(); i++) {
            if (tone.hz() > sums.get(i).lowHz - sameHz && tone.hz() < sums.get(i).highHz + sameHz) {
                sums.set(i, sums.get(i).plus(tone));
                return false;
            }
        }
        return sums.size() < MAX_TONES
                && sums.add(new Sum(hydrophone, tone.hz(), tone.hz(), tone.hz(), tone.overBandDb(), tone.seconds()));
    }

    /** The longest tones first. */
    @Override
    public List<String> summary() {
        List<Sum> all = byHydrophone.values().stream()
                .flatMap(List::stream)
                .sorted(Comparator.comparingDouble(sum -> -sum.seconds))
                .toList();
        List<String> sentences =
                new ArrayList<>(all.stream().limit(MAX_NAMED).map(Sum::describe).toList());
        if (all.size() > MAX_NAMED) {
            sentences.add("%s more tones were notched.".formatted(all.size() - MAX_NAMED));
        }
        return sentences;
    }

    @Override
    public boolean warns() {
        return false;
    }

    @Override
    public Map<String, LongSupplier> counters() {
        return Map.of("notchedMillis", () -> Math.round(1000 * notchedS));
    }

    @Override
    public Map<String, Supplier<Number>> gauges() {
        return Map.of("notchedHz", () -> recent().map(NotchedTone::hz).orElse(0.0));
    }
}
