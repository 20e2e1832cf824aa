package org.otolith.modem.channel;

import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.waveform.Profile;

/**
 * Equation 19: what an amplifier that saturates adds to a packet. A bridge keeps only the phase of the envelope, and
 * that differs from the linear signal by about −15 dB within the band. The difference passes through the same water as
 * the symbols, so it is a second input to the same taps. An amplifier that saturates less sends a share of it.
 */
final class Saturation {
    /** The envelope is limited at this many samples a symbol. More aliases less than the present −20 dB. */
    private static final int OVERSAMPLING = 4;

    /** A half-band filter from there to the baseband's rate: its odd taps. The middle one is ½. */
    private static final float[] HALF_BAND = {0.3024f, -0.0640f, 0.0116f};

    private final float[] pulse;
    private final int reach;

    Saturation(Profile profile) {
        reach = OVERSAMPLING * profile.pulse().halfSpanSymbols();
        pulse = new float[2 * reach + 1];
        for (int i = 0; i < pulse.length; i++) {
            pulse[i] = (float) profile.pulse().at((double) (i - reach) / OVERSAMPLING);
        }
    }

    /** A bridge's distortion of some symbols, as impulses at their times and half-way after them. */
    record Distortion(ComplexArray symbols, ComplexArray even, ComplexArray odd) {}

    /** The loops call small methods, since the JIT compiles a method that is seldom called only late. */
    Distortion of(ComplexArray symbols) {
        int count = symbols.length();
        ComplexArray envelope = new ComplexArray(OVERSAMPLING * count + 2 * reach);
        for (int n = 0; n < count; n++) {
            addPulse(symbols.re[n], symbols.im[n], OVERSAMPLING * n, envelope);
        }
        // The bridge sends from half a symbol before the first peak to half a symbol after the last.
        int first = reach - OVERSAMPLING / 2;
        float[] sizes = new float[envelope.length()];
        float sum = 0;
        for (int n = 0; n < count; n++) {
            sum += measure(envelope, first + OVERSAMPLING * n, sizes);
        }
        // This level makes the distortion uncorrelated with the envelope. A symbol has a power of 2.
        float level = 2f * OVERSAMPLING * count / sum;
        for (int at = 0; at < sizes.length; at += OVERSAMPLING) {
            keepDistortion(envelope, at, sizes, level);
        }
        Distortion distortion = new Distortion(symbols.copy(), new ComplexArray(count), new ComplexArray(count));
        for (int n = 0; n < count; n++) {
            decimate(envelope, reach + OVERSAMPLING * n, distortion.even, n);
            decimate(envelope, reach + OVERSAMPLING * n + OVERSAMPLING / 2, distortion.odd, n);
        }
        return distortion;
    }

    private void addPulse(float re, float im, int first, ComplexArray envelope) {
        for (int i = 0; i < pulse.length; i++) {
            envelope.re[first + i] += re * pulse[i];
            envelope.im[first + i] += im * pulse[i];
        }
    }

    /** Sets the sizes of one symbol's samples, and returns their sum. */
    private static float measure(ComplexArray envelope, int first, float[] sizes) {
        float sum = 0;
        for (int i = first; i < first + OVERSAMPLING; i++) {
            sizes[i] = (float) Math.sqrt(envelope.power(i));
            sum += sizes[i];
        }
        return sum;
    }

    private static void keepDistortion(ComplexArray envelope, int first, float[] sizes, float level) {
        for (int i = first; i < first + OVERSAMPLING; i++) {
            float gain = sizes[i] > 1e-6f ? level / sizes[i] - 1 : -1;
            envelope.re[i] *= gain;
            envelope.im[i] *= gain;
        }
    }

    private static void decimate(ComplexArray fine, int at, ComplexArray out, int n) {
        float re = 0.5f * fine.re[at];
        float im = 0.5f * fine.im[at];
        for (int i = 0; i < HALF_BAND.length; i++) {
            re += HALF_BAND[i] * (fine.re[at - 2 * i - 1] + fine.re[at + 2 * i + 1]);
            im += HALF_BAND[i] * (fine.im[at - 2 * i - 1] + fine.im[at + 2 * i + 1]);
        }
        // Two impulses share each symbol's time.
        out.set(n, re / 2, im / 2);
    }
}
