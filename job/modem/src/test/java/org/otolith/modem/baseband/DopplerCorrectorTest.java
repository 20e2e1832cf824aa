package org.otolith.modem.baseband;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.modem.TestSignal;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.UserCode;

class DopplerCorrectorTest {
    private final DopplerCorrector corrector = new DopplerCorrector(Profile.DEFAULT);

    @ParameterizedTest
    @ValueSource(doubles = {-5, 0.3, 5})
    void aMovingSendersSymbolsAreRestored(double speedMps) {
        Payload payload = TestSignal.payload(1);
        // The packet's middle stays at 0.15 s, where a still one has it.
        double atS = 0.15 - 0.05 / (1 + speedMps / 1500);
        ComplexArray corrected = new ComplexArray(2048);
        corrector.remove(
                new TestSignal(0.3).packet(1, payload, atS, 1, speedMps).span(0.1),
                Profile.DEFAULT.dopplerHz(speedMps),
                corrected);
        ComplexArray match = new ComplexArray(600);
        match.setDecimated(corrected.slice(300, 1200), 0);
        match.setConjugateProduct(match, new UserCode(Profile.DEFAULT, 1).symbols(payload));
        ComplexArray steady = new ComplexArray(600);
        Arrays.fill(steady.re, (float)
                IntStream.range(0, 600).mapToDouble(n -> match.re[n]).average().orElseThrow());
        Arrays.fill(steady.im, (float)
                IntStream.range(0, 600).mapToDouble(n -> match.im[n]).average().orElseThrow());
        assertThat(TestSignal.errorDb(match, steady)).isLessThan(-28);
    }

    @Test
    void applyingUndoesRemoving() {
        ComplexArray span =
                new TestSignal(0.3).packet(1, TestSignal.payload(1), 0.1, 1).span(0.1);
        ComplexArray corrected = new ComplexArray(2048);
        ComplexArray restored = new ComplexArray(2048);
        corrector.remove(span, 80, corrected);
        corrector.apply(corrected, 80, restored);
        assertThat(TestSignal.errorDb(restored, span)).isLessThan(-50);
    }
}
