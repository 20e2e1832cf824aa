package org.otolith.sim;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.otolith.modem.check.Require;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;
import org.otolith.sim.channel.Level;
import org.otolith.sim.channel.Medium;
import org.otolith.sim.channel.Range;
import org.otolith.sim.channel.Sea;
import org.otolith.sim.channel.Water;
import org.otolith.sim.noise.Noise;

/**
 * A network to simulate, in which every hydrophone receives every packet. With a seed and a profile it gives a
 * {@link Scene}. The level is ignored in the paper's waters, which have their own SNRs.
 */
public record Scenario(Senders senders, int hydrophones, Medium water, Level level, Noise noise) {
    /** Moored nodes sway this fast. */
    static final double DRIFT_MPS = 0.06;

    /** An open sea's last paths are too faint to matter. A water whose echoes last longer than this has walls. */
    private static final double FAR_ECHO_S = 0.15;

    public Scenario {
        Require.inRange("hydrophones", hydrophones, 1, 64);
        Require.that(
                level instanceof Level.Snr || water instanceof Sea,
                "A source level needs the ranges and the wind of a sea; set water to sea, or give snr-db.");
        if (water.hasPaperSites()) {
            Require.that(senders.users() <= 3, "The paper's lake has 3 users; choose the water \"lake\" for more.");
            Require.inRange("hydrophones", hydrophones, 1, water == Water.PAPER_LAKE ? 2 : 1);
            Require.that(
                    senders.moves().equals(Moves.NEVER),
                    "The paper's users have fixed places; remove moves, or choose another water.");
        }
    }

    /** Moored users in the lake at 7 to 15 dB, sending at random to one hydrophone. */
    public static Scenario randomAccess(int users, double load) {
        return new Scenario(
                new Senders(users, new Traffic.RandomAccess(load), 0, DRIFT_MPS, Moves.NEVER),
                1,
                Water.LAKE,
                new Level.Snr(new Range(7, 15)),
                Noise.WHITE);
    }

    public int users() {
        return senders.users();
    }

    /** See {@link Medium#longestEchoS}. In the paper's mix, the delayed signal is an arrival. */
    public double longestEchoS() {
        return water.longestEchoS();
    }

    /**
     * A receiver's defaults, listening for these users and their copies, and at their speed and for their echoes if
     * those are beyond its own limits.
     */
    public ReceiverSettings listener(ReceiverKind kind) {
        ReceiverSettings defaults = ReceiverSettings.of(kind);
        List<Integer> all = IntStream.rangeClosed(1, users()).boxed().toList();
        Map<Integer, Duration> copiesWithin = new HashMap<>();
        if (senders.sending() instanceof Sending.Copies copies && copies.packets() > 1) {
            all.forEach(user -> copiesWithin.put(user, Duration.ofMillis(Math.round(1000 * copies.withinS()))));
        }
        return defaults.withUsers(all)
                .withCopiesWithin(copiesWithin)
                .withMaxSpeedMps(Math.max(defaults.maxSpeedMps(), senders.maxSpeedMps()))
                .withMaxEcho(
                        longestEchoS() > FAR_ECHO_S
                                ? Duration.ofMillis(Math.min(
                                        1000L * ReceiverSettings.MAX_ECHO_LIMIT_S, Math.round(1000 * longestEchoS())))
                                : null);
    }

    /** Arrivals a second, over all hydrophones. */
    public double arrivalsPerS(Profile profile) {
        int arrivalsEach = water == Water.PAPER_MIX ? 2 : hydrophones;
        return arrivalsEach * senders.sending().packets() * senders.messagesPerS(profile.packetSeconds());
    }

    /** The Es/N0 of a link in the middle of the scenario's ranges. It says nothing of the paper's waters. */
    public double typicalSnrDb(Profile profile) {
        double snrDb = level instanceof Level.Source source && water instanceof Sea sea
                ? sea.typicalSnrDb(source.db(), sea.rangeM().middle(), profile)
                : ((Level.Snr) level).db().middle();
        return snrDb - noise.levelDb();
    }

    /** Refuses what cannot be done with this waveform. */
    void check(Profile profile, int sampleRateHz) {
        senders.check(profile, sampleRateHz);
        noise.tones().forEach(tone -> tone.check(profile, sampleRateHz));
    }

    public Scenario withUsers(int count) {
        return with(senders.withUsers(count));
    }

    public Scenario withTraffic(Traffic traffic) {
        return with(senders.withTraffic(traffic));
    }

    public Scenario withLoad(double load) {
        return withTraffic(new Traffic.RandomAccess(load));
    }

    Scenario withMaxSpeedMps(double speedMps) {
        return with(senders.withMaxSpeedMps(speedMps));
    }

    public Scenario withMoves(Moves moves) {
        return with(senders.withMoves(moves));
    }

    public Scenario withHardware(Hardware hardware) {
        return with(senders.withHardware(hardware));
    }

    public Scenario withSending(Sending sending) {
        return with(senders.withSending(sending));
    }

    private Scenario with(Senders newSenders) {
        return new Scenario(newSenders, hydrophones, water, level, noise);
    }

    public Scenario withHydrophones(int count) {
        return new Scenario(senders, count, water, level, noise);
    }

    public Scenario withWater(Medium newWater) {
        return new Scenario(senders, hydrophones, newWater, level, noise);
    }

    public Scenario withSnrDb(Range snrDb) {
        return new Scenario(senders, hydrophones, water, new Level.Snr(snrDb), noise);
    }

    public Scenario withSourceLevelDb(double db) {
        return new Scenario(senders, hydrophones, water, new Level.Source(db), noise);
    }

    public Scenario withNoise(Noise newNoise) {
        return new Scenario(senders, hydrophones, water, level, newNoise);
    }

    public Scenario withClicksPerS(double rate) {
        return withNoise(noise.withClicksPerS(rate));
    }
}
