package org.otolith.modem.paper;

import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.setting.EqualizerKind;

/** Undoes the channel in the frequency domain. */
interface Equalizer {
    static Equalizer of(EqualizerKind kind) {
        return switch (kind) {
            case IC_RAKE -> new IcRakeCombiner();
            case RAKE -> new RakeCombiner();
            case LINEAR -> new LinearEqualizer();
        };
    }

    /** The spectrum of the equalised symbols, from X, Ĥ and the Ŝ of the previous turbo iteration. */
    ComplexArray equalize(ComplexArray received, ComplexArray channel, ComplexArray sent);
}
