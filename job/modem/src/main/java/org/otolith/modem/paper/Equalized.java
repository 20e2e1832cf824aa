package org.otolith.modem.paper;

import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.waveform.UserCode;

/**
 * Symbols out of a branch or the combiner.
 *
 * @param symbols y(n)
 * @param fineDopplerHz the frequency that was taken out of them
 * @param snr the inverse of the mean square error of the pilot
 */
record Equalized(ComplexArray symbols, double fineDopplerHz, double snr) {
    /** With perfect equalisation the real part is the pilot alone, so all else in it is noise. */
    static Equalized measure(ComplexArray symbols, double fineDopplerHz, UserCode user) {
        double error = Float.MIN_NORMAL;
        for (int n = 0; n < symbols.length(); n++) {
            double difference = symbols.re[n] - user.pilot(n);
            error += difference * difference;
        }
        return new Equalized(symbols, fineDopplerHz, symbols.length() / error);
    }
}
