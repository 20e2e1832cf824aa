package org.otolith.sim;

import java.util.stream.IntStream;
import org.otolith.modem.check.Require;
import org.otolith.modem.receive.ReceiverKind;
import org.otolith.modem.receive.ReceiverSettings;
import org.otolith.modem.waveform.GoldPilot;
import org.otolith.modem.waveform.Profile;

/**
 * A network to simulate. With a seed it gives a {@link Scene}.
 *
 * @param users senders, numbered from 1
 * @param hydrophones receivers; each hears every packet
 * @param traffic when the users send
 * @param water the links
 * @param snrDb each link's Es/N0 at a noise of 0 dB; the paper's waters bring their own
 * @param maxSpeedMps each packet's speed is drawn up to this, toward or away
 * @param noiseDb moves the noise, and so every SNR the other way
 * @param clicksPerS the rate of other sonars' pings
 * @param paddingBytes how many of a payload's last bytes are zero; the others are random
 */
public record Scenario(
        int users,
        int hydrophones,
        Traffic traffic,
        Water water,
        Range snrDb,
        double maxSpeedMps,
        double noiseDb,
        double clicksPerS,
        int paddingBytes) {
    /** Moored nodes sway this fast. */
    public static final double DRIFT_MPS = 0.06;

    public Scenario {
        Require.inRange("users", users, 1, GoldPilot.MAX_USER);
        Require.inRange("hydrophones", hydrophones, 1, 64);
        Require.inRange("snr-db", snrDb.low(), -30, 40);
        Require.inRange("snr-db", snrDb.high(), -30, 40);
        Require.inRange("max-speed", maxSpeedMps, 0, ReceiverSettings.MAX_SPEED_LIMIT_MPS);
        Require.inRange("noise-db", noiseDb, -60, 20);
        Require.inRange("clicks-per-s", clicksPerS, 0, 1000);
        Require.inRange("padding-bytes", paddingBytes, 0, Profile.DEFAULT.payloadBytes());
        if (traffic instanceof Traffic.RandomAccess access) {
            int needed = (int) Math.floor(access.load() * Traffic.RandomAccess.MIN_SPACING) + 1;
            Require.that(
                    users >= needed,
                    "A load of %s needs at least %d users, since none overlaps itself."
                            .formatted(access.load(), needed));
        }
        if (water == Water.PAPER_LAKE || water == Water.PAPER_MIX) {
            Require.that(users <= 3, "The paper's lake has 3 users; choose the water \"lake\" for more.");
            Require.inRange("hydrophones", hydrophones, 1, water == Water.PAPER_LAKE ? 2 : 1);
        }
    }

    /** Moored users in the lake at 7 to 15 dB, sending at random to one hydrophone. */
    public static Scenario randomAccess(int users, double load) {
        return new Scenario(users, 1, new Traffic.RandomAccess(load), Water.LAKE, new Range(7, 15), DRIFT_MPS, 0, 0, 0);
    }

    public Scenario withHydrophones(int count) {
        return new Scenario(users, count, traffic, water, snrDb, maxSpeedMps, noiseDb, clicksPerS, paddingBytes);
    }

    public Scenario withTraffic(Traffic newTraffic) {
        return new Scenario(
                users, hydrophones, newTraffic, water, snrDb, maxSpeedMps, noiseDb, clicksPerS, paddingBytes);
    }

    /** A receiver's defaults, listening for these users, and at their speed if that is above its own limit. */
    public ReceiverSettings listener(ReceiverKind kind) {
        ReceiverSettings defaults = ReceiverSettings.of(kind);
        return defaults.withUsers(IntStream.rangeClosed(1, users).boxed().toList())
                .withMaxSpeedMps(Math.max(defaults.maxSpeedMps(), maxSpeedMps));
    }

    /** Arrivals a second, over all hydrophones. */
    public double arrivalsPerS(Profile profile) {
        int copies = water == Water.PAPER_MIX ? 2 : hydrophones;
        return copies * traffic.packetsPerS(users, profile.packetSeconds());
    }

    public Scenario withWater(Water newWater) {
        return new Scenario(
                users, hydrophones, traffic, newWater, snrDb, maxSpeedMps, noiseDb, clicksPerS, paddingBytes);
    }

    public Scenario withSnrDb(Range newSnrDb) {
        return new Scenario(
                users, hydrophones, traffic, water, newSnrDb, maxSpeedMps, noiseDb, clicksPerS, paddingBytes);
    }

    public Scenario withMaxSpeedMps(double speedMps) {
        return new Scenario(users, hydrophones, traffic, water, snrDb, speedMps, noiseDb, clicksPerS, paddingBytes);
    }

    public Scenario withClicksPerS(double rate) {
        return new Scenario(users, hydrophones, traffic, water, snrDb, maxSpeedMps, noiseDb, rate, paddingBytes);
    }
}
