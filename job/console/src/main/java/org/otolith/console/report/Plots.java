package org.otolith.console.report;

import org.otolith.console.page.PageJson;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.track.Diagnostics;
import org.otolith.modem.waveform.Profile;

/**
 * A packet's diagnostics at the resolution that the page draws.
 *
 * @param lowMps the speed of the CAF's first row
 * @param highMps that of its last
 * @param packed the CAF's rows and the channel, in dB under their peaks; then each symbol's two parts
 */
record Plots(double lowMps, double highMps, String packed) {
    private static final int CAF_POOL = 8;
    private static final int CHANNEL_POOL = 2;

    /** The pilot's own side lobes lie about here. Noise below this level costs no bytes. */
    private static final int CAF_RANGE_DB = 20;

    private static final int CHANNEL_RANGE_DB = 40;
    private static final int STEPS_PER_UNIT = 8;

    /** How all plots of one report are laid out. */
    record Layout(
            double firstDelayMs,
            double lastDelayMs,
            int cafColumns,
            int cafRangeDb,
            int channelPoints,
            int channelRangeDb,
            int symbols,
            int stepsPerUnit) {
        static Layout of(Profile profile) {
            Geometry geometry = Geometry.of(profile);
            double sampleMs = 1e3 / profile.basebandRateHz();
            int delays = geometry.delaySamples();
            return new Layout(
                    (-geometry.leadSamples() - 0.5) * sampleMs,
                    (delays - geometry.leadSamples() - 0.5) * sampleMs,
                    delays / CAF_POOL,
                    CAF_RANGE_DB,
                    delays / CHANNEL_POOL,
                    CHANNEL_RANGE_DB,
                    profile.symbols(),
                    STEPS_PER_UNIT);
        }
    }

    static Plots of(Diagnostics diagnostics, Profile profile) {
        double[] dopplersHz = diagnostics.dopplersHz();
        ComplexArray symbols = diagnostics.symbols();
        byte[] parts = new byte[2 * symbols.length()];
        for (int i = 0; i < parts.length; i++) {
            float part = (i % 2 == 0 ? symbols.re : symbols.im)[i / 2];
            parts[i] = (byte) Math.max(-127, Math.min(127, Math.round(STEPS_PER_UNIT * part)));
        }
        return new Plots(
                PageJson.round(profile.speedMps(dopplersHz[0]), 3),
                PageJson.round(profile.speedMps(dopplersHz[dopplersHz.length - 1]), 3),
                Compression.ofScatter(
                        parts,
                        underPeak(new float[][] {diagnostics.channel()}, CHANNEL_POOL, CHANNEL_RANGE_DB),
                        underPeak(diagnostics.caf(), CAF_POOL, CAF_RANGE_DB)));
    }

    /** Each cell takes the greatest of its delays, so that no path is lost between two. */
    private static byte[] underPeak(float[][] rows, int pool, int rangeDb) {
        int columns = rows[0].length / pool;
        float[] cells = new float[rows.length * columns];
        float peak = Float.MIN_NORMAL;
        for (int cell = 0; cell < cells.length; cell++) {
            int first = (int) ((long) (cell % columns) * rows[0].length / columns);
            int end = (int) ((long) (cell % columns + 1) * rows[0].length / columns);
            for (int delay = first; delay < end; delay++) {
                cells[cell] = Math.max(cells[cell], rows[cell / columns][delay]);
            }
            peak = Math.max(peak, cells[cell]);
        }
        byte[] levels = new byte[cells.length];
        for (int cell = 0; cell < cells.length; cell++) {
            levels[cell] = (byte) Math.round(Math.min(rangeDb, 10 * Math.log10(peak / cells[cell])));
        }
        return levels;
    }

    /** What it adds to the page. */
    int bytes() {
        return packed.length() + 60;
    }
}
