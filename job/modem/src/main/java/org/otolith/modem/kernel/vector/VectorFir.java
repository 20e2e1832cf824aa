package org.otolith.modem.kernel.vector;

import java.util.Objects;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.BandPass;
import org.otolith.modem.kernel.Kernels;

/** A FIR filter in SIMD. Four outputs share each load of the coefficients. Each output's lanes are summed later. */
final class VectorFir implements Kernels.Fir {
    private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;
    private static final int LANES = SPECIES.length();
    private static final int BATCH = 4;

    /** Outputs whose lanes are summed together, few enough to stay in the first-level cache. */
    private static final int CHUNK = 128;

    private static final VectorShuffle<Float> EVEN = VectorShuffle.fromOp(SPECIES, i -> (2 * i) % LANES);
    private static final VectorShuffle<Float> ODD = VectorShuffle.fromOp(SPECIES, i -> (2 * i + 1) % LANES);
    private static final VectorMask<Float> UPPER_HALF = VectorMask.fromLong(SPECIES, -1L << (LANES / 2));

    private final Taps taps;
    private final ComplexArray sums = new ComplexArray((CHUNK + BATCH) * LANES);

    /** One way to hold the filter's coefficients, and its inner loop. */
    interface Taps {
        /** The samples that one output reads. */
        int length();

        /** Writes a vector of partial sums for each of four outputs, whose inputs lie a stride apart. */
        void accumulate(float[] input, int at, int stride, ComplexArray sums, int to);
    }

    VectorFir(BandPass filter) {
        int length = filter.envelope.length;
        while (length > 1 && filter.envelope[length - 1] == 0) {
            length--;
        }
        taps = FoldedTaps.suits(filter) ? new FoldedTaps(filter, length) : new WholeTaps(filter, length);
    }

    @Override
    public void filter(float[] input, int first, int stride, int count, ComplexArray out) {
        // The only indices here that come from a stream; the launcher turns the checks of each load off.
        Objects.checkFromIndexSize(first, Math.max(0, count - 1) * stride + taps.length(), input.length);
        for (int done = 0; done < count; done += CHUNK) {
            int outputs = Math.min(CHUNK, count - done);
            int i = 0;
            for (; i + BATCH <= outputs; i += BATCH) {
                taps.accumulate(input, first + (done + i) * stride, stride, sums, i * LANES);
            }
            // The same loop serves the remainder, so an output does not depend on its place in a batch.
            for (; i < outputs; i++) {
                taps.accumulate(input, first + (done + i) * stride, 0, sums, i * LANES);
            }
            for (int width = LANES; width > 1; width /= 2) {
                halve(sums.re, outputs * width);
                halve(sums.im, outputs * width);
            }
            System.arraycopy(sums.re, 0, out.re, done, outputs);
            System.arraycopy(sums.im, 0, out.im, done, outputs);
        }
    }

    /**
     * Adds neighbours, in place. Repeated, it sums each vector's lanes in one fixed order; that of {@code reduceLanes}
     * is unspecified, and changes when the JIT compiles it.
     */
    private static void halve(float[] values, int count) {
        for (int i = 0; i < count; i += 2 * LANES) {
            FloatVector low = FloatVector.fromArray(SPECIES, values, i);
            FloatVector high = FloatVector.fromArray(SPECIES, values, i + LANES);
            FloatVector even = low.rearrange(EVEN).blend(high.rearrange(EVEN), UPPER_HALF);
            FloatVector odd = low.rearrange(ODD).blend(high.rearrange(ODD), UPPER_HALF);
            even.add(odd).intoArray(values, i / 2);
        }
    }
}
