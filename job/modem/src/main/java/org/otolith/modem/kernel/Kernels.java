package org.otolith.modem.kernel;

import java.util.List;
import org.otolith.modem.dsp.ComplexArray;

/**
 * Makes the receiver's inner loops. Each kernel adds in a fixed order, so its result does not depend on how its input
 * was cut or on what the JIT has compiled. A kernel has scratch memory and serves one thread.
 */
public interface Kernels {
    /** The fastest kernels that this JVM runs well. */
    static Kernels best() {
        return KernelChoice.BEST;
    }

    /** What these kernels are, for a person to read. */
    String description();

    Fir fir(ComplexArray taps);

    /**
     * A search over the given replicas.
     *
     * @param spectra the replicas' spectra, all of one length that is a power of two and at least 16
     * @param lags how many lags count, from 0
     */
    PeakSearch peakSearch(List<ComplexArray> spectra, int lags);

    TrellisSweep trellisSweep(Trellis trellis);

    /** The down-converter's loop: complex taps over real samples. */
    interface Fir {
        /** An input must hold this many finite values past the last one that the taps cover. */
        int SLACK = 64;

        /** Sets out[i] to Σ taps[k] · input[first + i · stride + k], for i below {@code count}. */
        void filter(float[] input, int first, int stride, int count, ComplexArray out);
    }

    /** The CAF's loop: circular correlation with many replicas, of which only the peaks are kept. */
    interface PeakSearch {
        /** Sets peaks[h] to the greatest |IFFT(spectrum · conj(replica h))|² over the lags. */
        void search(ComplexArray spectrum, float[] peaks);
    }

    /** The decoder's loops over one {@link Trellis}. They work in integers, so all kernels agree exactly. */
    interface TrellisSweep {
        /** Fills the branch metrics from one soft value for each coded bit. */
        void weighBranches(short[] soft);

        /** Fills the path metrics' rows 1 to {@code rows} from row 0. */
        void forward(int rows);
    }
}
