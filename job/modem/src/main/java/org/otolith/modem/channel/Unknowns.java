package org.otolith.modem.channel;

import java.util.Arrays;
import org.otolith.modem.dsp.ComplexArray;

/**
 * One block of a {@link SimultaneousFit}'s unknowns: a packet's taps, or the errors of its data symbols. Each is
 * Gaussian with a mean of zero, and the samples are linear in it.
 */
interface Unknowns {
    /** Where the packet's span starts in the fit's samples. */
    int offset();

    /** The prior variance of each unknown, in the shape of the block's values. A variance of 0 holds it at zero. */
    float[][] variances();

    /** The energy that an unknown of size 1 puts into the samples. It only scales the descent, so it may be rough. */
    float energy(ChannelFilter filter);

    /** Sets {@code spectrum} to that of the signal which these values give, before the pulse. */
    void apply(ChannelFilter filter, ComplexArray[] values, ComplexArray spectrum);

    /** The transpose of {@link #apply}. */
    void correlate(ChannelFilter filter, ComplexArray spectrum, ComplexArray[] values);

    default ComplexArray[] zeros() {
        return Arrays.stream(variances())
                .map(row -> new ComplexArray(row.length))
                .toArray(ComplexArray[]::new);
    }

    /** The data less its expected value, sent through {@code taps}. Its one row is imaginary, as the data is. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    record DataErrors(Taps taps, double dopplerHz, float[][] variances, int offset) implements Unknowns {
        @Override
        public float energy(ChannelFilter filter) {
            return filter.gain(taps);
        }

        @Override
        public void apply(ChannelFilter filter, ComplexArray[] values, ComplexArray spectrum) {
            filter.applySymbols(taps, values[0], dopplerHz, spectrum);
        }

        @Override
        public void correlate(ChannelFilter filter, ComplexArray spectrum, ComplexArray[] values) {
            filter.matchSymbols(taps, spectrum, dopplerHz, values[0]);
            Arrays.fill(values[0].re, 0);
        }
    }
}
