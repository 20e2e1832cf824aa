package org.otolith.modem.paper;

import java.util.Arrays;
import org.otolith.modem.baseband.DopplerCorrector;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.dsp.JTransformsFft;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.UserCode;

/**
 * A test against invented packets, which the paper lacks. Each false alarm gets many tries at a 16-bit CRC, so about
 * one packet in a thousand would be invented. The data cannot be tested, since hard feedback makes any codeword seem to
 * fit. So the pilot must show a clear correlation peak.
 */
final class PilotPeakTest {
    /** Noise reaches this multiple of its mean power at one delay in e^25; a packet that decodes is far above it. */
    private static final double MIN_PEAK_TO_MEAN = 25;

    private final Geometry geometry;
    private final DopplerCorrector doppler;
    private final Fft fft;

    PilotPeakTest(Profile profile) {
        geometry = Geometry.of(profile);
        doppler = new DopplerCorrector(profile);
        fft = new JTransformsFft(geometry.fftSize());
    }

    boolean passes(ComplexArray span, UserCode user, double dopplerHz) {
        int size = geometry.fftSize();
        ComplexArray corrected = new ComplexArray(span.length());
        doppler.remove(span, dopplerHz, corrected);
        ComplexArray pilot = user.pilotSymbols().slice(-geometry.leadSymbols(), size);
        fft.forward(pilot);
        int delays = 2 * geometry.leadSymbols() + 1;
        float[] powers = new float[2 * delays];
        ComplexArray correlation = new ComplexArray(size);
        for (int phase = 0; phase < 2; phase++) {
            correlation.setDecimated(corrected, phase);
            fft.forward(correlation);
            correlation.setConjugateProduct(correlation, pilot);
            fft.inverse(correlation);
            for (int i = 0; i < delays; i++) {
                powers[phase * delays + i] = correlation.power(Math.floorMod(i - geometry.leadSymbols(), size));
            }
        }
        Arrays.sort(powers);
        // The median ignores the paths themselves; for noise it is ln 2 of the mean.
        return powers[powers.length - 1] > MIN_PEAK_TO_MEAN * powers[delays] / Math.log(2);
    }
}
