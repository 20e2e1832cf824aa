package org.otolith.modem.channel;

import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.waveform.Profile;

/**
 * Equation 19: what an amplifier that saturates adds to a packet. A bridge keeps only the phase of the envelope, and
 * that differs from the linear signal by about −13 dB within the band. The difference passes through the same water as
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

    Distortion of(ComplexArray symbols) {
        ComplexArray envelope = new ComplexArray(OVERSAMPLING * symbols.length() + 2 * reach);
        for (int n = 0; n < symbols.length(); n++) {
            for (int i = 0; i < pulse.length; i++) {
                envelope.re[OVERSAMPLING * n + i] += symbols.re[n] * pulse[i];
                envelope.im[OVERSAMPLING * n + i] += symbols.im[n] * pulse[i];
            }
        }
        keepDistortion(envelope, reach - OVERSAMPLING / 2, envelope.length() - reach - OVERSAMPLING / 2);
        return new Distortion(
                symbols.copy(),
                decimate(envelope, reach, symbols.length()),
                decimate(envelope, reach + 2, symbols.length()));
    }

    /** The limiter's level makes the distortion uncorrelated with the envelope. It sends nothing outside a range. */
    private static void keepDistortion(ComplexArray envelope, int from, int to) {
        float[] sizes = new float[envelope.length()];
        float sum = 0;
        float squares = 0;
        for (int i = from; i < to; i++) {
            sizes[i] = (float) Math.sqrt(envelope.power(i)) + Float.MIN_NORMAL;
            sum += sizes[i];
            squares += sizes[i] * sizes[i];
        }
        for (int i = 0; i < sizes.length; i++) {
            float gain = sizes[i] > 1e-6f ? squares / sum / sizes[i] - 1 : -1;
            envelope.set(i, gain * envelope.re[i], gain * envelope.im[i]);
        }
    }

    private static ComplexArray decimate(ComplexArray fine, int first, int count) {
        ComplexArray out = new ComplexArray(count);
        for (int n = 0, at = first; n < count; n++, at += OVERSAMPLING) {
            float re = 0.5f * fine.re[at];
            float im = 0.5f * fine.im[at];
            for (int i = 0; i < HALF_BAND.length; i++) {
                re += HALF_BAND[i] * (fine.re[at - 2 * i - 1] + fine.re[at + 2 * i + 1]);
                im += HALF_BAND[i] * (fine.im[at - 2 * i - 1] + fine.im[at + 2 * i + 1]);
            }
            // Two impulses share each symbol's time.
            out.set(n, re / 2, im / 2);
        }
        return out;
    }
}
