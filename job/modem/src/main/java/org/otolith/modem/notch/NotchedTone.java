package org.otolith.modem.notch;

/**
 * One frame of a tone that was notched out.
 *
 * @param hz its frequency in the water
 * @param overBandDb its power over that of all else in the band
 * @param seconds how much of the recording this stands for
 * @param sample the index of the first baseband sample of that part
 */
public record NotchedTone(double hz, float overBandDb, double seconds, long sample) {}
