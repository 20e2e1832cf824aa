package org.otolith.sim.noise;

import java.util.Locale;
import java.util.OptionalDouble;
import java.util.function.DoubleSupplier;
import java.util.random.RandomGenerator;
import org.otolith.modem.check.Require;
import org.otolith.modem.waveform.Profile;
import org.otolith.sim.channel.Range;

/**
 * A tone from a machine, such as a power supply.
 *
 * @param levelDb its power over the hiss in a band as wide as the symbol rate
 * @param wanderHz how far its frequency swings to each side
 * @param wanderPeriodS the time of one swing there and back
 * @param stopS when it is switched off, from the recording's start; empty if it stays on
 */
public record Tone(
        Pitch pitch, double levelDb, double wanderHz, double wanderPeriodS, double startS, OptionalDouble stopS) {
    /** The frequency is held for this many samples, which spares two sines for each. */
    private static final int HELD_SAMPLES = 32;

    /** Where a tone lies. Each scene draws from the range. */
    public sealed interface Pitch {
        Range hz(Profile profile);
    }

    /** A frequency in hertz, the same for every waveform. */
    public record Fixed(Range frequencyHz) implements Pitch {
        public Fixed {
            // No carrier lies lower, so a smaller number was meant in kHz.
            frequencyHz.requireWithin("A tone's frequency, in Hz and not kHz,", 100, Profile.MAX_SAMPLE_RATE_HZ / 2.0);
        }

        @Override
        public Range hz(Profile profile) {
            return frequencyHz;
        }
    }

    /** An offset from the carrier in symbol rates, so that it suits any waveform. The band is about −0.5 to 0.5. */
    public record InBand(Range offset) implements Pitch {
        public InBand {
            offset.requireWithin("band-offset, in symbol rates,", -1, 1);
        }

        @Override
        public Range hz(Profile profile) {
            return new Range(
                    profile.carrierHz() + offset.low() * profile.symbolRateHz(),
                    profile.carrierHz() + offset.high() * profile.symbolRateHz());
        }
    }

    public Tone {
        Require.inRange("level-db", levelDb, -30, 60);
        Require.inRange("wander-hz", wanderHz, 0, 1000);
        Require.inRange("wander-period, in seconds,", wanderPeriodS, 0.1, 86_400);
        Require.that(
                startS >= 0 && (stopS.isEmpty() || startS < stopS.getAsDouble()), "A tone must start before it stops.");
    }

    /** Always on, and not wandering. */
    public static Tone steady(Pitch pitch, double levelDb) {
        return new Tone(pitch, levelDb, 0, 3, 0, OptionalDouble.empty());
    }

    public Tone wandering(double hz, double periodS) {
        return new Tone(pitch, levelDb, hz, periodS, startS, stopS);
    }

    /** Refuses a tone that would fold to another frequency. */
    public void check(Profile profile, int sampleRateHz) {
        double lowHz = pitch.hz(profile).low() - wanderHz;
        double highHz = pitch.hz(profile).high() + wanderHz;
        Require.that(
                lowHz > 0 && highHz < sampleRateHz / 2.0,
                String.format(
                        Locale.ROOT,
                        "A tone reaches %.0f Hz, and this sample rate holds 0 to %d Hz; move the tone.",
                        lowHz > 0 ? highHz : lowHz,
                        sampleRateHz / 2));
    }

    DoubleSupplier samples(Profile profile, int sampleRateHz, RandomGenerator shared, RandomGenerator own) {
        double centreHz = pitch.hz(profile).draw(shared);
        double swingPhase = shared.nextDouble(2 * Math.PI);
        double amplitude = Noise.amplitude(levelDb, profile, sampleRateHz);
        double phase = own.nextDouble(2 * Math.PI);
        return new DoubleSupplier() {
            private long index;
            private double re = amplitude * Math.cos(phase);
            private double im = amplitude * Math.sin(phase);
            private double stepRe;
            private double stepIm;

            @Override
            public double getAsDouble() {
                double timeS = (double) index / sampleRateHz;
                if (index++ % HELD_SAMPLES == 0) {
                    double hz = centreHz + wanderHz * Math.sin(2 * Math.PI * timeS / wanderPeriodS + swingPhase);
                    stepRe = Math.cos(2 * Math.PI * hz / sampleRateHz);
                    stepIm = Math.sin(2 * Math.PI * hz / sampleRateHz);
                }
                double next = re * stepRe - im * stepIm;
                im = re * stepIm + im * stepRe;
                re = next;
                return timeS >= startS && (stopS.isEmpty() || timeS < stopS.getAsDouble()) ? re : 0;
            }
        };
    }
}
