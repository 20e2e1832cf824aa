package org.otolith.modem.inspect;

import java.util.Arrays;
import java.util.Locale;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.dsp.JTransformsFft;
import org.otolith.modem.loss.WideSearch;
import org.otolith.modem.waveform.Profile;

/** Describes what one hydrophone recorded, for the user who expected a packet there and gets none. */
public final class SoundSurvey {
    private static final int FRAME = 512;

    /** Spectra are averaged over this many frames, so that noise alone has no peak. */
    private static final int FRAMES = 16;

    /** The lowest bins are left out, since every room and sound card has hum there. */
    private static final int FIRST_BIN = 3;

    /** A sound stands this far (10 dB) over the median of the spectrum, and ends this far under its own peak. */
    private static final double CONTRAST = 10;

    /** A steady tone covers at most this many bins. */
    private static final int TONE_BINS = 4;

    private final Profile profile;
    private final Fft fft = new JTransformsFft(FRAME);
    private final float[] taper = new float[FRAME];
    private final ComplexArray frame = new ComplexArray(FRAME);
    private final double[] sum = new double[FRAME / 2];
    private final double[] loudest = new double[FRAME / 2];
    private int sampleRateHz;
    private int filled;
    private int frames;
    private double seconds;
    private float peak;
    private long bursts;
    private double firstBurstS;

    public SoundSurvey(Profile profile) {
        this.profile = profile;
        for (int i = 0; i < FRAME; i++) {
            taper[i] = (float) Math.pow(Math.sin(Math.PI * i / FRAME), 2);
        }
    }

    /** The spectrum is that of the last sample rate. */
    void add(float[] samples, int rateHz) {
        if (rateHz != sampleRateHz) {
            sampleRateHz = rateHz;
            Arrays.fill(sum, 0);
            Arrays.fill(loudest, 0);
        }
        seconds += (double) samples.length / rateHz;
        for (float sample : samples) {
            peak = Math.max(peak, Math.abs(sample));
            frame.set(filled, sample * taper[filled], 0);
            if (++filled == FRAME) {
                filled = 0;
                addFrame();
            }
        }
    }

    private void addFrame() {
        fft.forward(frame);
        frames = (frames + 1) % FRAMES;
        for (int bin = FIRST_BIN; bin < sum.length; bin++) {
            sum[bin] += frame.power(bin);
            loudest[bin] = Math.max(loudest[bin], sum[bin]);
            sum[bin] = frames == 0 ? 0 : sum[bin];
        }
    }

    /** Counts a burst in the band that has no pilot. */
    void addBurst(double offsetS) {
        firstBurstS = bursts++ == 0 ? Math.max(0, offsetS) : firstBurstS;
    }

    public long bursts() {
        return bursts;
    }

    /** Sentences that say what was recorded, and what to try. */
    public String describe() {
        if (seconds < profile.packetSeconds()) {
            return String.format(
                    Locale.ROOT,
                    "It lasts %.3f s, and a packet lasts %.3f s. Record for longer.",
                    seconds,
                    profile.packetSeconds());
        }
        if (peak == 0) {
            return "Every sample is zero. Check that the recorder uses the right input, and that it is not muted.";
        }
        double halfHz = (1 + profile.pulse().rollOff()) * profile.symbolRateHz() / 2;
        String band = String.format(
                Locale.ROOT,
                "%.1f to %.1f kHz",
                (profile.carrierHz() - halfHz) / 1e3,
                (profile.carrierHz() + halfHz) / 1e3);
        return String.format(
                Locale.ROOT, "Its peak is %.0f dBFS. %s %s", 20 * Math.log10(peak), loudestSound(), advice(band));
    }

    private String advice(String band) {
        if (bursts == 0) {
            return "Packets lie at " + band + ". If the node sends in another band, give its profile with --profile. "
                    + "Otherwise check that it sends, and move it closer: a packet must be 6 dB over the noise.";
        }
        return String.format(
                Locale.ROOT,
                "The band of %s has %d %s with no user's pilot, the first at %.2f s. Check that the node and "
                        + "--profile have the same carrier, symbol rate and length, that the node's pilot is right, "
                        + "and that its clock is within %.0f %%.",
                band,
                bursts,
                bursts == 1 ? "burst" : "bursts",
                firstBurstS,
                WideSearch.MAX_CLOCK_PPM / 1e4);
    }

    private String loudestSound() {
        double[] sorted = Arrays.stream(loudest).sorted().toArray();
        double top = sorted[sorted.length - 1];
        if (top <= CONTRAST * sorted[sorted.length / 2]) {
            return "It holds broadband noise, and no frequency stands out.";
        }
        int low = 0;
        int high = loudest.length - 1;
        while (loudest[low] < top / CONTRAST) {
            low++;
        }
        while (loudest[high] < top / CONTRAST) {
            high--;
        }
        double binKhz = sampleRateHz / 1e3 / FRAME;
        return high - low < TONE_BINS
                ? String.format(Locale.ROOT, "Its loudest sound is a tone near %.1f kHz.", (low + high) * binKhz / 2)
                : String.format(
                        Locale.ROOT, "Its loudest sound lies at %.1f to %.1f kHz.", low * binKhz, high * binKhz);
    }
}
