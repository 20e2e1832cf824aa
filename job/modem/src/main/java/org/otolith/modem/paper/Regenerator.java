package org.otolith.modem.paper;

import java.util.List;
import org.otolith.modem.baseband.DopplerCorrector;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.setting.ReceiverSettings;

/** Data packet regeneration: the decided symbols through a channel fitted to them, with the Doppler effect put back. */
final class Regenerator {
    private final Geometry geometry;
    private final DopplerCorrector doppler;
    private final SparseChannelEstimator estimator;
    private final List<Branch> branches;

    /** r̂(n) over the span, and the channel at the baseband rate with its strongest path near the lead. */
    record Signal(ComplexArray samples, ComplexArray taps) {}

    Regenerator(ReceiverSettings settings, Kernels kernels) {
        geometry = Geometry.of(settings.profile());
        doppler = new DopplerCorrector(settings.profile());
        estimator = new SparseChannelEstimator(geometry, kernels);
        branches = List.of(new Branch(0, settings, kernels), new Branch(1, settings, kernels));
    }

    Signal regenerate(ComplexArray span, ComplexArray symbols, double dopplerHz) {
        ComplexArray corrected = new ComplexArray(span.length());
        doppler.remove(span, dopplerHz, corrected);
        var reference = estimator.reference(symbols.slice(-geometry.leadSymbols(), geometry.fftSize()));
        ComplexArray still = new ComplexArray(span.length());
        ComplexArray circular = new ComplexArray(span.length());
        branches.forEach(branch -> branch.regenerate(corrected, reference, circular, still));
        doppler.apply(still, dopplerHz, corrected);
        ComplexArray taps = circular.slice(-geometry.leadSamples(), geometry.delaySamples());
        taps.place(circular, geometry.leadSamples() - circular.length());
        return new Signal(corrected, taps);
    }
}
