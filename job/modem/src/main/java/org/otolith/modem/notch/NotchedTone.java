package org.otolith.modem.notch;

/**
 * One frame of a tone that was notched out.
 *
 * @param hz its frequency in the water
 * @param overBandDb its power over that of all else in the band
 * @param seconds how much of the recording this stands for
 */
public record NotchedTone(double hz, float overBandDb, double seconds) {}
