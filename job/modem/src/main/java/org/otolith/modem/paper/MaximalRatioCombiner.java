package org.otolith.modem.paper;

import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.waveform.UserCode;

/** Joins the two branches, symbols and Doppler alike, with weights in proportion to √SNR. */
final class MaximalRatioCombiner {
    private MaximalRatioCombiner() {}

    static Equalized combine(Equalized even, Equalized odd, UserCode user) {
        double evenWeight = Math.sqrt(even.snr()) / (Math.sqrt(even.snr()) + Math.sqrt(odd.snr()));
        ComplexArray symbols = even.symbols().copy();
        symbols.scale((float) evenWeight);
        symbols.add(odd.symbols(), 0, (float) (1 - evenWeight));
        double dopplerHz = evenWeight * even.fineDopplerHz() + (1 - evenWeight) * odd.fineDopplerHz();
        return Equalized.measure(symbols, dopplerHz, user);
    }
}
