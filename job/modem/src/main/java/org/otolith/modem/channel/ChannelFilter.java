package org.otolith.modem.channel;

import java.util.Arrays;
import java.util.Random;
import java.util.function.IntFunction;
import org.otolith.modem.decode.CarrierTone;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.link.DelayProfile;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.waveform.Profile;

/** Equation 1 and its transpose: filters symbols by the taps, and correlates samples with symbols at each delay. */
public final class ChannelFilter {
    /** G: the pulse's spectrum, which has a mean of 1. */
    public final float[] pulse;

    private final Geometry geometry;
    private final Algebra algebra;
    private final Fft fft;
    private final SymbolClock clock;
    private final Saturation saturation;

    /** φ_q(m), by the samples of the impulses. */
    private final float[][] polynomials;

    private final float[] ones;
    private final ComplexArray centred;
    private final ComplexArray sum;
    private final ComplexArray work;

    ChannelFilter(Profile profile, Algebra algebra, Fft fft) {
        geometry = Geometry.of(profile);
        this.algebra = algebra;
        this.fft = fft;
        int span = geometry.spanSamples();
        clock = new SymbolClock(profile);
        saturation = new Saturation(profile);
        ones = new float[profile.symbols()];
        Arrays.fill(ones, 1);
        centred = new ComplexArray(profile.symbols());
        sum = new ComplexArray(span);
        work = new ComplexArray(span);
        polynomials = new float[DelayProfile.TERMS][span];
        for (int q = 0; q < polynomials.length; q++) {
            for (int m = 0; m < span; m++) {
                polynomials[q][m] = Taps.polynomial(q, (double) (m - geometry.padSamples()) / profile.symbols() - 1);
            }
        }
        for (int m = -span / 2; m < span / 2; m++) {
            work.set(Math.floorMod(m, span), profile.pulse().matchedAt(m / 2.0), 0);
        }
        fft.forward(work);
        pulse = new float[span];
        for (int k = 0; k < span; k++) {
            pulse[k] = Math.max(0, work.re[k]);
        }
    }

    /** Gives the taps their input. */
    void drive(Taps taps, ComplexArray symbols, double dopplerHz) {
        clock.impulses(symbols, dopplerHz, taps.impulses);
        if (taps.saturation > 0) {
            algebra.addScaled(taps.impulses, taps.saturation, distortion(taps, symbols, dopplerHz), taps.impulses);
        }
        for (int q = 0; q < taps.active; q++) {
            transform(taps.impulses, q, taps.term(q).input);
        }
        centred.place(symbols, 0);
        float mean = algebra.dot(symbols.im, ones) / ones.length;
        if (CarrierTone.isPresent(mean, ones.length, 1)) {
            for (int n = 0; n < ones.length; n++) {
                centred.im[n] -= mean;
            }
            taps.toneless = taps.toneless == null ? new ComplexArray(geometry.spanSamples()) : taps.toneless;
            clock.impulses(centred, dopplerHz, taps.toneless);
        } else {
            taps.toneless = null;
        }
        taps.inputEnergy = algebra.dot(centred, centred);
    }

    /** The impulses of a bridge's distortion of the symbols. */
    private ComplexArray distortion(Taps taps, ComplexArray symbols, double dopplerHz) {
        if (taps.distortion == null || !Arrays.equals(taps.distortion.symbols().im, symbols.im)) {
            taps.distortion = saturation.of(symbols);
        }
        ComplexArray impulses = new ComplexArray(sum.length());
        clock.impulses(taps.distortion.even(), dopplerHz, impulses);
        clock.impulses(taps.distortion.odd(), dopplerHz, sum);
        impulses.add(sum, 1, 1);
        return impulses;
    }

    /** What the taps make of that distortion. */
    ComplexArray distortionOutput(Taps taps, ComplexArray symbols, double dopplerHz) {
        ComplexArray impulses = distortion(taps, symbols, dopplerHz);
        ComplexArray out = new ComplexArray(sum.length());
        applyImpulses(taps, impulses, out);
        toSamples(out);
        return out;
    }

    /** Makes more terms active. */
    void activate(Taps taps, int terms) {
        for (; taps.active < terms; taps.active++) {
            transform(taps.impulses, taps.active, taps.term(taps.active).input);
        }
    }

    /** Sets {@code out} to the spectrum of impulses that are weighed by a term's polynomial. */
    void transform(ComplexArray impulses, int term, ComplexArray out) {
        algebra.weigh(impulses, polynomials[term], out);
        fft.forward(out);
    }

    /** Sets {@code out} to {@code from} less what the taps make of their input. */
    void subtract(Taps taps, ComplexArray from, ComplexArray out) {
        output(taps, q -> taps.term(q).spectrum, sum);
        algebra.addScaled(from, -1, sum, out);
    }

