package org.otolith.modem.kernel.vector;

import java.lang.invoke.MethodHandles;
import java.util.BitSet;
import java.util.List;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.ShortVector;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.dsp.JTransformsFft;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.kernel.BandPass;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.kernel.PlainTrellisSweep;
import org.otolith.modem.kernel.Trellis;

/** The SIMD kernels. This class is loaded by name, once the Vector API's module is known to be present. */
public final class VectorKernels implements Kernels {
    /** Floats that with an array's header fill a cache line, if the JVM aligns objects to 64 bytes. */
    static final int PAD = 12;

    public VectorKernels() throws IllegalAccessException {
        // Loading a second kind of shuffle makes the JIT discard the kernels that it has compiled with the first.
        MethodHandles.lookup().ensureInitialized(VectorTrellisSweep.class);
    }

    @Override
    public String description() {
        return "vector (" + FloatVector.SPECIES_PREFERRED.vectorBitSize() + "-bit)";
    }

    @Override
    public Fir fir(BandPass filter) {
        return new VectorFir(filter);
    }

    @Override
    public PeakSearch peakSearch(List<ComplexArray> spectra) {
        return new VectorPeakSearch(spectra);
    }

    @Override
    public Fft fft(int size) {
        return size < 8 * FloatVector.SPECIES_PREFERRED.length() ? new JTransformsFft(size) : new VectorFft(size);
    }

    @Override
    public Algebra algebra() {
        return new VectorAlgebra();
    }

    @Override
    public WalshSearch walshSearch(BitSet columns) {
        return new VectorWalshSearch(columns);
    }

    @Override
    public TrellisSweep trellisSweep(Trellis trellis) {
        return trellis.butterflies < ShortVector.SPECIES_PREFERRED.length()
                ? new PlainTrellisSweep(trellis)
                : new VectorTrellisSweep(trellis);
    }
}
