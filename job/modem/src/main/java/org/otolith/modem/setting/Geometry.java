package org.otolith.modem.setting;

import org.otolith.modem.dsp.Fft;
import org.otolith.modem.dsp.Resampler;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.waveform.Profile;

/**
 * How a packet lies in the span of baseband that is taken out for it. The room for its paths is a fixed time, and the
 * FFT is the smallest that holds it all. The numbers in brackets are the default profile's.
 *
 * @param symbols N (600)
 * @param leadSymbols Υ: the room before the strongest path, which is where symbol 0 lies in a span (150, or 25 ms)
 * @param tailSymbols the room after it (274, or 46 ms)
 * @param fftSize N_FFT (1024); a span has twice as many samples
 */
public record Geometry(int symbols, int leadSymbols, int tailSymbols, int fftSize) {
    /** The baseband's rate, in every profile. */
    public static final int SAMPLES_PER_SYMBOL = 2;

    /** More takes in earlier paths, and makes more packets collide and every fit dearer. */
    private static final double LEAD_S = 0.025;

    /** More takes in later ones at the same price. What comes later still is an echo, with a span of its own. */
    private static final double TAIL_S = 0.0456;

    /**
     * A user cannot overlap itself, so its arrivals within this share of a packet's length are one packet, and no path
     * is looked for further off. More merges packets that follow closely. Packets' ids depend on it.
     */
    private static final double SAME_PACKET_SHARE = 0.75;

    /** The lead is at most this share of a packet, and the transform has at least as much room. */
    private static final double ROOM_SHARE = 0.5;

    /** However slow the symbols, the pulse itself needs this much room. */
    private static final int MIN_ROOM_SYMBOLS = 8;

    public static Geometry of(Profile profile) {
        int symbols = profile.symbols();
        int lead = room(LEAD_S, ROOM_SHARE, profile);
        int tail = room(TAIL_S, SAME_PACKET_SHARE, profile);
        return new Geometry(
                symbols, lead, tail, Fft.sizeFor(symbols + Math.max(lead + tail, (int) (ROOM_SHARE * symbols))));
    }

    private static int room(double seconds, double maxShare, Profile profile) {
        int wanted =
                (int) Math.min(maxShare * profile.symbols(), (double) Math.round(seconds * profile.symbolRateHz()));
        return Math.max(MIN_ROOM_SYMBOLS + padSamples(profile.symbols()) / SAMPLES_PER_SYMBOL, wanted);
    }

    public int packetSamples() {
        return SAMPLES_PER_SYMBOL * symbols;
    }

    public int spanSamples() {
        return SAMPLES_PER_SYMBOL * fftSize;
    }

    /**
     * From one window of the joint receiver's search to the next (848): the delays at which the whole pilot lies in a
     * span, but too few to hold two of one user's packets.
     */
    public int hopSamples() {
        return Math.min(spanSamples() - packetSamples(), packetSamples());
    }

    public int leadSamples() {
        return SAMPLES_PER_SYMBOL * leadSymbols;
    }

    /** The delays that a packet's own span holds (848). The strongest path lies at the lead. */
    public int delaySamples() {
        return SAMPLES_PER_SYMBOL * (leadSymbols + tailSymbols);
    }

    /** Kept free at each end of those, for the fastest sender's drift and the resampler's reach (10). */
    public int padSamples() {
        return padSamples(symbols);
    }

    private static int padSamples(int symbols) {
        double drift = symbols * ReceiverSettings.MAX_SPEED_LIMIT_MPS / Profile.SOUND_SPEED_MPS;
        return SAMPLES_PER_SYMBOL * (int) Math.ceil((drift + Resampler.HALF) / SAMPLES_PER_SYMBOL);
    }

    /** The delays at which a path may lie (828). Tap k delays by k + {@link #padSamples}. */
    public int taps() {
        return delaySamples() - 2 * padSamples();
    }

    /** Where those lie, from the packet's arrival (−290 to 538). */
    public SampleRange tapLags() {
        return new SampleRange(padSamples() - leadSamples(), padSamples() - leadSamples() + taps());
    }

    /** The first sample of the span of a packet that arrives at {@code sample}. */
    public long spanStart(long sample) {
        return sample - leadSamples();
    }

    public long spanEnd(long sample) {
        return spanStart(sample) + spanSamples();
    }

    /** Packets that arrive closer than this disturb each other, their stronger paths included (1500). */
    public int collisionSamples() {
        return packetSamples() + leadSamples();
    }

    /** Two arrivals of one packet may differ by this much, since each is timed by its own strongest path (300). */
    public int timingSlackSamples() {
        return leadSamples();
    }

    /** Two arrivals of one user that are closer than this are one packet (900). */
    public int samePacketSamples() {
        return (int) (SAME_PACKET_SHARE * packetSamples());
    }
}
