package org.otolith.modem.kernel.vector;

import java.util.List;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;

/**
 * Runs one inverse FFT in each lane, so no butterfly ever moves data between lanes.
 *
 * <p>A row is [re × lanes][im × lanes]. The transform decimates in time, by radix 4 and depth first, which keeps all
 * but the last pass in the first-level cache. The replicas are stored in the order that the leaves want, the product
 * is fused into the leaves, and the peak into the last pass.
 */
final class VectorPeakSearch implements Kernels.PeakSearch {
    private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;
    private static final int LANES = SPECIES.length();
    private static final int ROW = 2 * LANES;

    private final int size;
    private final int hypotheses;
    private final int[] binOfRow;
    private final float[][] groups;
    private final ComplexArray twiddles;
    private final ComplexArray input;
    private final float[] work;
    private final float[] groupPeaks = new float[LANES];

    VectorPeakSearch(List<ComplexArray> spectra) {
        size = spectra.get(0).length();
        hypotheses = spectra.size();
        binOfRow = new int[size];
        order(0, size, 0, 1);
        groups = new float[(hypotheses + LANES - 1) / LANES][size * ROW];
        for (int h = 0; h < hypotheses; h++) {
            for (int row = 0; row < size; row++) {
                groups[h / LANES][row * ROW + h % LANES] = spectra.get(h).re[binOfRow[row]] / size;
                groups[h / LANES][row * ROW + LANES + h % LANES] = -spectra.get(h).im[binOfRow[row]] / size;
            }
        }
        twiddles = new ComplexArray(size);
        for (int k = 0; k < size; k++) {
            twiddles.set(k, Math.cos(2 * Math.PI * k / size), Math.sin(2 * Math.PI * k / size));
        }
        input = new ComplexArray(size);
        work = new float[size * ROW];
    }

    private void order(int row, int length, int bin, int stride) {
        if (length <= 4) {
            for (int i = 0; i < length; i++) {
                binOfRow[row + i] = bin + i * stride;
            }
        } else {
            for (int i = 0; i < 4; i++) {
                order(row + i * length / 4, length / 4, bin + i * stride, 4 * stride);
            }
        }
    }

    @Override
    public void search(ComplexArray spectrum, float[] lagGains, float[] peaks) {
        for (int row = 0; row < size; row++) {
            input.re[row] = spectrum.re[binOfRow[row]];
            input.im[row] = spectrum.im[binOfRow[row]];
        }
        for (int g = 0; g < groups.length; g++) {
            transformQuarters(groups[g], 0, size);
            combineToPeak(lagGains);
            System.arraycopy(groupPeaks, 0, peaks, g * LANES, Math.min(LANES, hypotheses - g * LANES));
        }
    }

    private void transformQuarters(float[] replicas, int row, int length) {
        int quarter = length / 4;
        if (quarter == 4) {
            leavesOfFour(replicas, row, length);
        } else if (quarter == 2) {
            leavesOfTwo(replicas, row, length);
        } else {
            for (int at = row; at < row + length; at += quarter) {
                transformQuarters(replicas, at, quarter);
                combine(at, quarter);
            }
        }
    }

    private void leavesOfTwo(float[] replicas, int first, int count) {
        for (int row = first; row < first + count; row += 2) {
            int at = row * ROW;
            FloatVector xr = FloatVector.fromArray(SPECIES, replicas, at);
            FloatVector xi = FloatVector.fromArray(SPECIES, replicas, at + LANES);
            FloatVector ar = xr.mul(input.re[row]).sub(xi.mul(input.im[row]));
            FloatVector ai = xr.mul(input.im[row]).add(xi.mul(input.re[row]));
            xr = FloatVector.fromArray(SPECIES, replicas, at + ROW);
            xi = FloatVector.fromArray(SPECIES, replicas, at + ROW + LANES);
            FloatVector br = xr.mul(input.re[row + 1]).sub(xi.mul(input.im[row + 1]));
            FloatVector bi = xr.mul(input.im[row + 1]).add(xi.mul(input.re[row + 1]));
            ar.add(br).intoArray(work, at);
            ai.add(bi).intoArray(work, at + LANES);
            ar.sub(br).intoArray(work, at + ROW);
            ai.sub(bi).intoArray(work, at + ROW + LANES);
        }
    }

