package org.otolith.sim;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/** The scenarios that are built in: the paper's, and harder ones. */
public final class Scenarios {
    /** The paper's recordings had no noise to speak of until some was added. */
    private static final double NO_NOISE_DB = -30;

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
        all.put("faint", Scenario.randomAccess(1, 0.2).withWater(Water.ONE_PATH).withSnrDb(Range.only(0)));
        all.put("silence", Scenario.randomAccess(16, 0).withClicksPerS(30));
        return Collections.unmodifiableMap(all);
    }

    /** The mixed signal has both hydrophones' clicks. */
    private static Scenario paper(Water water, double noiseDb) {
        boolean mix = water == Water.PAPER_MIX;
        return new Scenario(
                3,
                mix ? 1 : 2,
                new Traffic.Schedule(),
                water,
                Range.only(0),
                Scenario.DRIFT_MPS,
                noiseDb,
                mix ? 6 : 3,
                0);
    }
}
