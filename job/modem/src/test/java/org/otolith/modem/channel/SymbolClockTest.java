package org.otolith.modem.channel;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.modem.TestSignal;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.dsp.JTransformsFft;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.UserCode;

class SymbolClockTest {
    private static final Profile PROFILE = Profile.DEFAULT;
    private static final Geometry GEOMETRY = Geometry.of(PROFILE);
    private static final int SPAN = GEOMETRY.spanSamples();
    private final Fft fft = new JTransformsFft(SPAN);
    private final SymbolClock clock = new SymbolClock(PROFILE);
    private final ComplexArray symbols = new UserCode(PROFILE, 3).symbols(TestSignal.payload(1));

    /** The sender's own clock at a sample of the span, in symbols. The packet's middle does not move. */
    private static double sendersTime(double sample, double speedMps) {
        double middle = PROFILE.symbols() / 2.0;
        return middle + ((sample - GEOMETRY.padSamples()) / 2 - middle) * (1 + speedMps / Profile.SOUND_SPEED_MPS);
    }

    /** The matched filter's output for one path, straight from the pulse's formula. */
    private ComplexArray exact(double speedMps, int delay) {
        ComplexArray heard = new ComplexArray(SPAN);
        for (int m = 0; m < SPAN; m++) {
            for (int n = 0; n < symbols.length(); n++) {
                float pulse = (float) PROFILE.pulse().matchedAt(sendersTime(m - delay, speedMps) - n);
                heard.re[m] += pulse * symbols.re[n];
                heard.im[m] += pulse * symbols.im[n];
            }
        }
        heard.rotate(
                2 * Math.PI * PROFILE.dopplerHz(speedMps) / PROFILE.basebandRateHz(),
                delay + GEOMETRY.padSamples() + PROFILE.symbols());
        return heard;
    }

    private static double worstError(ComplexArray actual, ComplexArray expected) {
        ComplexArray error = actual.copy();
        error.add(expected, 0, -1);
        return Math.sqrt(error.power(error.strongest()));
    }

    @ParameterizedTest
    @ValueSource(doubles = {-10, -2, 0, 0.5, 10})
    void readsEverySymbolOfAnExactlyResampledPacketUpToBothEnds(double speedMps) {
        ComplexArray read = new ComplexArray(symbols.length());
        clock.sample(exact(speedMps, 0), PROFILE.dopplerHz(speedMps), read);
        assertThat(worstError(read, symbols)).isLessThan(0.02);
    }

    @ParameterizedTest
    @ValueSource(doubles = {-2, 0, 0.5, 2})
    void itsImpulsesGiveTheExactlyResampledPacket(double speedMps) {
        int delay = 300;
        ComplexArray path = new ComplexArray(SPAN);
        for (int m = 0; m < SPAN; m++) {
            path.set(m, PROFILE.pulse().matchedAt((m - delay) / 2.0), 0);
        }
        fft.forward(path);
        ComplexArray heard = new ComplexArray(SPAN);
        clock.impulses(symbols, PROFILE.dopplerHz(speedMps), heard);
        fft.forward(heard);
        heard.setProduct(heard, path);
        fft.inverse(heard);
        // Each pulse keeps one phase, where the true one turns a little over its width.
        assertThat(worstError(heard, exact(speedMps, delay))).isLessThan(0.01 + 0.05 * Math.abs(speedMps));
    }

    @ParameterizedTest
    @ValueSource(doubles = {-10, -0.5, 0.5, 10})
    void noSymbolIsCutOffOrWrapsRoundEvenAtTheLastTap(double speedMps) {
        ComplexArray impulses = new ComplexArray(SPAN);
        clock.impulses(symbols, PROFILE.dopplerHz(speedMps), impulses);
        assertThat(impulses.meanPower(SPAN - GEOMETRY.taps() + 1, SPAN)).isZero();
        assertThat(impulses.meanPower(0, 1)).isLessThan(1e-5);
    }
}
