package org.otolith.modem.baseband;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.modem.TestSignal;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.UserCode;

class ComplexDemodulatorTest {
    @ParameterizedTest
    @ValueSource(ints = {72_000, 88_200, 96_001, 128_000, 192_000, 250_000, 576_000})
    void symbolsComeOutAtTheirLevelAtAnyRate(int rateHz) {
        Payload payload = TestSignal.payload(1);
        ComplexArray baseband = new TestSignal(Profile.DEFAULT, rateHz, 1.2)
                .packet(3, payload, 1, 0.25)
                .baseband()
                .slice(12_000, 1200);
        ComplexArray symbols = new ComplexArray(600);
        symbols.setDecimated(baseband, 0);
        symbols.scale(4);
        // What is left comes from cutting the pulse off at five symbols.
        assertThat(TestSignal.errorDb(symbols, new UserCode(Profile.DEFAULT, 3).symbols(payload)))
                .isLessThan(-35);
    }

    @ParameterizedTest
    @ValueSource(ints = {88_200, 192_000})
    void blocksAndHugeIndicesLeaveNoTrace(int rateHz) {
        float[] samples =
                new TestSignal(Profile.DEFAULT, rateHz, 0.2).noise(0, 1).samples();
        ComplexDemodulator demodulator = new ComplexDemodulator(Profile.DEFAULT, rateHz, Kernels.best());
        ComplexArray whole =
                demodulator.demodulate(demodulator.start(0), samples).baseband();

        long years = 30L * 365 * 86_400;
        ComplexDemodulator.State state = demodulator.start(years * rateHz);
        Baseband pieces = new Baseband(state.nextOutput(), new ComplexArray(0));
        RandomGenerator random = new SplittableRandom(2);
        int at = 0;
        while (at < samples.length) {
            int end = Math.min(samples.length, at + random.nextInt(400));
            ComplexDemodulator.Step step = demodulator.demodulate(state, Arrays.copyOfRange(samples, at, end));
            pieces.append(step.baseband());
            state = step.state();
            at = end;
        }
        assertThat(pieces.end() - years * 12_000).isEqualTo(whole.length());
        assertThat(pieces.slice(years * 12_000, whole.length()))
                .usingRecursiveComparison()
                .isEqualTo(whole);
    }
}
