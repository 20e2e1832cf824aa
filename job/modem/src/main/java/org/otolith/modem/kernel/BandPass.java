package org.otolith.modem.kernel;

import org.otolith.modem.dsp.ComplexArray;

/** FIR coefficients as a real envelope on a carrier: envelope[k] · exp(j · radiansPerSample · (k − pivot)). */
public final class BandPass {
    public final float[] envelope;
    public final double radiansPerSample;
    private final double pivot;

    /** Takes over the envelope. */
    public BandPass(float[] envelope, double radiansPerSample, double pivot) {
        this.envelope = envelope;
        this.radiansPerSample = radiansPerSample;
        this.pivot = pivot;
    }

    public ComplexArray taps() {
        return onCarrier(envelope.clone());
    }

    /** Takes over any other envelope, and puts it on this carrier. */
    public ComplexArray onCarrier(float[] values) {
        ComplexArray taps = new ComplexArray(values, new float[values.length]);
        taps.rotate(radiansPerSample, pivot);
        return taps;
    }
}
