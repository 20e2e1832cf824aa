package org.otolith.modem.segment;

/**
 * The earliest path of a packet that stands out of the noise. It is the direct one, unless that is blocked.
 *
 * @param leadS how long before the strongest path it arrived
 * @param uncertaintyS the standard deviation of its arrival's time
 */
public record FirstPath(float leadS, float uncertaintyS) {
    /** Where it was not measured, the strongest path stands for it. That is often an echo, a millisecond late. */
    public static final FirstPath UNKNOWN = new FirstPath(0, 1e-3f);
}
