package org.otolith.sim.channel;

import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;
import org.otolith.modem.check.Require;

/**
 * The diffuse tail that a rough bed and objects in the water scatter back. It fades within a packet.
 *
 * @param levelDb its total power over that of the link's other paths
 * @param decayS the time in which it falls by 60 dB
 */
public record Reverberation(double levelDb, double decayS) {
    /** Enough for the tail to sound like noise. Rendering costs in proportion. */
    private static final int SCATTERERS = 60;

    /** Earlier scattering is part of the rays' own clusters. */
    private static final double FIRST_S = 0.005;

    /** The RMS of the scatterers' Doppler shifts. */
    private static final double SPREAD_HZ = 2;

    /** A fainter tail has no scatterer that a receiver could decode on its own. */
    private static final double DECODABLE_DB = -10;

    public Reverberation {
        Require.inRange("reverberation-db", levelDb, -60, 10);
        Require.inRange("reverberation-decay, in seconds,", decayS, 0.02, 2);
    }

    /** Its power against that of the link's other paths. */
    double share() {
        return Math.pow(10, levelDb / 10);
    }

    /** See {@link Medium#longestEchoS}. */
    double longestEchoS() {
        return levelDb > DECODABLE_DB ? lastS() : 0;
    }

    /** The tail ends where it has fallen by 30 dB. */
    private double lastS() {
        return decayS / 2;
    }

    /** A link's paths with the tail added, and with the same total power. The link's generator draws the delays. */
    List<ChannelPath> addTo(List<ChannelPath> paths, RandomGenerator link, RandomGenerator packet) {
        List<ChannelPath> all = new ArrayList<>();
        paths.forEach(path -> all.add(new ChannelPath(path.delayS(), path.power() / (1 + share()), path.dopplerHz())));
        double[] delaysS = link.doubles(SCATTERERS, FIRST_S, lastS()).toArray();
        double sum = 0;
        for (double delayS : delaysS) {
            sum += decayed(delayS);
        }
        for (double delayS : delaysS) {
            double power = decayed(delayS) / sum * share() / (1 + share());
            all.add(new ChannelPath(delayS, power, SPREAD_HZ * packet.nextGaussian()));
        }
        return all;
    }

    private double decayed(double delayS) {
        return Math.pow(10, -6 * delayS / decayS);
    }
}
