package org.otolith.sim.channel;

import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;
import org.otolith.modem.check.Require;

/**
 * A pool or a test tank: a direct path, and the walls' echoes as a dense tail that is steady while a packet lasts.
 *
 * @param decayS the time in which the tail falls by 60 dB, and ends
 * @param tailDb the whole tail's power over the direct path's
 */
public record Tank(double decayS, double tailDb) implements Medium {
    /** With the default waveform and a decay of 0.3 s, every symbol of the first 15 dB has an echo or more. */
    private static final int ECHOES = 1000;

    /** The amplitude at the tail's end. */
    private static final double END = 1e-3;

    public Tank {
        Require.inRange("decay, in seconds,", decayS, 0.01, 2);
        Require.inRange("tail-db", tailDb, -30, 20);
    }

    @Override
    public double longestEchoS() {
        return decayS;
    }

    /**
     * One link's paths. The echoes' density falls as the tail's amplitude does, and so does each one's power: that
     * makes the same decay as an even density, and spends the echoes where they are heard.
     */
    List<ChannelPath> paths(RandomGenerator random) {
        double direct = 1 / (1 + Math.pow(10, tailDb / 10));
        double[] amplitudes = random.doubles(ECHOES, END, 1).toArray();
        double sum = 0;
        for (double amplitude : amplitudes) {
            sum += amplitude;
        }
        List<ChannelPath> paths = new ArrayList<>(List.of(new ChannelPath(0, direct, 0)));
        for (double amplitude : amplitudes) {
            paths.add(new ChannelPath(decayS * Math.log(amplitude) / Math.log(END), (1 - direct) * amplitude / sum, 0));
        }
        return paths;
    }
}
