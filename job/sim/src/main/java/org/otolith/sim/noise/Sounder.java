package org.otolith.sim.noise;

import java.util.function.DoubleSupplier;
import java.util.random.RandomGenerator;
import org.otolith.modem.check.Require;
import org.otolith.modem.waveform.Profile;

/**
 * An echo sounder that pings somewhere in the packets' band, with the bed's echoes after each ping. Its figures are our
 * choices.
 *
 * @param levelDb a ping's power at its peak, over the hiss in a band as wide as the symbol rate
 */
public record Sounder(double intervalS, double levelDb) {
    public static final Sounder TYPICAL = new Sounder(0.8, 35);

    private static final double PING_S = 0.001;
    private static final int ECHOES = 30;
    private static final double LAST_ECHO_S = 0.04;

    /** An echo's amplitude against the ping's starts here, and falls by a factor of e in each decay time. */
    private static final double FIRST_ECHO = 0.15;

    private static final double DECAY_S = 0.012;

    public Sounder {
        Require.inRange("sounder-interval, in seconds,", intervalS, 0.05, 3600);
        Require.inRange("sounder-db", levelDb, 0, 60);
    }

    DoubleSupplier samples(Profile profile, int sampleRateHz, RandomGenerator shared, RandomGenerator own) {
        double hz = profile.carrierHz() + profile.symbolRateHz() * shared.nextDouble(-0.3, 0.3);
        double amplitude = Noise.amplitude(levelDb, profile, sampleRateHz);
        double[] sound = new double[(int) ((LAST_ECHO_S + PING_S) * sampleRateHz) + 1];
        addPing(sound, 0, amplitude, hz, sampleRateHz);
        for (int i = 0; i < ECHOES; i++) {
            double delayS = own.nextDouble(PING_S, LAST_ECHO_S);
            addPing(sound, delayS, amplitude * FIRST_ECHO * Math.exp(-delayS / DECAY_S), hz, sampleRateHz);
        }
        long period = Math.round(intervalS * sampleRateHz);
        long first = shared.nextLong(period);
        return new DoubleSupplier() {
            private long sincePing = first;

            @Override
            public double getAsDouble() {
                sincePing = sincePing + 1 == period ? 0 : sincePing + 1;
                return sincePing < sound.length ? sound[(int) sincePing] : 0;
            }
        };
    }

    private static void addPing(double[] sound, double delayS, double amplitude, double hz, int sampleRateHz) {
        int start = (int) (delayS * sampleRateHz);
        int length = (int) (PING_S * sampleRateHz);
        for (int i = 0; i < length; i++) {
            double envelope = Math.sin(Math.PI * i / length);
            sound[start + i] += amplitude * envelope * Math.sin(2 * Math.PI * hz * i / sampleRateHz);
        }
    }
}
