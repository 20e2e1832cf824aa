package org.otolith.modem.decode;

/** What the samples say of a packet's data, before the code is used. The equaliser fills it in. */
public final class SoftValues {
    /** L(n): positive for bit 0. */
    public final float[] llr;

    /** γ: the data's signal-to-noise ratio, on average over the symbols. */
    public float snr;

    /** μ: the mean of the equalised data; see {@link CarrierTone}. */
    public float dataMean;

    /**
     * κ: the correction for what the channel fits have absorbed. The higher, the more the values repeat the last
     * estimate.
     */
    public float absorptionGain = 1;

    public SoftValues(int symbols) {
        llr = new float[symbols];
    }

    /** The pooled values of this arrival and another of the same transmission. */
    public SoftValues plus(SoftValues other) {
        SoftValues sum = new SoftValues(llr.length);
        for (int n = 0; n < llr.length; n++) {
            sum.llr[n] = llr[n] + other.llr[n];
        }
        sum.snr = snr + other.snr;
        sum.absorptionGain = absorptionGain;
        return sum;
    }
}
