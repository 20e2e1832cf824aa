package org.otolith.modem.kernel.vector;

import java.util.List;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.ShortVector;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.kernel.PlainTrellisSweep;
import org.otolith.modem.kernel.Trellis;

/** Loaded by name, once the vector module is known to be present. */
public final class VectorKernels implements Kernels {
    @Override
    public String description() {
        return "vector (" + FloatVector.SPECIES_PREFERRED.vectorBitSize() + "-bit)";
    }

    @Override
    public Fir fir(ComplexArray taps) {
        return new VectorFir(taps);
    }

    @Override
    public PeakSearch peakSearch(List<ComplexArray> spectra, int lags) {
        return new VectorPeakSearch(spectra, lags);
    }

    @Override
    public TrellisSweep trellisSweep(Trellis trellis) {
        return trellis.butterflies < ShortVector.SPECIES_PREFERRED.length()
                ? new PlainTrellisSweep(trellis)
                : new VectorTrellisSweep(trellis);
    }
}
