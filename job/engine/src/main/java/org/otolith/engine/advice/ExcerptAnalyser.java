package org.otolith.engine.advice;

import java.util.HashMap;
import java.util.Map;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.waveform.Profile;

/** Computes the power spectra of short excerpts of passband samples. Not thread-safe. */
final class ExcerptAnalyser {
    /** An excerpt lasts at least this many symbols, so the band covers at least this many bins. */
    private static final int EXCERPT_SYMBOLS = 32;

    /** For a fast symbol rate, this limit applies instead. It gives the lowest octaves enough bins. */
    private static final int MAX_BIN_HZ = 200;

    private static final int MAX_EXCERPT_SAMPLES = 1 << 15;

    /** A packet with less than this share of the power outside its band has no noise to speak of. */
    private static final double NOISELESS_SHARE = 0.003;

    /** The window spreads an offset over this many bins. */
    private static final int OFFSET_BINS = 3;

    private final Profile profile;
    private final Map<Integer, Transform> transforms = new HashMap<>();

    private static final class Transform {
        final Fft fft;
        final float[] window;

        /** The window is Hann's, squared. Its side lobes fall fast, so loud low noise does not fill an empty band. */
        Transform(int size) {
            fft = Kernels.best().fft(size);
            window = new float[size];
            double meanSquare = 35.0 / 128;
            for (int i = 0; i < size; i++) {
                double hann = (1 - Math.cos(2 * Math.PI * i / size)) / 2;
                window[i] = (float) (hann * hann / Math.sqrt(meanSquare * size));
            }
        }
    }

    ExcerptAnalyser(Profile profile) {
        this.profile = profile;
    }

    int excerptSamples(int sampleRateHz) {
        int binHz = Math.min(MAX_BIN_HZ, profile.symbolRateHz() / EXCERPT_SYMBOLS);
        return Math.min(MAX_EXCERPT_SAMPLES, Fft.sizeFor(sampleRateHz / (binHz + 1) + 1));
    }

    /** From 0 Hz to half the sample rate. White noise gives its variance in each bin. */
    float[] power(float[] excerpt) {
        Transform transform = transforms.computeIfAbsent(excerpt.length, Transform::new);
        ComplexArray spectrum = new ComplexArray(excerpt.length);
        for (int i = 0; i < excerpt.length; i++) {
            spectrum.re[i] = excerpt[i] * transform.window[i];
        }
        transform.fft.forward(spectrum);
        float[] power = new float[excerpt.length / 2];
        for (int k = 0; k < power.length; k++) {
            power[k] = spectrum.re[k] * spectrum.re[k] + spectrum.im[k] * spectrum.im[k];
        }
        return power;
    }

    /** Whether nearly all of a spectrum's power is within a symbol rate of the carrier. */
    boolean isNoiselessPacket(float[] power, int sampleRateHz) {
        double binHz = sampleRateHz / 2.0 / power.length;
        double inside = 0;
        double outside = 0;
        for (int k = OFFSET_BINS; k < power.length; k++) {
            if (Math.abs(k * binHz - profile.carrierHz()) <= profile.symbolRateHz()) {
                inside += power[k];
            } else {
                outside += power[k];
            }
        }
        return outside < NOISELESS_SHARE * inside;
    }
}
