package org.otolith.modem.notch;

/**
 * The band that is removed from one frame for one tone.
 *
 * @param frame the frame's number
 * @param bin the line's place, from the carrier
 * @param reachBins bins nearer to it than this come out
 * @param ratio the line's peak over the frame's floor
 */
public record NotchBand(long frame, float bin, float reachBins, float ratio) {}
