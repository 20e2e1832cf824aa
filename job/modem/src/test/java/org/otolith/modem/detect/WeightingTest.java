package org.otolith.modem.detect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.modem.TestSignal;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.baseband.LocalPower;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;

class WeightingTest {
    @Test
    void weightsFollowAStepAndJumpAtAClick() {
        ComplexArray span = TestSignal.gaussian(2048, new SplittableRandom(1));
        span.add(TestSignal.gaussian(1024, new SplittableRandom(2)), 1024, 3);
        span.set(300, 100, 0);
        float[] weights = new float[2048];
        new LocalPower(2048, Kernels.best().algebra()).weigh(span, weights);
        assertThat(1 / weights[300]).isGreaterThan(1000);
        assertThat(1 / weights[320]).isCloseTo(2, withinPercentage(25));
        assertThat(1 / weights[900]).isCloseTo(2, withinPercentage(25));
        assertThat(1 / weights[1500]).isCloseTo(20, withinPercentage(25));
    }

    private static List<Candidate> detect(TestSignal signal) {
        Baseband baseband = signal.baseband();
        Detector detector = new WeightedDetector(ReceiverSettings.of(ReceiverKind.JOINT), Kernels.best());
        return LongStream.range(0, baseband.end() / detector.hopSamples())
                .mapToObj(window -> detector.detect(baseband, window, new DetectorMemory(), ExplainedPower.NONE))
                .flatMap(List::stream)
                .toList();
    }

    @Test
    void aPacketIsFoundOnTheOddPhaseUnderClicks() {
        TestSignal signal = new TestSignal(1)
                .packet(5, TestSignal.payload(1), 6001 / 12_000.0, 1, 1)
                .noise(-5, 1);
        IntStream.range(0, 90).forEach(i -> signal.samples()[2111 * i] = 3000);
        Candidate best = Collections.max(detect(signal), Comparator.comparingDouble(Candidate::strength));
        assertThat(List.of(best.user(), best.sample())).containsExactly(5, 6001L);
        assertThat(best.dopplerHz()).isCloseTo(21.3f, within(1.5f));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 30})
    void falseAlarmsKeepToTheirRateWithOrWithoutClicks(int clicksPerS) {
        TestSignal signal = new TestSignal(60).noise(0, 1);
        new SplittableRandom(2)
                .ints(60L * clicksPerS, 0, signal.samples().length)
                .forEach(i -> signal.samples()[i] = 1000);
        // 0.2 a second would be 12. Neighbouring cells are alike, and clicks leave some weight unused: both make it
        // fewer.
        assertThat(detect(signal)).hasSizeBetween(clicksPerS == 0 ? 2 : 0, 24);
    }
}
