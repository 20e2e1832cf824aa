package org.otolith.modem.track;

import org.jspecify.annotations.Nullable;
import org.otolith.modem.channel.Channel;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.setting.Geometry;

/** What one packet's symbols become on their way to the hydrophone. {@link TrackRefiner} changes it. */
public final class SignalEstimate {
    public final Channel channel;

    /** y(m), as it is out of the shared residual. */
    public final ComplexArray copy;

    /** Λ: the power spectrum of what the copy leaves of an open packet's data, before the matched filter. */
    final float[] leak;

    /** f. */
    double dopplerHz;

    /** Whether the channel has had the deep fit that an open neighbour needs. */
    public boolean deep;

    /** The part of the copy that earlier passes have subtracted. */
    @Nullable
    public ComplexArray earlierCopy;

    SignalEstimate(Channel channel, double dopplerHz, Geometry geometry) {
        this.channel = channel;
        this.dopplerHz = dopplerHz;
        copy = new ComplexArray(geometry.spanSamples());
        leak = new float[geometry.spanSamples()];
    }
}
