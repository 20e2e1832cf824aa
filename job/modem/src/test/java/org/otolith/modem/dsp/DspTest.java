package org.otolith.modem.dsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.modem.TestSignal;

class DspTest {
    private static ComplexArray tone(int length, double cyclesPerSample, double first, double step) {
        ComplexArray tone = new ComplexArray(length);
        for (int i = 0; i < length; i++) {
            double phase = 2 * Math.PI * cyclesPerSample * (first + i * step);
            tone.set(i, Math.cos(phase), Math.sin(phase));
        }
        return tone;
    }

    @Test
    void aToneLandsInItsBinAndComesBack() {
        ComplexArray signal = tone(64, 5 / 64.0, 0, 1);
        Fft fft = new JTransformsFft(64);
        fft.forward(signal);
        assertThat(signal.re[5]).isCloseTo(64f, within(1e-3f));
        fft.inverse(signal);
        assertThat(TestSignal.errorDb(signal, tone(64, 5 / 64.0, 0, 1))).isLessThan(-120);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.07, -0.18, 0.25, -0.3})
    void resamplingIsAccurateAcrossTheBand(double cyclesPerSample) {
        ComplexArray out = new ComplexArray(1000);
        Resampler.resample(tone(1000, cyclesPerSample, 0, 1), -1.3, 1.0033, out);
        assertThat(TestSignal.errorDb(out, tone(1000, cyclesPerSample, -1.3, 1.0033)))
                .isLessThan(-55);
    }

    @Test
    void aSliceIsZeroOutsideTheArray() {
        ComplexArray array = new ComplexArray(new float[] {1, 2}, new float[] {3, 4});
        assertThat(array.slice(-1, 4).re).containsExactly(0, 1, 2, 0);
        assertThat(array.slice(5, 2).im).containsExactly(0, 0);
    }
}
