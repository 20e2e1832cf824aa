package org.otolith.modem.channel;

import java.util.Arrays;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Resampler;
import org.otolith.modem.segment.FirstPath;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.waveform.Profile;

/**
 * Finds the earliest path in a packet's response to one symbol. The direct path may be weaker than the side lobes of
 * an echo, or less than a symbol before it, so a threshold does not find it.
 *
 * <ol>
 *   <li>The <i>front</i> is where the response first stands out, once a taper has removed its side lobes.
 *   <li>A few symbols around the front are fitted as a sum of pulses. Paths are added one at a time, and after each
 *       addition every path's delay is fitted again with the others projected out (Ziskind and Wax, 1988).
 *   <li>The first path is the earliest one that the fit needs. The fit's curvature gives its uncertainty.
 * </ol>
 */
final class FirstPathFinder {
    /** Delays lie on a grid this fine, which is 8 mm with the default profile. */
    private static final int STEPS_PER_SYMBOL = 32;

    private static final int STEPS_PER_SAMPLE = STEPS_PER_SYMBOL / Geometry.SAMPLES_PER_SYMBOL;

    /** Noise alone reaches this many times its power in about one packet of 2,000. Less finds paths in it. */
    private static final double FRONT_SNR = 13;

    /** The same for a further path near the front, where there are far fewer delays to try. */
    private static final double PATH_SNR = 9;

    /** A fit's errors make false paths up to this share of the strongest one's power (-23 dB). */
    private static final double SPURIOUS_SHARE = 0.005;

    private static final int SYMBOLS_BEFORE = 2;
    private static final int SYMBOLS_AFTER = 6;
    private static final int STEPS = (SYMBOLS_BEFORE + SYMBOLS_AFTER) * STEPS_PER_SYMBOL;
    private static final int MAX_PATHS = 6;
    private static final int SWEEPS = 3;

    /** A new path is first looked for at every so many steps. */
    private static final int SEARCH_STRIDE = 4;

    /** Of a path's energy, the others must leave this share. Less splits one path into two of opposite signs. */
    private static final double MIN_OWN_SHARE = 0.15;

    /** The matched pulse, by the steps from its peak, where it is 1. */
    private final double[] pulse = new double[STEPS];

    private final double symbolS;

    FirstPathFinder(Profile profile) {
        symbolS = 1.0 / profile.symbolRateHz();
        Arrays.setAll(
                pulse,
                i -> profile.pulse().matchedAt((double) i / STEPS_PER_SYMBOL)
                        / profile.pulse().matchedAt(0));
    }

    /**
     * @param response by delay, with no prior applied
     * @param noise the variance of each of its values
     * @param strongest the position of the strongest path in it
     */
    FirstPath find(ComplexArray response, double noise, double strongest) {
        double spurious = SPURIOUS_SHARE * response.power((int) Math.round(strongest));
        int start = front(response, noise, spurious, (int) strongest) - SYMBOLS_BEFORE * Geometry.SAMPLES_PER_SYMBOL;
        ComplexArray window = new ComplexArray(STEPS);
        Resampler.resample(response, start, 1.0 / STEPS_PER_SAMPLE, window);
        double needed = PATH_SNR * noise + spurious;
        int[] delays = paths(window, needed);
        Arrays.sort(delays);
        Others later = new Others(window, without(delays, 0));
        while (delays.length > 1 && later.gain(delays[0]) < needed) {
            delays = without(delays, 0);
            later = new Others(window, without(delays, 0));
        }
        double position = start + (double) delays[0] / STEPS_PER_SAMPLE;
        return new FirstPath(
                (float) (Math.max(0, strongest - position) / Geometry.SAMPLES_PER_SYMBOL * symbolS),
                (float) (uncertaintySymbols(later, delays[0], needed / PATH_SNR) * symbolS));
    }

    /** The taper is Hann's across the band: half of the response one symbol earlier, and half of that one later. */
    private static int front(ComplexArray response, double noise, double spurious, int strongest) {
        int symbol = Geometry.SAMPLES_PER_SYMBOL;
        double limit = FRONT_SNR * 1.5 * noise + spurious;
        for (int k = symbol; k < strongest - symbol; k++) {
            double re = response.re[k] + (response.re[k - symbol] + response.re[k + symbol]) / 2;
            double im = response.im[k] + (response.im[k - symbol] + response.im[k + symbol]) / 2;
            if (re * re + im * im > limit) {
                return k;
            }
        }
        return strongest - symbol;
    }