    private void leavesOfFour(float[] replicas, int first, int count) {
        float[] w = work;
        float[] re = input.re;
        float[] im = input.im;
        for (int row = first; row < first + count; row += 4) {
            int at = row * ROW;
            FloatVector xr = FloatVector.fromArray(SPECIES, replicas, at);
            FloatVector xi = FloatVector.fromArray(SPECIES, replicas, at + LANES);
            FloatVector ar = xr.mul(re[row]).sub(xi.mul(im[row]));
            FloatVector ai = xr.mul(im[row]).add(xi.mul(re[row]));
            xr = FloatVector.fromArray(SPECIES, replicas, at + ROW);
            xi = FloatVector.fromArray(SPECIES, replicas, at + ROW + LANES);
            FloatVector br = xr.mul(re[row + 1]).sub(xi.mul(im[row + 1]));
            FloatVector bi = xr.mul(im[row + 1]).add(xi.mul(re[row + 1]));
            xr = FloatVector.fromArray(SPECIES, replicas, at + 2 * ROW);
            xi = FloatVector.fromArray(SPECIES, replicas, at + 2 * ROW + LANES);
            FloatVector cr = xr.mul(re[row + 2]).sub(xi.mul(im[row + 2]));
            FloatVector ci = xr.mul(im[row + 2]).add(xi.mul(re[row + 2]));
            xr = FloatVector.fromArray(SPECIES, replicas, at + 3 * ROW);
            xi = FloatVector.fromArray(SPECIES, replicas, at + 3 * ROW + LANES);
            FloatVector dr = xr.mul(re[row + 3]).sub(xi.mul(im[row + 3]));
            FloatVector di = xr.mul(im[row + 3]).add(xi.mul(re[row + 3]));
            ar.add(cr).add(br.add(dr)).intoArray(w, at);
            ai.add(ci).add(bi.add(di)).intoArray(w, at + LANES);
            ar.sub(cr).sub(bi.sub(di)).intoArray(w, at + ROW);
            ai.sub(ci).add(br.sub(dr)).intoArray(w, at + ROW + LANES);
            ar.add(cr).sub(br.add(dr)).intoArray(w, at + 2 * ROW);
            ai.add(ci).sub(bi.add(di)).intoArray(w, at + 2 * ROW + LANES);
            ar.sub(cr).add(bi.sub(di)).intoArray(w, at + 3 * ROW);
            ai.sub(ci).sub(br.sub(dr)).intoArray(w, at + 3 * ROW + LANES);
        }
    }

