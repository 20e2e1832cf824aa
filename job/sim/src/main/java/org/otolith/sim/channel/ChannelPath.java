package org.otolith.sim.channel;

/**
 * One path by which a packet reaches a hydrophone: the direct path or an echo.
 *
 * @param delayS after the direct path
 * @param power its share of the link's
 * @param dopplerHz its shift, beyond that of the packet's own speed
 */
record ChannelPath(double delayS, double power, double dopplerHz) {}
