package org.otolith.modem.paper;

import org.otolith.modem.dsp.ComplexArray;

/** Ŝ + Rake(X − Ŝ·Ĥ): the Rake's SNR, and no interference from the echoes once Ŝ is right. */
final class IcRakeCombiner implements Equalizer {
    private final RakeCombiner rake = new RakeCombiner();

    @Override
    public ComplexArray equalize(ComplexArray received, ComplexArray channel, ComplexArray sent) {
        ComplexArray unexplained = new ComplexArray(received.length());
        unexplained.setProduct(sent, channel);
        unexplained.scale(-1);
        unexplained.add(received, 0, 1);
        ComplexArray combined = rake.equalize(unexplained, channel, sent);
        combined.add(sent, 0, 1);
        return combined;
    }
}
