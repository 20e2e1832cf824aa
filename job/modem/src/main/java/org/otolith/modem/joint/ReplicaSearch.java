package org.otolith.modem.joint;

import static org.otolith.modem.joint.SearchRules.DOPPLER_STEP_CYCLES;
import static org.otolith.modem.joint.SearchRules.ENERGY_FLOOR_SHARE;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.receive.Candidate;
import org.otolith.modem.receive.CrossAmbiguity;
import org.otolith.modem.receive.Geometry;
import org.otolith.modem.receive.ReceiverSettings;
import org.otolith.modem.waveform.Profile;

/** One Fourier transform tests all delays, for one user, Doppler shift and sample phase. It serves any pilot. */
final class ReplicaSearch {
    private final List<Integer> users;
    private final Geometry geometry;
    private final CrossAmbiguity caf;
    private final Algebra algebra;
    private final Fft fft;
    private final float threshold;
    private final ComplexArray spectrum;
    private final ComplexArray correlation;
    private final ComplexArray threeBins = new ComplexArray(3);
    private final float[] lagGains;

    ReplicaSearch(ReceiverSettings settings, Kernels kernels) {
        Profile profile = settings.profile();
        users = settings.users();
        geometry = Geometry.of(profile);
        caf = new CrossAmbiguity(settings, DOPPLER_STEP_CYCLES / profile.packetSeconds(), kernels);
        algebra = kernels.algebra();
        fft = kernels.fft(geometry.fftSize());
        threshold = SearchRules.threshold(users.size(), caf.bins(), profile.basebandRateHz());
        spectrum = new ComplexArray(geometry.fftSize());
        correlation = new ComplexArray(geometry.fftSize());
        lagGains = new float[geometry.fftSize()];
    }

    /** The candidates of some users that arrive in a window's hop. It takes w·e over the span from {@code start}. */
    List<Candidate> search(ComplexArray weighted, long start, IntPredicate wanted) {
        List<Candidate> found = new ArrayList<>();
        boolean any = users.stream().anyMatch(wanted::test);
        for (int phase = 0; phase < 2 && any; phase++) {
            spectrum.setDecimated(weighted, phase);
            setLagGains();
            fft.forward(spectrum);
            float[] peaks = caf.peaks(spectrum, lagGains, u -> wanted.test(users.get(u)));
            for (int u = 0; u < users.size(); u++) {
                if (caf.bestPeak(peaks, u) > threshold) {
                    found.add(locate(peaks, u, start + phase));
                }
            }
        }
        return found;
    }

    private void setLagGains() {
        int symbols = geometry.symbols();
        double total = algebra.dot(spectrum, spectrum);
        double energy = spectrum.meanPower(0, symbols) * symbols;
        for (int lag = 0; lag < geometry.hopSamples() / 2; lag++) {
            lagGains[lag] = total == 0 ? 0 : (float) (1 / (energy + ENERGY_FLOOR_SHARE * total));
            energy += spectrum.power(lag + symbols) - spectrum.power(lag);
        }
    }

    private Candidate locate(float[] peaks, int userIndex, long start) {
        int bin = caf.bestBin(peaks, userIndex);
        caf.correlate(spectrum, userIndex, bin, correlation);
        int lag = correlation.strongest(lagGains);
        double between = bin > 0 && bin < caf.bins() - 1 ? betweenBins(userIndex, bin, lag) : 0;
        return new Candidate(
                users.get(userIndex),
                start + 2L * lag,
                (float) caf.dopplerHz(bin + between),
                caf.bestPeak(peaks, userIndex));
    }

    /** Takes the middle bin from {@code correlation}. */
    private double betweenBins(int userIndex, int bin, int lag) {
        threeBins.set(1, correlation.re[lag], correlation.im[lag]);
        for (int side = -1; side <= 1; side += 2) {
            caf.correlate(spectrum, userIndex, bin + side, correlation);
            threeBins.set(1 + side, correlation.re[lag], correlation.im[lag]);
        }
        return SearchRules.betweenBins(threeBins);
    }
}
