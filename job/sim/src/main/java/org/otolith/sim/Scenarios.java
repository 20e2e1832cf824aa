package org.otolith.sim;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.otolith.sim.channel.Range;
import org.otolith.sim.channel.Reverberation;
import org.otolith.sim.channel.Sea;
import org.otolith.sim.channel.Tank;
import org.otolith.sim.channel.Water;
import org.otolith.sim.noise.Noise;
import org.otolith.sim.noise.Shrimp;
import org.otolith.sim.noise.Sounder;
import org.otolith.sim.noise.Tone;

/** The scenarios that are built in: the paper's, and harder ones. */
public final class Scenarios {
    /** The paper's recordings had no noise to speak of until some was added. */
    private static final double NO_NOISE_DB = -30;

    public static final Sea HARBOUR = Sea.of(10, new Range(40, 300), 3);
    public static final Sea COAST = Sea.of(25, new Range(80, 700), 7).withHeaveMps(0.2);
    public static final Sea.Wall QUAY = new Sea.Wall(new Range(0.03, 0.3), new Range(3, 9));
    public static final Tank TANK = new Tank(0.3, 3);
    public static final Reverberation REVERBERATION = new Reverberation(-20, 0.3);

    /** A bridge drives a resonant transducer, which with the default waveform is up to 2 kHz off the carrier. */
    public static final Hardware TWO_PINS = new Hardware(
            Optional.of(Hardware.BRIDGE_DB),
            new Range(0, 2),
            new Range(2, 9),
            new Tone.InBand(new Range(-1.0 / 3, 1.0 / 3)),
            Range.only(0));

    public static final Map<String, Scenario> BY_NAME = all();

    private Scenarios() {}

    private static Map<String, Scenario> all() {
        Map<String, Scenario> all = new LinkedHashMap<>();
        all.put("lake", paper(Water.PAPER_LAKE, NO_NOISE_DB));
        all.put("lake-noisy", paper(Water.PAPER_LAKE, 0));
        all.put("mix", paper(Water.PAPER_MIX, NO_NOISE_DB));
        all.put("mix-quiet", paper(Water.PAPER_MIX, -6));
        all.put("mix-noisy", paper(Water.PAPER_MIX, 0));
        all.put("moving", Scenario.randomAccess(3, 0.23).withMaxSpeedMps(2));
        all.put("fast", Scenario.randomAccess(3, 0.23).withMaxSpeedMps(5));
        all.put("near-far", Scenario.randomAccess(8, 0.5).withSnrDb(new Range(5, 32)));
        all.put("load-50", Scenario.randomAccess(8, 0.5));
        all.put("load-100", Scenario.randomAccess(16, 1));
        all.put("load-200", Scenario.randomAccess(16, 2));
        all.put("load-300", Scenario.randomAccess(16, 3));
        all.put("load-400", Scenario.randomAccess(16, 4));
        all.put("faint", Scenario.randomAccess(1, 0.2).withWater(Water.ONE_PATH).withSnrDb(Range.only(0)));
        all.put("silence", Scenario.randomAccess(16, 0).withClicksPerS(30));
        Scenario sheltered = Scenario.randomAccess(16, 1).withWater(HARBOUR);
        all.put("harbour", sheltered.withNoise(Noise.WHITE.withShrimp(new Shrimp(300, 0))));
        all.put("coast", Scenario.randomAccess(16, 1).withWater(COAST));
        all.put("coast-30", Scenario.randomAccess(16, 0.3).withWater(COAST));
        all.put("vehicles", sheltered.withMoves(Moves.EVERY_PACKET).withMaxSpeedMps(2));
        all.put("quay", Scenario.randomAccess(16, 0.3).withWater(HARBOUR.withWall(QUAY)));
        all.put("tank", Scenario.randomAccess(4, 0.1).withWater(TANK));
        all.put("machines", Scenario.randomAccess(8, 0.5).withNoise(machines()));
        all.put("spread", spread());
        all.put("two-pins", sheltered.withHardware(TWO_PINS));
        all.put("bay", spread().withHardware(TWO_PINS));
        all.put(
                "array-coast",
                Scenario.randomAccess(16, 1).withWater(COAST).withHydrophones(3).withSnrDb(new Range(0, 3)));
        return Collections.unmodifiableMap(all);
    }

    /** Nodes of one loudness, from near to far. Their Es/N0 would be 66 dB at 1 m. */
    private static Scenario spread() {
        Sea sea =
                Sea.of(15, new Range(30, 700), 4).withSpacing(Sea.Spacing.EVEN).withReverberation(REVERBERATION);
        return Scenario.randomAccess(16, 0.5).withWater(sea).withSourceLevelDb(138.5);
    }

    /** The mixed signal has both hydrophones' clicks. */
    private static Scenario paper(Water water, double noiseDb) {
        boolean mix = water == Water.PAPER_MIX;
        return Scenario.randomAccess(3, 0)
                .withTraffic(new Traffic.Schedule())
                .withHydrophones(mix ? 1 : 2)
                .withWater(water)
                .withSnrDb(Range.only(0))
                .withNoise(Noise.WHITE.withLevelDb(noiseDb).withClicksPerS(mix ? 6 : 3));
    }

    /** A boat's power supplies, one on each side of the carrier, and its echo sounder. */
    private static Noise machines() {
        return Noise.WHITE
                .withTones(
                        Tone.steady(new Tone.InBand(new Range(-0.4, -0.1)), 15).wandering(2, 3),
                        Tone.steady(new Tone.InBand(new Range(0.1, 0.4)), 9).wandering(3, 4))
                .withSounder(Sounder.TYPICAL);
    }
}
