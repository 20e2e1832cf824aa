package org.otolith.modem.kernel.vector;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;

/**
 * Runs one inverse FFT in each SIMD lane, so no butterfly ever moves data between lanes.
 *
 * <p>A row is [re × lanes][im × lanes]. The transform decimates in time, by radix 4 and depth first, which keeps all
 * but the FFT's last stage in the first-level cache. The replicas are stored in the order in which the first stage
 * reads them. That stage also multiplies them with the spectrum, and the last stage also finds the peak.
 */
final class VectorPeakSearch implements Kernels.PeakSearch {
    private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;
    private static final int LANES = SPECIES.length();
    private static final int ROW = 2 * LANES;
    private static final int PAD = VectorKernels.PAD;

    private final int size;
    private final int[] binOfRow;
    private final float[][] groups;
    private final ComplexArray twiddles;
    private final ComplexArray input;
    private final float[] work;
    private final float[] groupPeaks = new float[LANES];

    VectorPeakSearch(List<ComplexArray> spectra) {
        size = spectra.get(0).length();
        int hypotheses = spectra.size();
        binOfRow = new int[size];
        order(0, size, 0, 1);
        groups = new float[(hypotheses + LANES - 1) / LANES][PAD + size * ROW];
        for (int h = 0; h < hypotheses; h++) {
            for (int row = 0; row < size; row++) {
                groups[h / LANES][PAD + row * ROW + h % LANES] = spectra.get(h).re[binOfRow[row]] / size;
                groups[h / LANES][PAD + row * ROW + LANES + h % LANES] = -spectra.get(h).im[binOfRow[row]] / size;
            }
        }
        twiddles = new ComplexArray(size);
        for (int k = 0; k < size; k++) {
            twiddles.set(k, Math.cos(2 * Math.PI * k / size), Math.sin(2 * Math.PI * k / size));
        }
        input = new ComplexArray(size);
        work = new float[PAD + size * ROW];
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
    public void search(ComplexArray spectrum, float[] lagGains, BitSet wanted, float[] peaks) {
        for (int row = 0; row < size; row++) {
            input.re[row] = spectrum.re[binOfRow[row]];
            input.im[row] = spectrum.im[binOfRow[row]];
        }
        boolean upperLagsCount = false;
        for (int lag = size / 2; lag < size && !upperLagsCount; lag++) {
            upperLagsCount = lagGains[lag] > 0;
        }
        for (int h = wanted.nextSetBit(0); h >= 0; ) {
            int g = h / LANES;
            transformQuarters(groups[g], 0, size);
            Arrays.fill(groupPeaks, 0);
            combineToPeak(lagGains, 0);
            if (upperLagsCount) {
                combineToPeak(lagGains, size / 2);
            }
            for (; h >= 0 && h / LANES == g; h = wanted.nextSetBit(h + 1)) {
                peaks[h] = groupPeaks[h % LANES];
            }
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
            int at = PAD + row * ROW;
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
            int at = PAD + row * ROW;
            FloatVector xr = FloatVector.fromArray(SPECIES, replicas, at);
            FloatVector xi = FloatVector.fromArray(SPECIES, replicas, at + LANES);
            FloatVector cos = FloatVector.broadcast(SPECIES, re[row]);
            FloatVector sin = FloatVector.broadcast(SPECIES, im[row]);
            FloatVector ar = xr.mul(cos).sub(xi.mul(sin));
            FloatVector ai = xr.fma(sin, xi.mul(cos));
            xr = FloatVector.fromArray(SPECIES, replicas, at + ROW);
            xi = FloatVector.fromArray(SPECIES, replicas, at + ROW + LANES);
            cos = FloatVector.broadcast(SPECIES, re[row + 1]);
            sin = FloatVector.broadcast(SPECIES, im[row + 1]);
            FloatVector br = xr.mul(cos).sub(xi.mul(sin));
            FloatVector bi = xr.fma(sin, xi.mul(cos));
            xr = FloatVector.fromArray(SPECIES, replicas, at + 2 * ROW);
            xi = FloatVector.fromArray(SPECIES, replicas, at + 2 * ROW + LANES);
            cos = FloatVector.broadcast(SPECIES, re[row + 2]);
            sin = FloatVector.broadcast(SPECIES, im[row + 2]);
            FloatVector cr = xr.mul(cos).sub(xi.mul(sin));
            FloatVector ci = xr.fma(sin, xi.mul(cos));
            xr = FloatVector.fromArray(SPECIES, replicas, at + 3 * ROW);
            xi = FloatVector.fromArray(SPECIES, replicas, at + 3 * ROW + LANES);
            cos = FloatVector.broadcast(SPECIES, re[row + 3]);
            sin = FloatVector.broadcast(SPECIES, im[row + 3]);
            FloatVector dr = xr.mul(cos).sub(xi.mul(sin));
            FloatVector di = xr.fma(sin, xi.mul(cos));
            FloatVector acr = ar.add(cr);
            FloatVector aci = ai.add(ci);
            FloatVector bdr = br.add(dr);
            FloatVector bdi = bi.add(di);
            acr.add(bdr).intoArray(w, at);
            aci.add(bdi).intoArray(w, at + LANES);
            acr.sub(bdr).intoArray(w, at + 2 * ROW);
            aci.sub(bdi).intoArray(w, at + 2 * ROW + LANES);
            acr = ar.sub(cr);
            aci = ai.sub(ci);
            bdr = br.sub(dr);
            bdi = bi.sub(di);
            acr.sub(bdi).intoArray(w, at + ROW);
            aci.add(bdr).intoArray(w, at + ROW + LANES);
            acr.add(bdi).intoArray(w, at + 3 * ROW);
            aci.sub(bdr).intoArray(w, at + 3 * ROW + LANES);
        }
    }

    private void combine(int row, int length) {
        float[] w = work;
        float[] re = twiddles.re;
        float[] im = twiddles.im;
        int gap = length / 4 * ROW;
        int turn = size / length;
        for (int at = PAD + row * ROW, t = 0; at < PAD + row * ROW + gap; at += ROW, t += turn) {
            FloatVector ar = FloatVector.fromArray(SPECIES, w, at);
            FloatVector ai = FloatVector.fromArray(SPECIES, w, at + LANES);
            FloatVector xr = FloatVector.fromArray(SPECIES, w, at + gap);
            FloatVector xi = FloatVector.fromArray(SPECIES, w, at + gap + LANES);
            FloatVector cos = FloatVector.broadcast(SPECIES, re[t]);
            FloatVector sin = FloatVector.broadcast(SPECIES, im[t]);
            FloatVector br = xr.mul(cos).sub(xi.mul(sin));
            FloatVector bi = xr.fma(sin, xi.mul(cos));
            xr = FloatVector.fromArray(SPECIES, w, at + 2 * gap);
            xi = FloatVector.fromArray(SPECIES, w, at + 2 * gap + LANES);
            cos = FloatVector.broadcast(SPECIES, re[2 * t]);
            sin = FloatVector.broadcast(SPECIES, im[2 * t]);
            FloatVector cr = xr.mul(cos).sub(xi.mul(sin));
            FloatVector ci = xr.fma(sin, xi.mul(cos));
            xr = FloatVector.fromArray(SPECIES, w, at + 3 * gap);
            xi = FloatVector.fromArray(SPECIES, w, at + 3 * gap + LANES);
            cos = FloatVector.broadcast(SPECIES, re[3 * t]);
            sin = FloatVector.broadcast(SPECIES, im[3 * t]);
            FloatVector dr = xr.mul(cos).sub(xi.mul(sin));
            FloatVector di = xr.fma(sin, xi.mul(cos));
            FloatVector acr = ar.add(cr);
            FloatVector aci = ai.add(ci);
            FloatVector bdr = br.add(dr);
            FloatVector bdi = bi.add(di);
            acr.add(bdr).intoArray(w, at);
            aci.add(bdi).intoArray(w, at + LANES);
            acr.sub(bdr).intoArray(w, at + 2 * gap);
            aci.sub(bdi).intoArray(w, at + 2 * gap + LANES);
            acr = ar.sub(cr);
            aci = ai.sub(ci);
            bdr = br.sub(dr);
            bdi = bi.sub(di);
            acr.sub(bdi).intoArray(w, at + gap);
            aci.add(bdr).intoArray(w, at + gap + LANES);
            acr.add(bdi).intoArray(w, at + 3 * gap);
            aci.sub(bdr).intoArray(w, at + 3 * gap + LANES);
        }
    }

    /** The last pass, for the lower or the upper half of the lags. The upper half's butterflies differ by a sign. */
    private void combineToPeak(float[] lagGains, int firstLag) {
        float[] w = work;
        float[] re = twiddles.re;
        float[] im = twiddles.im;
        float[] best = groupPeaks;
        int quarter = size / 4;
        int gap = quarter * ROW;
        float sign = firstLag == 0 ? 1 : -1;
        for (int t = 0; t < quarter; t++) {
            int at = PAD + t * ROW;
            // These come first: JDK 17 at times boxes a result that is still held when an array is first checked.
            float lowGain = lagGains[firstLag + t];
            float highGain = lagGains[firstLag + quarter + t];
            FloatVector peak = FloatVector.fromArray(SPECIES, best, 0);
            FloatVector ar = FloatVector.fromArray(SPECIES, w, at);
            FloatVector ai = FloatVector.fromArray(SPECIES, w, at + LANES);
            FloatVector xr = FloatVector.fromArray(SPECIES, w, at + gap);
            FloatVector xi = FloatVector.fromArray(SPECIES, w, at + gap + LANES);
            FloatVector cos = FloatVector.broadcast(SPECIES, sign * re[t]);
            FloatVector sin = FloatVector.broadcast(SPECIES, sign * im[t]);
            FloatVector br = xr.mul(cos).sub(xi.mul(sin));
            FloatVector bi = xr.fma(sin, xi.mul(cos));
            xr = FloatVector.fromArray(SPECIES, w, at + 2 * gap);
            xi = FloatVector.fromArray(SPECIES, w, at + 2 * gap + LANES);
            cos = FloatVector.broadcast(SPECIES, re[2 * t]);
            sin = FloatVector.broadcast(SPECIES, im[2 * t]);
            FloatVector cr = xr.mul(cos).sub(xi.mul(sin));
            FloatVector ci = xr.fma(sin, xi.mul(cos));
            xr = FloatVector.fromArray(SPECIES, w, at + 3 * gap);
            xi = FloatVector.fromArray(SPECIES, w, at + 3 * gap + LANES);
            cos = FloatVector.broadcast(SPECIES, sign * re[3 * t]);
            sin = FloatVector.broadcast(SPECIES, sign * im[3 * t]);
            FloatVector dr = xr.mul(cos).sub(xi.mul(sin));
            FloatVector di = xr.fma(sin, xi.mul(cos));
            xr = ar.add(cr).add(br.add(dr));
            xi = ai.add(ci).add(bi.add(di));
            FloatVector power = xr.fma(xr, xi.mul(xi)).mul(lowGain);
            peak = peak.blend(power, peak.lt(power));
            xr = ar.sub(cr).sub(bi.sub(di));
            xi = ai.sub(ci).add(br.sub(dr));
            power = xr.fma(xr, xi.mul(xi)).mul(highGain);
            peak.blend(power, peak.lt(power)).intoArray(best, 0);
        }
    }
}
