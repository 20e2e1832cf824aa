package org.otolith.modem.kernel;

import java.util.BitSet;
import java.util.List;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;

/**
 * Makes the receiver's inner loops. Each kernel adds in a fixed order, so its result does not depend on how its input
 * was divided or on what the JIT has compiled. A kernel has scratch memory and serves one thread.
 */
public interface Kernels {
    /** The fastest kernels that this JVM runs well. */
    static Kernels best() {
        return KernelChoice.BEST;
    }

    String description();

    Fir fir(BandPass filter);

    /** Transforms of a size that is a power of two. */
    Fft fft(int size);

    Algebra algebra();

    /** A search over these replicas' spectra, which all have one length: a power of two, and at least 16. */
    PeakSearch peakSearch(List<ComplexArray> spectra);

    /** A search of these columns of the transform. */
    WalshSearch walshSearch(BitSet columns);

    TrellisSweep trellisSweep(Trellis trellis);

    /** The down-converter's loop: a FIR filter with complex coefficients, over real samples. */
    interface Fir {
        /** An input must hold this many finite values past the last one that the filter reads. */
        int SLACK = 64;

        /** Sets out[i] to Σ coefficient[k] · input[first + i · stride + k], for i below {@code count}. */
        void filter(float[] input, int first, int stride, int count, ComplexArray out);
    }

    /** The CAF's loop: circular correlation with many replicas, of which only the peaks are kept. */
    interface PeakSearch {
        /** For each h wanted, sets peaks[h] to the greatest lagGains · |IFFT(spectrum · conj(replica h))|². */
        void search(ComplexArray spectrum, float[] lagGains, BitSet wanted, float[] peaks);
    }

    /** The loop that tests all users at once. It works in integers, so all kernels agree exactly. */
    interface WalshSearch {
        int ROWS = 1024;

        /** The delays tested in one call. No SIMD vector has more lanes. */
        int DELAYS = 32;

        /** Hears of the outputs that are strong enough, in the order of their delays. */
        interface Peaks {
            void found(int delay, int column, int power);
        }

        /**
         * For each delay from {@code first}, takes the Walsh-Hadamard transform of the samples at offsets[row] + delay.
         * Their magnitudes must sum to less than 29,000.
         */
        void search(short[] re, short[] im, int[] offsets, int first, int minPower, Peaks peaks);
    }

    /** The decoder's loops over one {@link Trellis}. They work in integers, so all kernels agree exactly. */
    interface TrellisSweep {
        /** Fills the branch metrics from one soft value for each coded bit. */
        void weighBranches(short[] soft);

        /** Fills the path metrics' rows 1 to {@code rows} from row 0. */
        void forward(int rows);

        /**
         * After a forward sweep, runs the backward one.
         *
         * @param margins gets, for each coded bit, the best path's metric with a 0 there less that with a 1
         */
        void backward(int[] margins);
    }
}
