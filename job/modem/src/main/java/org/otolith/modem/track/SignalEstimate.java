package org.otolith.modem.track;

import org.jspecify.annotations.Nullable;
import org.otolith.modem.channel.Channel;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.setting.Geometry;

/** One track's channel and Doppler shift, and the signal that they regenerate. {@link TrackRefiner} changes it. */
public final class SignalEstimate {
    public final Channel channel;

    /** Whether the channel has had the deep fit that an undecoded neighbour needs. */
    public boolean deep;

    /** Whether the packet has decoded, and is far stronger than the noise and than the packets that it may hide. */
    public boolean dominant;

    /** y(m): the regenerated signal, which has been subtracted from the shared residual. */
    final ComplexArray signal;

    /** Λ: the power spectrum of what that leaves of an undecoded packet's data, before the matched filter. */
    final float[] leakage;

    /** The mean of Λ. */
    float leakagePower;

    /** f. */
    public double dopplerHz;

    /** The part of the signal that earlier passes have subtracted. */
    @Nullable
    ComplexArray subtracted;

    SignalEstimate(Channel channel, double dopplerHz, Geometry geometry) {
        this.channel = channel;
        this.dopplerHz = dopplerHz;
        signal = new ComplexArray(geometry.spanSamples());
        leakage = new float[geometry.spanSamples()];
    }

    /** The signal less what earlier passes have subtracted, times a gain. */
    public ComplexArray stillToSubtract(float gain) {
        ComplexArray rest = signal.copy();
        if (subtracted != null) {
            rest.add(subtracted, 0, -1);
        }
        rest.scale(gain);
        return rest;
    }
}
