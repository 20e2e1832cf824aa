package org.otolith.cli.plan;

import java.util.random.RandomGenerator;

/**
 * A recorder's clock against the scene's true time.
 *
 * @param startS the true time of its first sample
 * @param shownStartS what its clock shows then, which names the file
 * @param drift a fast clock's is positive
 */
record RecorderClock(double startS, int shownStartS, double drift) {
    static final RecorderClock TRUE = new RecorderClock(0, 0, 0);

    /** Every recorder has started by then. */
    static final double LATEST_START_S = 1;

    private static final int MAX_ERROR_S = 30;
    private static final double MAX_DRIFT = 20e-6;

    static RecorderClock draw(RandomGenerator random) {
        return new RecorderClock(
                random.nextDouble(LATEST_START_S),
                random.nextInt(-MAX_ERROR_S, MAX_ERROR_S + 1),
                random.nextDouble(-MAX_DRIFT, MAX_DRIFT));
    }

    /** How far into the recording a true time lies, by the count of its samples. */
    double offsetS(double timeS) {
        return (timeS - startS) * (1 + drift);
    }
}
