package org.otolith.modem.paper;

import org.otolith.modem.dsp.ComplexArray;

/** X · Ĥ* / (|Ĥ|² + ε): inverts the channel, at the price of more noise where it fades. */
final class LinearEqualizer implements Equalizer {
    /** ε as a share of the channel's mean power: the MMSE value at an SNR of 10 dB. */
    private static final double REGULARISATION = 0.1;

    @Override
    public ComplexArray equalize(ComplexArray received, ComplexArray channel, ComplexArray sent) {
        float floor = (float) (REGULARISATION * channel.meanPower(0, channel.length())) + Float.MIN_NORMAL;
        ComplexArray equalized = new ComplexArray(received.length());
        equalized.setConjugateProduct(received, channel);
        for (int k = 0; k < equalized.length(); k++) {
            equalized.re[k] /= channel.power(k) + floor;
            equalized.im[k] /= channel.power(k) + floor;
        }
        return equalized;
    }
}
