package org.otolith.sim.noise;

import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.Transmitter;
import org.otolith.modem.waveform.UserCode;

/**
 * The signal that asks most of a receiver: true pilots at one level, with random data that never decodes.
 *
 * @param users whose pilots it sends
 * @param load how many of them overlap in the mean. At 0 there is only the noise
 */
public record Jammer(Profile profile, List<Integer> users, double load) {
    /** A pilot's RMS. The sum stays within full scale up to a load of about 100. */
    public static final float PILOT_RMS = 0.02f;

    private static final float NOISE_RMS = 0.01f;

    /** Passband samples that can be played in a loop. */
    public float[] samples(int sampleRateHz, int seconds, long seed) {
        RandomGenerator random = new SplittableRandom(seed);
        Transmitter transmitter = new Transmitter(profile, sampleRateHz);
        float[] samples = new float[sampleRateHz * seconds];
        for (int i = 0; i < samples.length; i++) {
            samples[i] = NOISE_RMS * (float) random.nextGaussian();
        }
        for (long left = Math.round(load * seconds / profile.packetSeconds()); left > 0; left--) {
            ComplexArray symbols = new UserCode(profile, users.get(random.nextInt(users.size()))).pilotSymbols();
            for (int n = 0; n < symbols.length(); n++) {
                symbols.im[n] = random.nextBoolean() ? 1 : -1;
            }
            float[] packet = transmitter.analytic(symbols, 0).re;
            int first = random.nextInt(samples.length);
            for (int i = 0; i < packet.length; i++) {
                samples[(first + i) % samples.length] += PILOT_RMS * packet[i];
            }
        }
        return samples;
    }
}
