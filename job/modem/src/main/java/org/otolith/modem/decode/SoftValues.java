package org.otolith.modem.decode;

import org.otolith.modem.track.SoftEqualizer;

/** What one hydrophone's samples say of a packet's data, without the code. {@link SoftEqualizer} changes it. */
public final class SoftValues {
    /** L(n): positive for bit 0. */
    public final float[] llr;

    /** γ: the data's signal-to-noise ratio, on average over the symbols. */
    public float snr;

    /** μ: the mean of the equalised data; see {@link CarrierTone}. */
    public float dataMean;

    /** κ: by how much the residual was scaled up. The more it was, the more the values repeat the last guess. */
    public float regain = 1;

    public SoftValues(int symbols) {
        llr = new float[symbols];
    }
}
