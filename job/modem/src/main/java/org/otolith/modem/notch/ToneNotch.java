package org.otolith.modem.notch;

import java.util.Arrays;
import java.util.function.Consumer;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.waveform.Profile;

/**
 * Removes machines' tones. It follows the lines in a short-time spectrum, and subtracts the bins of those that {@link
 * LineTracker} accepts. Frames are held back until that is decided, so a tone is removed from its start. With no tone,
 * the samples pass unchanged. Frames lie on a grid of absolute indices. Not thread-safe.
 */
public final class ToneNotch {
    /** Longer frames make narrower notches, follow a wandering tone less well, and delay every packet. */
    private static final int FRAME_SYMBOLS = 256;

    static final int FRAME = Geometry.SAMPLES_PER_SYMBOL * FRAME_SYMBOLS;

    /** Hann windows half a frame apart sum to 1. */
    static final int HOP = FRAME / 2;

    private final Profile profile;
    private final Algebra algebra;
    private final Fft fft;
    private final LineTracker tracker;
    private final FrameSpectrum spectrum;
    private final float[] window = new float[FRAME];
    private final float[] mask = new float[FRAME];
    private final ComplexArray frame = new ComplexArray(FRAME);

    public ToneNotch(Profile profile, Kernels kernels) {
        this.profile = profile;
        algebra = kernels.algebra();
        fft = kernels.fft(FRAME);
        tracker = new LineTracker(profile);
        spectrum = new FrameSpectrum(algebra);
        for (int i = 0; i < FRAME; i++) {
            window[i] = (float) Math.pow(Math.sin(Math.PI * i / FRAME), 2);
        }
    }

    /** No sample is held back for longer. */
    public static int maxDelaySamples(Profile profile) {
        return FRAME + HOP * new LineTracker(profile).longestTrialFrames();
    }

    /**
     * Takes the next samples, and returns those that are now clean.
     *
     * @param last whether the stream ends here, so that all must go out
     * @param tones hears of each frame's notches
     */
    public ComplexArray accept(NotchState state, ComplexArray samples, boolean last, Consumer<NotchedTone> tones) {
        state.held.append(samples);
        for (; state.nextFrame * HOP + (last ? 1 : FRAME) <= state.held.end(); state.nextFrame++) {
            transform(state, state.nextFrame);
            spectrum.take(frame);
            tracker.follow(state, spectrum);
        }
        long until = state.nextFrame;
        for (Line line : state.lines) {
            until = last || line.onTrial.isEmpty()
                    ? until
                    : Math.min(until, line.onTrial.get(0).frame());
        }
        long start = state.held.start();
        ComplexArray clean =
                state.held.slice(start, (int) Math.max(0, Math.min(until * HOP, state.held.end()) - start));
        for (; state.nextOut < until; state.nextOut++) {
            int at = (int) (state.nextOut * HOP - start);
            clean.add(state.overlap, at, -1);
            boolean notched = selectBands(state, tones);
            if (notched) {
                clean.add(frame.slice(0, HOP), at, -1);
            }
            state.overlap = frame.slice(HOP, notched ? HOP : 0);
        }
        state.held.discardBefore(until * HOP);
        return clean;
    }

    private void transform(NotchState state, long number) {
        state.held.read(number * HOP, frame);
        algebra.weigh(frame, window, frame);
        fft.forward(frame);
    }

    /** Leaves in {@code frame} what is to come out of the next frame, and says whether there is anything. */
    private boolean selectBands(NotchState state, Consumer<NotchedTone> tones) {
        boolean any = false;
        for (NotchBand band : state.bands) {
            if (band.frame() == state.nextOut) {
                any = true;
                for (int bin = (int) Math.ceil(band.bin() - band.reachBins());
                        bin < band.bin() + band.reachBins();
                        bin++) {
                    mask[bin & (FRAME - 1)] = 1;
                }
                tones.accept(new NotchedTone(
                        profile.carrierHz() + (double) band.bin() * profile.basebandRateHz() / FRAME,
                        (float) (10 * Math.log10(band.ratio() / FrameSpectrum.bandOverFloor())),
                        (double) HOP / profile.basebandRateHz(),
                        band.frame() * HOP + HOP / 2));
            }
        }
        if (any) {
            state.bands.removeIf(band -> band.frame() == state.nextOut);
            transform(state, state.nextOut);
            algebra.weigh(frame, mask, frame);
            fft.inverse(frame);
            Arrays.fill(mask, 0);
        }
        return any;
    }
}
