package org.otolith.modem.segment;

import java.util.BitSet;
import org.otolith.modem.dsp.ShortFloats;

/**
 * The taps that a packet's signal was regenerated with, so that a later pass can go on from them. Only taps above the
 * noise are kept.
 *
 * @param places a bit for each tap of each term in turn, set if it is kept
 * @param gains the real and the imaginary part of each that is kept
 * @param saturation the share of a bridge's distortion that went into the taps with the symbols
 */
public record FittedTaps(BitSet places, ShortFloats gains, float saturation) {
    public static final FittedTaps NONE = new FittedTaps(new BitSet(), ShortFloats.EMPTY, 0);
}
