package org.otolith.modem.channel;

import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Resampler;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.waveform.Profile;

/**
 * Step 3, equation 2: converts between a packet's symbols and the samples of a span, for a sender at a steady speed.
 * The Doppler effect is applied to the symbols, not removed from the signal, so the residual that all packets share is
 * never resampled. The symbols start after the span's pad, so that none is lost or wraps round.
 */
public final class SymbolClock {
    /** A drift of less than this at the packet's ends errs by under −38 dB, and needs no resampling. */
    private static final double STILL_SYMBOLS = 0.015;

    private final Profile profile;
    private final int pad;
    private final ComplexArray turned;

    public SymbolClock(Profile profile) {
        this.profile = profile;
        pad = Geometry.of(profile).padSamples();
        turned = new ComplexArray(profile.symbols());
    }

    /** x(m): the symbols as impulses, at the times and phases at which they arrive. */
    public void impulses(ComplexArray symbols, double dopplerHz, ComplexArray out) {
        turned.place(symbols, 0);
        turned.rotate(radiansPerSymbol(dopplerHz), profile.symbols() / 2.0);
        out.clear();
        double first = firstSample(dopplerHz);
        if (Math.abs(first) < Geometry.SAMPLES_PER_SYMBOL * STILL_SYMBOLS) {
            out.interleave(turned, pad);
        } else {
            Resampler.spread(turned, pad + first, samplesPerSymbol(dopplerHz), out);
        }
    }

    /** Reads a matched filter's output at the symbols' times, and takes their phases off. */
    public void sample(ComplexArray filtered, double dopplerHz, ComplexArray symbols) {
        double first = firstSample(dopplerHz);
        if (Math.abs(first) < Geometry.SAMPLES_PER_SYMBOL * STILL_SYMBOLS) {
            symbols.setDecimated(filtered, pad);
        } else {
            Resampler.resample(filtered, pad + first, samplesPerSymbol(dopplerHz), symbols);
        }
        symbols.rotate(-radiansPerSymbol(dopplerHz), profile.symbols() / 2.0);
    }

    /** The packet's middle stays put, so a better Doppler estimate leaves the taps valid. */
    private double firstSample(double dopplerHz) {
        return profile.symbols() * (1 - samplesPerSymbol(dopplerHz) / 2);
    }

    private double samplesPerSymbol(double dopplerHz) {
        return 2 / (1 + dopplerHz / profile.carrierHz());
    }

    private double radiansPerSymbol(double dopplerHz) {
        return 2 * Math.PI * dopplerHz * samplesPerSymbol(dopplerHz) / profile.basebandRateHz();
    }
}
