package org.otolith.modem.kernel;

import java.util.BitSet;
import java.util.List;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.dsp.JTransformsFft;

/** The kernels in scalar Java and JTransforms: the fallback, and the reference that the SIMD ones must match. */
public final class PlainKernels implements Kernels {
    private final String reason;

    /** Takes the reason why the vector kernels are not in use, for the description. */
    public PlainKernels(String reason) {
        this.reason = reason;
    }

    @Override
    public String description() {
        return "plain (" + reason + ")";
    }

    @Override
    public Fir fir(BandPass filter) {
        ComplexArray taps = filter.taps();
        return (input, first, stride, count, out) -> {
            for (int i = 0; i < count; i++) {
                int at = first + i * stride;
                float re = 0;
                float im = 0;
                for (int k = 0; k < taps.length(); k++) {
                    re += taps.re[k] * input[at + k];
                    im += taps.im[k] * input[at + k];
                }
                out.set(i, re, im);
            }
        };
    }

    @Override
    public PeakSearch peakSearch(List<ComplexArray> spectra) {
        ComplexArray correlation = new ComplexArray(spectra.get(0).length());
        Fft fft = new JTransformsFft(correlation.length());
        return (spectrum, lagGains, wanted, peaks) -> {
            for (int h = wanted.nextSetBit(0); h >= 0; h = wanted.nextSetBit(h + 1)) {
                correlation.setConjugateProduct(spectrum, spectra.get(h));
                fft.inverse(correlation);
                int lag = correlation.strongest(lagGains);
                peaks[h] = lagGains[lag] * correlation.power(lag);
            }
        };
    }

    @Override
    public Fft fft(int size) {
        return new JTransformsFft(size);
    }

    @Override
    public Algebra algebra() {
        return new PlainAlgebra();
    }

    @Override
    public WalshSearch walshSearch(BitSet columns) {
        return new PlainWalshSearch(columns);
    }

    @Override
    public TrellisSweep trellisSweep(Trellis trellis) {
        return new PlainTrellisSweep(trellis);
    }
}
