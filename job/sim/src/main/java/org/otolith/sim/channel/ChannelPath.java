package org.otolith.sim.channel;

/**
 * One copy of one packet. The direct path counts as the first.
 *
 * @param delayS after the direct path
 * @param power its share of the link's
 * @param dopplerHz its shift, beyond that of the packet's own speed
 */
record ChannelPath(double delayS, double power, double dopplerHz) {}
