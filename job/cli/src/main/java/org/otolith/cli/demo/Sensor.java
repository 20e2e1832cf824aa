package org.otolith.cli.demo;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.random.RandomGenerator;
import org.otolith.engine.layout.Field;

/**
 * A simulated sensor. Its value wanders by up to {@code swing} around the mean, in two waves of which the slower has
 * {@code periodS}. It changes within minutes, so that its plot soon shows something.
 */
record Sensor(Field field, double mean, double swing, double periodS) {
    static Sensor of(String name, String type, String scale, double mean, double swing, double periodS) {
        return new Sensor(
                new Field(name, Field.Type.parse(type), false, new BigDecimal(scale), BigDecimal.ZERO),
                mean,
                swing,
                periodS);
    }

    BigDecimal valueAt(double timeS, double phase, RandomGenerator noise) {
        double angle = 2 * Math.PI * timeS / periodS + phase;
        double wander = 0.75 * Math.sin(angle) + 0.23 * Math.sin(Math.E * angle) + noise.nextDouble(-0.02, 0.02);
        return BigDecimal.valueOf(mean + swing * wander).setScale(field.scale().scale(), RoundingMode.HALF_EVEN);
    }
}
