package org.otolith.modem.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.modem.TestSignal;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.dsp.JTransformsFft;
import org.otolith.modem.setting.EqualizerKind;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.UserCode;

/** The blocks between the channel estimate and the decoder. */
class BranchTest {
    private final UserCode user = new UserCode(Profile.DEFAULT, 1);
    private final ComplexArray symbols = user.symbols(TestSignal.payload(1));

    /** Taps of 1 and 0.5 leave the Rake two echoes of 0.4 each: −4.9 dB. */
    @ParameterizedTest
    @CsvSource({"RAKE, -5.7, -4.2", "LINEAR, -18, -14", "IC_RAKE, -200, -100"})
    void eachEqualizerLeavesItsKnownInterference(EqualizerKind kind, double lowDb, double highDb) {
        Fft fft = new JTransformsFft(1024);
        ComplexArray sent = symbols.slice(-150, 1024);
        ComplexArray channel = new ComplexArray(1024);
        channel.set(0, 1, 0);
        channel.set(9, 0, 0.5);
        fft.forward(sent);
        fft.forward(channel);
        ComplexArray received = new ComplexArray(1024);
        received.setProduct(sent, channel);
        ComplexArray equalized = Equalizer.of(kind).equalize(received, channel, sent);
        fft.inverse(equalized);
        assertThat(TestSignal.errorDb(equalized.slice(150, 600), symbols)).isBetween(lowDb, highDb);
    }

    @ParameterizedTest
    @ValueSource(doubles = {-4.7, -0.2, 0, 1.3, 4.9})
    void fineDopplerFindsTheFrequency(double hz) {
        ComplexArray turned = symbols.copy();
        turned.rotate(2 * Math.PI * hz / 6000, 100);
        assertThat(new FineDopplerEstimator(Profile.DEFAULT.packetSeconds()).estimateHz(turned, symbols))
                .isCloseTo(hz, within(0.02));
    }

    private Equalized noisy(float noiseRms, double hz, long seed) {
        ComplexArray noisy = symbols.copy();
        noisy.add(TestSignal.gaussian(600, new SplittableRandom(seed)), 0, noiseRms);
        return Equalized.measure(noisy, hz, user);
    }

    @Test
    void theCombinerTrustsTheCleanerBranch() {
        Equalized clean = noisy(0.1f, 1, 1);
        assertThat(clean.snr()).isCloseTo(100, withinPercentage(15));
        // Weights of 3/4 and 1/4 leave a noise power of 2 · 0.075².
        Equalized combined = MaximalRatioCombiner.combine(clean, noisy(0.3f, 5, 2), user);
        assertThat(combined.fineDopplerHz()).isCloseTo(2, within(0.15));
        assertThat(combined.snr()).isCloseTo(89, withinPercentage(15));
    }
}
