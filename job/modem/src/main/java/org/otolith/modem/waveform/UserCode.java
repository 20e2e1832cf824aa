package org.otolith.modem.waveform;

import org.otolith.modem.dsp.ComplexArray;

/** One user's superimposed symbols, s(n) = p(n) + j·d(n), with bit 0 as +1. Immutable. */
public final class UserCode {
    private final Profile profile;
    private final float[] pilot;
    private final int[] order;

    public UserCode(Profile profile, int user) {
        this.profile = profile;
        UserTables tables = profile.tablesOf(user);
        order = tables.interleaver().stream().mapToInt(Integer::intValue).toArray();
        pilot = new float[order.length];
        for (int n = 0; n < pilot.length; n++) {
            pilot[n] = 1 - 2 * tables.pilot().get(n);
        }
    }

    public float pilot(int symbol) {
        return pilot[symbol];
    }

    /** The index of the coded bit that this symbol carries. */
    public int codedIndex(int symbol) {
        return order[symbol];
    }

    /** The symbols with nothing known of the data: p(n). */
    public ComplexArray pilotSymbols() {
        ComplexArray symbols = new ComplexArray(pilot.length);
        System.arraycopy(pilot, 0, symbols.re, 0, pilot.length);
        return symbols;
    }

    public ComplexArray symbols(Payload payload) {
        return symbols(Framer.frame(profile, payload));
    }

    /** Encodes and interleaves a frame, and adds the pilot. */
    public ComplexArray symbols(byte[] frameBits) {
        byte[] coded = profile.code().encode(frameBits);
        ComplexArray symbols = pilotSymbols();
        for (int n = 0; n < order.length; n++) {
            symbols.im[n] = 1 - 2 * coded[order[n]];
        }
        return symbols;
    }
}