    private void combine(int row, int length) {
        float[] w = work;
        float[] cos = twiddles.re;
        float[] sin = twiddles.im;
        int gap = length / 4 * ROW;
        int turn = size / length;
        for (int at = row * ROW, t = 0; at < row * ROW + gap; at += ROW, t += turn) {
            FloatVector ar = FloatVector.fromArray(SPECIES, w, at);
            FloatVector ai = FloatVector.fromArray(SPECIES, w, at + LANES);
            FloatVector xr = FloatVector.fromArray(SPECIES, w, at + gap);
            FloatVector xi = FloatVector.fromArray(SPECIES, w, at + gap + LANES);
            FloatVector br = xr.mul(cos[t]).sub(xi.mul(sin[t]));
            FloatVector bi = xr.mul(sin[t]).add(xi.mul(cos[t]));
            xr = FloatVector.fromArray(SPECIES, w, at + 2 * gap);
            xi = FloatVector.fromArray(SPECIES, w, at + 2 * gap + LANES);
            FloatVector cr = xr.mul(cos[2 * t]).sub(xi.mul(sin[2 * t]));
            FloatVector ci = xr.mul(sin[2 * t]).add(xi.mul(cos[2 * t]));
            xr = FloatVector.fromArray(SPECIES, w, at + 3 * gap);
            xi = FloatVector.fromArray(SPECIES, w, at + 3 * gap + LANES);
            FloatVector dr = xr.mul(cos[3 * t]).sub(xi.mul(sin[3 * t]));
            FloatVector di = xr.mul(sin[3 * t]).add(xi.mul(cos[3 * t]));
            ar.add(cr).add(br.add(dr)).intoArray(w, at);
            ai.add(ci).add(bi.add(di)).intoArray(w, at + LANES);
            ar.sub(cr).sub(bi.sub(di)).intoArray(w, at + gap);
            ai.sub(ci).add(br.sub(dr)).intoArray(w, at + gap + LANES);
            ar.add(cr).sub(br.add(dr)).intoArray(w, at + 2 * gap);
            ai.add(ci).sub(bi.add(di)).intoArray(w, at + 2 * gap + LANES);
            ar.sub(cr).add(bi.sub(di)).intoArray(w, at + 3 * gap);
            ai.sub(ci).sub(br.sub(dr)).intoArray(w, at + 3 * gap + LANES);
        }
    }

    private void combineToPeak(float[] lagGains) {
        float[] w = work;
        float[] cos = twiddles.re;
        float[] sin = twiddles.im;
        int quarter = size / 4;
        int gap = quarter * ROW;
        FloatVector peak = FloatVector.zero(SPECIES);
        for (int t = 0; t < quarter; t++) {
            int at = t * ROW;
            FloatVector ar = FloatVector.fromArray(SPECIES, w, at);
            FloatVector ai = FloatVector.fromArray(SPECIES, w, at + LANES);
            FloatVector xr = FloatVector.fromArray(SPECIES, w, at + gap);
            FloatVector xi = FloatVector.fromArray(SPECIES, w, at + gap + LANES);
            FloatVector br = xr.mul(cos[t]).sub(xi.mul(sin[t]));
            FloatVector bi = xr.mul(sin[t]).add(xi.mul(cos[t]));
            xr = FloatVector.fromArray(SPECIES, w, at + 2 * gap);
            xi = FloatVector.fromArray(SPECIES, w, at + 2 * gap + LANES);
            FloatVector cr = xr.mul(cos[2 * t]).sub(xi.mul(sin[2 * t]));
            FloatVector ci = xr.mul(sin[2 * t]).add(xi.mul(cos[2 * t]));
            xr = FloatVector.fromArray(SPECIES, w, at + 3 * gap);
            xi = FloatVector.fromArray(SPECIES, w, at + 3 * gap + LANES);
            FloatVector dr = xr.mul(cos[3 * t]).sub(xi.mul(sin[3 * t]));
            FloatVector di = xr.mul(sin[3 * t]).add(xi.mul(cos[3 * t]));
            xr = ar.add(cr).add(br.add(dr));
            xi = ai.add(ci).add(bi.add(di));
            FloatVector p0 = xr.fma(xr, xi.mul(xi)).mul(lagGains[t]);
            xr = ar.sub(cr).sub(bi.sub(di));
            xi = ai.sub(ci).add(br.sub(dr));
            FloatVector p1 = xr.fma(xr, xi.mul(xi)).mul(lagGains[t + quarter]);
            xr = ar.add(cr).sub(br.add(dr));
            xi = ai.add(ci).sub(bi.add(di));
            FloatVector p2 = xr.fma(xr, xi.mul(xi)).mul(lagGains[t + 2 * quarter]);
            xr = ar.sub(cr).add(bi.sub(di));
            xi = ai.sub(ci).sub(br.sub(dr));
            FloatVector p3 = xr.fma(xr, xi.mul(xi)).mul(lagGains[t + 3 * quarter]);
            peak = peak.max(p0.max(p1).max(p2.max(p3)));
        }
        peak.intoArray(groupPeaks, 0);
    }
}