    /** What the taps' input becomes through paths with these spectra, by term. */
    void output(Taps taps, IntFunction<ComplexArray> spectra, ComplexArray out) {
        algebra.multiply(taps.term(0).input, spectra.apply(0), out);
        for (int q = 1; q < taps.active; q++) {
            addProduct(taps.term(q).input, spectra.apply(q), out);
        }
        toSamples(out);
    }

    /** Applies the pulse to a spectrum, and turns it into samples. */
    void toSamples(ComplexArray spectrum) {
        algebra.weigh(spectrum, pulse, spectrum);
        fft.inverse(spectrum);
    }

    void toSpectrum(ComplexArray samples) {
        fft.forward(samples);
    }

    /** Replaces the taps, term by term. */
    void setGains(Taps taps, ComplexArray[] gains) {
        for (int q = 0; q < gains.length; q++) {
            taps.term(q).gains.place(gains[q], 0);
            spectrumOf(gains[q], taps.term(q).spectrum);
        }
    }

    void spectrumOf(ComplexArray gains, ComplexArray out) {
        out.clear();
        out.place(gains, 0);
        fft.forward(out);
    }

    /** Sets {@code spectrum} to what other gains would make of the taps' input, before the pulse. */
    void applyGains(Taps taps, ComplexArray[] gains, ComplexArray spectrum) {
        spectrum.clear();
        for (int q = 0; q < gains.length; q++) {
            spectrumOf(gains[q], work);
            addProduct(work, taps.term(q).input, spectrum);
        }
    }

    /** Sets {@code spectrum} to what the taps would make of other symbols, before the pulse. */
    void applySymbols(Taps taps, ComplexArray symbols, double dopplerHz, ComplexArray spectrum) {
        clock.impulses(symbols, dopplerHz, sum);
        applyImpulses(taps, sum, spectrum);
    }

    private void applyImpulses(Taps taps, ComplexArray impulses, ComplexArray spectrum) {
        spectrum.clear();
        for (int q = 0; q < taps.active; q++) {
            transform(impulses, q, work);
            addProduct(work, taps.term(q).spectrum, spectrum);
        }
    }

    private void addProduct(ComplexArray a, ComplexArray b, ComplexArray total) {
        algebra.multiply(a, b, work);
        algebra.addScaled(total, 1, work, total);
    }

    /** The transpose of {@link #applySymbols}: the taps' matched filter. */
    void matchSymbols(Taps taps, ComplexArray spectrum, double dopplerHz, ComplexArray symbols) {
        sum.clear();
        for (int q = 0; q < taps.active; q++) {
            algebra.correlate(spectrum, taps.term(q).spectrum, work);
            fft.inverse(work);
            algebra.weigh(work, polynomials[q], work);
            algebra.addScaled(sum, 1, work, sum);
        }
        clock.sample(sum, dopplerHz, symbols);
    }

    /** Noise as the matched filter leaves it, with a power of 1. It is always the same, so that results repeat. */
    ComplexArray noise(int samples) {
        Random random = new Random(1);
        ComplexArray noise = new ComplexArray(samples);
        for (int at = 0; at < samples; at += work.length()) {
            for (int k = 0; k < work.length(); k++) {
                double size = Math.sqrt(pulse[k] * work.length() / 2);
                work.set(k, random.nextBoolean() ? size : -size, random.nextBoolean() ? size : -size);
            }
            fft.inverse(work);
            noise.place(work, at);
        }
        return noise;
    }

    /** Sets {@code out} to the correlation of two signals by delay, from their spectra. */
    void correlate(ComplexArray samples, ComplexArray input, ComplexArray out) {
        algebra.correlate(samples, input, work);
        fft.inverse(work);
        out.place(work, 0);
    }

    /** The inner product of that correlation with some paths, by Parseval's theorem and so with no transform. */
    float projection(ComplexArray samples, ComplexArray input, ComplexArray paths) {
        algebra.correlate(samples, input, work);
        return algebra.dot(work, paths) / work.length();
    }

    /** Sets {@code out} to one term's response to a symbol, pulse included, by tap. */
    public void response(Taps.Term term, ComplexArray out) {
        algebra.weigh(term.spectrum, pulse, work);
        fft.inverse(work);
        out.place(work, 0);
    }

    /** The power that a symbol of power 1 arrives with. */
    public float gain(Taps taps) {
        float gain = 0;
        for (int q = 0; q < taps.active; q++) {
            algebra.weigh(taps.term(q).spectrum, pulse, work);
            gain += algebra.dot(work, taps.term(q).spectrum) / work.length();
        }
        return gain;
    }
}
