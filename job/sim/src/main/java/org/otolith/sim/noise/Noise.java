package org.otolith.sim.noise;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import org.otolith.modem.check.Require;
import org.otolith.modem.waveform.Profile;

/**
 * Everything that a hydrophone receives other than packets.
 *
 * @param levelDb moves the hiss, and so every SNR the other way; shrimp, tones and the sounder move with it
 * @param clicksPerS the rate of other sonars' pings
 */
public record Noise(double levelDb, double clicksPerS, Shrimp shrimp, List<Tone> tones, Optional<Sounder> sounder) {
    public static final Noise WHITE = new Noise(0, 0, Shrimp.NONE, List.of(), Optional.empty());

    public Noise {
        Require.inRange("noise-db", levelDb, -60, 20);
        Require.inRange("clicks-per-s", clicksPerS, 0, 1000);
        tones = List.copyOf(tones);
    }

    public Noise withLevelDb(double db) {
        return new Noise(db, clicksPerS, shrimp, tones, sounder);
    }

    public Noise withClicksPerS(double rate) {
        return new Noise(levelDb, rate, shrimp, tones, sounder);
    }

    public Noise withShrimp(Shrimp newShrimp) {
        return new Noise(levelDb, clicksPerS, newShrimp, tones, sounder);
    }

    public Noise withTones(Tone... newTones) {
        return new Noise(levelDb, clicksPerS, shrimp, List.of(newTones), sounder);
    }

    public Noise withSounder(Sounder newSounder) {
        return new Noise(levelDb, clicksPerS, shrimp, tones, Optional.of(newSounder));
    }

    /**
     * One hydrophone's hiss with the shrimp, the tones and the sounder in it.
     *
     * @param seed the scene's; its hydrophones hear the same machines, and each its own shrimp
     */
    public DoubleSupplier over(DoubleSupplier hiss, Profile profile, int sampleRateHz, long seed, int hydrophone) {
        SplittableRandom shared = new SplittableRandom(~seed);
        SplittableRandom own = new SplittableRandom(shared.nextLong() + hydrophone);
        List<DoubleSupplier> parts = new ArrayList<>();
        tones.forEach(tone -> parts.add(tone.samples(profile, sampleRateHz, shared, own)));
        sounder.ifPresent(pings -> parts.add(pings.samples(profile, sampleRateHz, shared, own)));
        if (shrimp.snapsPerS() > 0) {
            parts.add(shrimp.samples(sampleRateHz, own.split()));
        }
        return parts.stream().reduce(hiss, (sum, part) -> () -> sum.getAsDouble() + part.getAsDouble());
    }

    /** The greatest sample of the shrimp, the tones and the sounder together. */
    public double peak(Profile profile, int sampleRateHz) {
        return shrimp.peak(sampleRateHz)
                + sounder.map(pings -> amplitude(pings.levelDb(), profile, sampleRateHz))
                        .orElse(0.0)
                + tones.stream()
                        .mapToDouble(tone -> amplitude(tone.levelDb(), profile, sampleRateHz))
                        .sum();
    }

    /** Of a sine whose power lies {@code levelDb} over the hiss in a band as wide as the symbol rate. */
    static double amplitude(double levelDb, Profile profile, int sampleRateHz) {
        return 2 * Math.sqrt(Math.pow(10, levelDb / 10) * profile.symbolRateHz() / sampleRateHz);
    }
}
