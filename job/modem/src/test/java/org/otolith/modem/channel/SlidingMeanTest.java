package org.otolith.modem.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.modem.setting.Geometry;

class SlidingMeanTest {
    @ParameterizedTest
    @CsvSource({"1, 1", "4, 1", "5, 1", "6, 1", "30, 20", "828, 3"})
    void eachMeanIsThatOfTheCappedValuesInReach(int length, int reachSymbols) {
        float[] values = new float[length];
        RandomGenerator random = new SplittableRandom(length);
        IntStream.range(0, length).forEach(k -> values[k] = random.nextFloat(3));

        float[] means = new SlidingMean(values, 2).within(reachSymbols);

        for (int k = 0; k < length; k++) {
            int middle = k;
            double expected = IntStream.range(0, length)
                    .filter(i -> Math.abs(i - middle) <= Geometry.SAMPLES_PER_SYMBOL * reachSymbols)
                    .mapToDouble(i -> Math.min(2, values[i]))
                    .average()
                    .orElseThrow();
            assertThat(means[k]).isCloseTo((float) expected, within(1e-3f));
        }
    }
}
