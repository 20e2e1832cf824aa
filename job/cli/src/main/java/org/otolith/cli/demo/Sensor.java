package org.otolith.cli.demo;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.random.RandomGenerator;
import org.otolith.engine.node.Field;

/**
 * A simulated sensor. Its value changes within minutes, so that its plot soon shows something.
 *
 * @param field how it is sent
 * @param mean its middle
 * @param swing how far it wanders from there; its noise is a small part of that
 * @param periodS of its slower wave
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
