package org.otolith.modem.joint;

import static org.otolith.modem.joint.SearchRules.DOPPLER_STEP_CYCLES;
import static org.otolith.modem.joint.SearchRules.ENERGY_FLOOR_SHARE;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.receive.Candidate;
import org.otolith.modem.receive.CrossAmbiguity;
import org.otolith.modem.receive.DetectorMemory;
import org.otolith.modem.receive.Geometry;
import org.otolith.modem.receive.ReceiverSettings;
import org.otolith.modem.waveform.Profile;

/**
 * One Fourier transform tests all delays, for one user, Doppler shift and sample phase. It serves any pilot. It holds
 * one window, so that a narrow search of it can be widened at no further cost.
 */
final class ReplicaSearch {
    private final List<Integer> users;
    private final Geometry geometry;
    private final CrossAmbiguity caf;
    private final Algebra algebra;
    private final Fft fft;
    private final float threshold;
    private final ComplexArray correlation;
    private final float[] power;
    private final ComplexArray threeBins = new ComplexArray(3);
    private final List<Phase> phases;
    private final BitSet searched = new BitSet();
    private long start;

    ReplicaSearch(ReceiverSettings settings, Kernels kernels) {
        Profile profile = settings.profile();
        users = settings.users();
        geometry = Geometry.of(profile);
        caf = new CrossAmbiguity(settings, DOPPLER_STEP_CYCLES / profile.packetSeconds(), kernels);
        algebra = kernels.algebra();
        fft = kernels.fft(geometry.fftSize());
        threshold = SearchRules.threshold(users.size(), caf.bins(), profile.basebandRateHz());
        correlation = new ComplexArray(geometry.fftSize());
        power = new float[geometry.fftSize()];
        phases = List.of(new Phase(0), new Phase(1));
    }

    /** Takes a window: w·e over the span from a sample. */
    void take(ComplexArray weighted, long first) {
        start = first;
        searched.clear();
        phases.forEach(phase -> phase.take(weighted));
    }

    /** The candidates of the users that have been heard. One that lay still is looked for only so. */
    List<Candidate> searchAsHeard(DetectorMemory memory) {
        return search(asHeard(memory));
    }

    /** The same for the first arrivals of the next hop. Their pilots are cut short, so only strong ones show. */
    List<Candidate> peekAhead(DetectorMemory memory) {
        List<Candidate> found = new ArrayList<>();
        phases.forEach(phase -> phase.search(phase.ahead, asHeard(memory), found));
        return found;
    }

    private BitSet asHeard(DetectorMemory memory) {
        BitSet wanted = new BitSet();
        for (int u = 0; u < users.size(); u++) {
            int reach = memory.moving.get(users.get(u)) ? caf.bins() / 2 : 0;
            for (int side = -reach; side <= reach && memory.heard.get(users.get(u)); side++) {
                wanted.set(caf.hypothesis(u, caf.bins() / 2 + side));
            }
        }
        return wanted;
    }

    List<Candidate> searchAll() {
        BitSet wanted = new BitSet();
        wanted.set(0, users.size() * caf.bins());
        return search(wanted);
    }

    private List<Candidate> search(BitSet wanted) {
        wanted.andNot(searched);
        searched.or(wanted);
        List<Candidate> found = new ArrayList<>();
        phases.forEach(phase -> phase.search(phase.hop, wanted, found));
        return found;
    }

    /** Some delays of a phase: the gain of each, which is 0 for all others, and each hypothesis's peak over them. */
    private final class Delays {
        private final float[] gains = new float[geometry.fftSize()];
        private final float[] peaks = new float[users.size() * caf.bins()];
    }

    /** The even or the odd samples of the window. */
    private final class Phase {
        private final int first;
        private final ComplexArray spectrum = new ComplexArray(geometry.fftSize());
        private final Delays hop = new Delays();
        private final Delays ahead = new Delays();

        Phase(int first) {
            this.first = first;
        }

        void take(ComplexArray weighted) {
            spectrum.setDecimated(weighted, first);
            algebra.power(spectrum, power);
            int symbols = geometry.symbols();
            int lags = geometry.hopSamples() / 2;
            double total = algebra.dot(spectrum, spectrum);
            double energy = 0;
            for (int n = 0; n < symbols; n++) {
                energy += power[n];
            }
            for (int lag = 0; lag < lags; lag++) {
                hop.gains[lag] = total == 0 ? 0 : (float) (1 / (energy + ENERGY_FLOOR_SHARE * total));
                energy += power[lag + symbols] - power[lag];
            }
            Arrays.fill(ahead.gains, lags, lags + geometry.leadSymbols(), hop.gains[lags - 1]);
            fft.forward(spectrum);
            Arrays.fill(hop.peaks, 0);
            Arrays.fill(ahead.peaks, 0);
        }

        void search(Delays delays, BitSet wanted, List<Candidate> found) {
            caf.setPeaks(spectrum, delays.gains, wanted, delays.peaks);
            for (int u = 0; u < users.size(); u++) {
                if (caf.bestPeak(delays.peaks, u) > threshold) {
                    found.add(locate(delays, u));
                }
            }
        }

        private Candidate locate(Delays delays, int userIndex) {
            int bin = caf.bestBin(delays.peaks, userIndex);
            caf.correlate(spectrum, userIndex, bin, correlation);
            int lag = correlation.strongest(delays.gains);
            double between = delays == hop && bin > 0 && bin < caf.bins() - 1 ? betweenBins(userIndex, bin, lag) : 0;
            return new Candidate(
                    users.get(userIndex),
                    start + first + 2L * lag,
                    (float) caf.dopplerHz(bin + between),
                    caf.bestPeak(delays.peaks, userIndex));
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
}
