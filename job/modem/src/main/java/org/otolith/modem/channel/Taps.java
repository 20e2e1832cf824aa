package org.otolith.modem.channel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.decode.CarrierTone;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.dsp.ShortFloats;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.segment.FittedTaps;
import org.otolith.modem.setting.Geometry;

/**
 * The channel of equation 1, without the pulse. Taps lie half a symbol apart. Each tap's gain changes over the packet
 * as a sum of <i>terms</i>, which are Legendre polynomials with a mean square of 1. Term 0 is the mean gain.
 */
public final class Taps {
    /** The terms that have been looked at. Those after the {@link #active} ones are zero. */
    final List<Term> terms = new ArrayList<>();

    /** x(m), from {@link SymbolClock}. */
    final ComplexArray impulses;

    /**
     * What paths are looked for with, if the symbols hold a {@link CarrierTone}, which fits at every delay: x without
     * it.
     */
    @Nullable
    ComplexArray toneless;

    public int active = 1;

    /** α: the share of a bridge's distortion that the sender adds, from 0 to 1. */
    public float saturation;

    /** That distortion, once it has been needed. */
    Saturation.@Nullable Distortion distortion;

    /** The taps that may be used. The others belong to another arrival of the same packet. */
    public TapRange usable;

    /** Σ |s(n)|², without the tone. */
    float inputEnergy;

    /** D: the degrees of freedom of the last fit. Each takes a little of every other signal out of the residual. */
    public float freedom;

    /** σ²: the noise of a tap's estimate in the last fit. */
    public float noise;

    /** The share of the power that the last fit saw at the last delays, or 0 if it saw only noise there. */
    public float edgeShare;

    private final Geometry geometry;

    /** One term's paths. */
    public static final class Term {
        /** h_q(k). */
        public final ComplexArray gains;

        /** H_q: their spectrum, over a span. */
        public final ComplexArray spectrum;

        /** X_q: the spectrum of the impulses, weighed by the term's polynomial. */
        final ComplexArray input;

        private Term(Geometry geometry) {
            gains = new ComplexArray(geometry.taps());
            spectrum = new ComplexArray(geometry.spanSamples());
            input = new ComplexArray(geometry.spanSamples());
        }
    }

    Taps(Geometry geometry) {
        this.geometry = geometry;
        usable = new TapRange(0, geometry.taps());
        impulses = new ComplexArray(geometry.spanSamples());
    }

    public Term term(int index) {
        while (terms.size() <= index) {
            terms.add(new Term(geometry));
        }
        return terms.get(index);
    }

    public boolean isFitted() {
        return noise > 0;
    }

    /** φ_q at a place in the packet, from −1 at its start to 1 at its end. */
    public static float polynomial(int term, double place) {
        double before = 0;
        double value = 1;
        for (int order = 0; order < term; order++) {
            double next = ((2 * order + 1) * place * value - order * before) / (order + 1);
            before = value;
            value = next;
        }
        return (float) (Math.sqrt(2 * term + 1) * value);
    }

    /** Sets {@code out} to the channel's spectrum at a place in the packet. */
    public void spectrumAt(double place, Algebra algebra, ComplexArray out) {
        out.place(term(0).spectrum, 0);
        for (int q = 1; q < active; q++) {
            algebra.addScaled(out, polynomial(q, place), term(q).spectrum, out);
        }
    }

    /** The taps whose power is above a floor, each times a gain. */
    public FittedTaps store(float floor, float gain) {
        BitSet places = new BitSet();
        float[] kept = new float[2 * active * geometry.taps()];
        int count = 0;
        for (int q = 0; q < active; q++) {
            ComplexArray gains = term(q).gains;
            for (int k = 0; k < gains.length(); k++) {
                if (gains.power(k) > floor) {
                    places.set(q * gains.length() + k);
                    kept[count++] = gain * gains.re[k];
                    kept[count++] = gain * gains.im[k];
                }
            }
        }
        return new FittedTaps(places, ShortFloats.of(Arrays.copyOf(kept, count)), saturation);
    }

    /** Undoes {@link #store}. */
    public void load(FittedTaps stored, float gain, Fft fft) {
        int count = 0;
        for (int at = stored.places().nextSetBit(0);
                at >= 0;
                at = stored.places().nextSetBit(at + 1)) {
            active = at / geometry.taps() + 1;
            term(active - 1)
                    .gains
                    .set(
                            at % geometry.taps(),
                            gain * stored.gains().get(count),
                            gain * stored.gains().get(count + 1));
            count += 2;
        }
        freedom = count / 4f;
        saturation = stored.saturation();
        for (int q = 0; q < active; q++) {
            term(q).spectrum.place(term(q).gains, 0);
            fft.forward(term(q).spectrum);
        }
    }
}
