package org.otolith.modem.channel;

import org.otolith.modem.dsp.ComplexArray;

/**
 * One packet's taps as the unknowns of a {@link SimultaneousFit}.
 *
 * @param taps they give the input of each term, and the first gains
 * @param variances the prior, by term and tap
 * @param offset where the packet's span starts in the fit's samples
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record PacketPaths(Taps taps, float[][] variances, int offset) implements Unknowns {
    @Override
    public float energy(ChannelFilter filter) {
        return taps.inputEnergy;
    }

    @Override
    public void apply(ChannelFilter filter, ComplexArray[] values, ComplexArray spectrum) {
        filter.applyGains(taps, values, spectrum);
    }

    @Override
    public void correlate(ChannelFilter filter, ComplexArray spectrum, ComplexArray[] values) {
        for (int q = 0; q < values.length; q++) {
            filter.correlate(spectrum, taps.term(q).input, values[q]);
        }
    }
}
