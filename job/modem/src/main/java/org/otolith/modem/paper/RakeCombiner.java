package org.otolith.modem.paper;

import org.otolith.modem.dsp.ComplexArray;

/** X · Ĥ* / mean |Ĥ|²: the best SNR, and no regard for the echoes' interference. */
final class RakeCombiner implements Equalizer {
    @Override
    public ComplexArray equalize(ComplexArray received, ComplexArray channel, ComplexArray sent) {
        ComplexArray combined = new ComplexArray(received.length());
        combined.setConjugateProduct(received, channel);
        combined.scale((float) (1 / (channel.meanPower(0, channel.length()) + Float.MIN_NORMAL)));
        return combined;
    }
}
