package org.otolith.sim.channel;

import java.util.random.RandomGenerator;
import org.otolith.modem.check.Require;

/** A range of values, from which a value can be drawn uniformly. */
public record Range(double low, double high) {
    public Range {
        Require.that(low <= high, "A range is given as %s to %s; put the lower value first.".formatted(low, high));
    }

    public static Range only(double value) {
        return new Range(value, value);
    }

    public double middle() {
        return (low + high) / 2;
    }

    /** Refuses a range that reaches outside {@code min..max}. */
    public void requireWithin(String name, double min, double max) {
        Require.inRange(name, low, min, max);
        Require.inRange(name, high, min, max);
    }

    public double draw(RandomGenerator random) {
        return low + (high - low) * random.nextDouble();
    }
}
