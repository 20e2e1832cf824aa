package org.otolith.modem.paper;

import java.util.Arrays;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.setting.Geometry;

/**
 * Channel estimation in the frequency domain. The largest values of the cross-correlation γ give the support Γ, and
 * regularised least squares gives the amplitudes on it.
 */
final class SparseChannelEstimator {
    /** M. */
    static final int MAX_PATHS = 30;

    /** κ: paths weaker than this share of the strongest are left out. */
    private static final float PATH_THRESHOLD = 4e-4f;

    /** ε, against a diagonal of N or more. */
    private static final float REGULARISATION = 1e-3f;

    private final int size;
    private final int spread;
    private final Fft fft;

    /** An estimate of what was sent: its spectrum Ŝ(k), as it lies in the span, and its autocorrelation ρ(n). */
    record Reference(ComplexArray spectrum, ComplexArray autocorrelation) {}

    SparseChannelEstimator(Geometry geometry, Kernels kernels) {
        size = geometry.fftSize();
        spread = geometry.leadSymbols();
        fft = kernels.fft(size);
    }

    /** Takes the symbols as they lie in a span. */
    Reference reference(ComplexArray placedSymbols) {
        ComplexArray spectrum = placedSymbols.copy();
        fft.forward(spectrum);
        return new Reference(spectrum, correlate(spectrum, spectrum));
    }

    /** The impulse response at the symbol rate. It is circular: negative delays lie at its end. */
    ComplexArray estimate(ComplexArray receivedSpectrum, Reference sent) {
        ComplexArray gamma = correlate(receivedSpectrum, sent.spectrum());
        int[] support = support(gamma);
        ComplexArray[] gram = new ComplexArray[support.length];
        ComplexArray target = new ComplexArray(support.length);
        for (int q = 0; q < support.length; q++) {
            target.set(q, gamma.re[support[q]], gamma.im[support[q]]);
            gram[q] = new ComplexArray(support.length);
            for (int p = 0; p < support.length; p++) {
                int lag = Math.floorMod(support[p] - support[q], size);
                gram[q].set(p, sent.autocorrelation().re[lag], sent.autocorrelation().im[lag]);
            }
            gram[q].re[q] += REGULARISATION;
        }
        ComplexArray amplitudes = DcdSolver.solve(gram, target);
        ComplexArray taps = new ComplexArray(size);
        for (int q = 0; q < support.length; q++) {
            taps.set(support[q], amplitudes.re[q], amplitudes.im[q]);
        }
        return taps;
    }

    private ComplexArray correlate(ComplexArray a, ComplexArray b) {
        ComplexArray correlation = new ComplexArray(size);
        correlation.setConjugateProduct(a, b);
        fft.inverse(correlation);
        return correlation;
    }

    private int[] support(ComplexArray gamma) {
        // Powers are not negative, so they sort as their bits do; the delay rides in the low half.
        long[] ranked = new long[2 * spread + 1];
        for (int i = 0; i < ranked.length; i++) {
            int delay = Math.floorMod(i - spread, size);
            ranked[i] = ((long) Float.floatToRawIntBits(gamma.power(delay)) << 32) | delay;
        }
        Arrays.sort(ranked);
        float threshold = PATH_THRESHOLD * gamma.power((int) ranked[ranked.length - 1]);
        return Arrays.stream(ranked, Math.max(0, ranked.length - MAX_PATHS), ranked.length)
                .mapToInt(entry -> (int) entry)
                .filter(delay -> gamma.power(delay) > threshold)
                .toArray();
    }
}