    private int[] paths(ComplexArray window, double needed) {
        int[] delays = {};
        while (delays.length < MAX_PATHS) {
            Others known = new Others(window, delays);
            int best = known.climb(known.search());
            if (delays.length > 0 && known.gain(best) < needed) {
                break;
            }
            delays = Arrays.copyOf(delays, delays.length + 1);
            delays[delays.length - 1] = best;
            refit(window, delays);
        }
        return delays;
    }

    private void refit(ComplexArray window, int[] delays) {
        boolean moved = delays.length > 1;
        for (int sweep = 0; sweep < SWEEPS && moved; sweep++) {
            moved = false;
            for (int path = 0; path < delays.length; path++) {
                int better = new Others(window, without(delays, path)).climb(delays[path]);
                moved |= better != delays[path];
                delays[path] = better;
            }
        }
    }

    /** The log likelihood is the gain over the noise, and its curvature is the inverse of the delay's variance. */
    private static double uncertaintySymbols(Others later, int delay, double noise) {
        int reach = SEARCH_STRIDE;
        double drop = 2 * (later.gain(delay) - later.gain(delay - reach));
        double steps = drop > noise / STEPS ? reach * Math.sqrt(noise / drop) : STEPS_PER_SYMBOL;
        return Math.min(1, Math.hypot(steps, 0.5) / STEPS_PER_SYMBOL);
    }

    private static int[] without(int[] values, int index) {
        int[] rest = Arrays.copyOf(values, values.length - 1);
        System.arraycopy(values, index + 1, rest, index, rest.length - index);
        return rest;
    }

    /** Some paths at fixed delays, as an orthonormal basis, and what one more path would add to their fit. */
    private final class Others {
        private final ComplexArray window;
        private final int[] delays;

        /** The Cholesky factor of their pulses' overlaps. */
        private final double[][] factor;

        /** The response in that basis. */
        private final double[] re;

        private final double[] im;

        /** The last tried pulse in that basis. */
        private final double[] tried;

        Others(ComplexArray window, int[] delays) {
            this.window = window;
            this.delays = delays;
            factor = new double[delays.length][];
            re = new double[delays.length];
            im = new double[delays.length];
            tried = new double[delays.length];
            for (int i = 0; i < delays.length; i++) {
                double own = Math.sqrt(Math.max(MIN_OWN_SHARE / 100, project(delays[i], i)));
                re[i] = rest(window.re[delays[i]], re, i) / own;
                im[i] = rest(window.im[delays[i]], im, i) / own;
                factor[i] = tried.clone();
                factor[i][i] = own;
            }
        }

        /** The energy that a path at this delay would explain. */
        double gain(int delay) {
            double own = delay < 0 || delay >= STEPS ? 0 : project(delay, delays.length);
            if (own < MIN_OWN_SHARE) {
                return 0;
            }
            double restRe = rest(window.re[delay], re, delays.length);
            double restIm = rest(window.im[delay], im, delays.length);
            return (restRe * restRe + restIm * restIm) / own;
        }

        int search() {
            int best = 0;
            double most = 0;
            for (int delay = 0; delay < STEPS; delay += SEARCH_STRIDE) {
                double gain = gain(delay);
                best = gain > most ? delay : best;
                most = Math.max(most, gain);
            }
            return best;
        }

        /** The nearest peak of the gain. */
        int climb(int from) {
            int step = gain(from + 1) > gain(from - 1) ? 1 : -1;
            int delay = from;
            double most = gain(delay);
            for (double next = gain(delay + step); next > most; next = gain(delay + step)) {
                most = next;
                delay += step;
            }
            return delay;
        }

        /** Puts a pulse into {@link #tried}, and returns the share of its energy that the first paths leave. */
        private double project(int delay, int paths) {
            double own = 1;
            for (int i = 0; i < paths; i++) {
                tried[i] = rest(pulse[Math.abs(delay - delays[i])], factor[i], i) / factor[i][i];
                own -= tried[i] * tried[i];
            }
            return own;
        }

        private double rest(double value, double[] coordinates, int paths) {
            double rest = value;
            for (int i = 0; i < paths; i++) {
                rest -= tried[i] * coordinates[i];
            }
            return rest;
        }
    }
}
