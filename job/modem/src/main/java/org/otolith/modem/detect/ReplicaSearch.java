package org.otolith.modem.detect;

import static org.otolith.modem.detect.SearchRules.DOPPLER_STEP_CYCLES;
import static org.otolith.modem.detect.SearchRules.ENERGY_FLOOR_SHARE;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.WorkMeter;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;

/** One Fourier transform tests all delays, for one user, Doppler shift and sample phase. It serves any pilot. */
final class ReplicaSearch {
    private final List<Integer> users;
    private final Geometry geometry;
    private final CrossAmbiguity caf;
    private final Algebra algebra;
    private final Fft fft;
    private final float threshold;
    private final ComplexArray correlation;
    private final ComplexArray threeBins = new ComplexArray(3);
    private final float[] power;
    private final ComplexArray rest;
    private final List<Phase> phases;
    private final List<Phase> phasesAhead;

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
        rest = new ComplexArray(geometry.spanSamples());

        int hopLags = geometry.hopSamples() / 2;
        phases = List.of(new Phase(0, hopLags), new Phase(1, hopLags));
        phasesAhead = List.of(new Phase(0, geometry.leadSymbols()), new Phase(1, geometry.leadSymbols()));
    }

    /** Takes w·e over the span from a sample. The result uses this search's memory, so only the latest is valid. */
    Window open(ComplexArray weighted, long start, WorkMeter.Counter work) {
        phases.forEach(phase -> phase.take(weighted, start));
        return new Window(weighted, start, work);
    }

    /** One window's spectra. A narrow search of it can be widened without repeating any work. */
    final class Window {
        private final ComplexArray weighted;
        private final long start;
        private final WorkMeter.Counter work;
        private final BitSet searched = new BitSet();
        private List<Candidate> found = List.of();

        private Window(ComplexArray weighted, long start, WorkMeter.Counter work) {
            this.weighted = weighted;
            this.start = start;
            this.work = work;
        }

        /** The candidates with Doppler shifts up to this. */
        List<Candidate> searchUpTo(float dopplerHz) {
            BitSet wanted = hypothesesUpTo(dopplerHz);
            wanted.andNot(searched);
            if (!wanted.isEmpty()) {
                searched.or(wanted);
                work.count(WorkMeter.Step.REPLICA, wanted.cardinality());
                found = search(phases, wanted);
            }
            return found;
        }

        /** The same for the first lead of the next hop, by as much of each pilot as the window holds. */
        List<Candidate> peekAhead(float dopplerHz) {
            rest.clear();
            rest.place(weighted, -geometry.hopSamples());
            phasesAhead.forEach(phase -> phase.take(rest, start + geometry.hopSamples()));
            return search(phasesAhead, hypothesesUpTo(dopplerHz));
        }
    }

    private BitSet hypothesesUpTo(float dopplerHz) {
        int middle = caf.bins() / 2;
        int reach = SearchRules.binsFor(dopplerHz, caf.dopplerHz(middle + 1.0), middle);
        BitSet wanted = new BitSet();
        wanted.set(caf.hypothesis(0, middle - reach), caf.hypothesis(0, middle + reach + 1));
        return wanted;
    }

    private List<Candidate> search(List<Phase> both, BitSet wanted) {
        List<Candidate> found = new ArrayList<>();
        for (Phase phase : both) {
            caf.setPeaks(phase.spectrum, phase.lagGains, wanted, phase.peaks);
            for (int u = 0; u < users.size(); u++) {
                if (caf.bestPeak(phase.peaks, u) > threshold) {
                    found.add(phase.locate(u));
                }
            }
        }
        return found;
    }

    /** The even or the odd samples of the window. */
    private final class Phase {
        private final int first;
        private final int lags;
        private final ComplexArray spectrum = new ComplexArray(geometry.fftSize());
        private final float[] lagGains = new float[geometry.fftSize()];
        private final float[] peaks = new float[users.size() * caf.bins()];

        private long firstSample;

        Phase(int first, int lags) {
            this.first = first;
            this.lags = lags;
        }

        void take(ComplexArray weighted, long from) {
            firstSample = from + first;
            spectrum.setDecimated(weighted, first);
            algebra.power(spectrum, power);
            int symbols = geometry.symbols();
            double total = algebra.dot(spectrum, spectrum);
            double energy = 0;
            for (int n = 0; n < symbols; n++) {
                energy += power[n];
            }
            for (int lag = 0; lag < lags; lag++) {
                lagGains[lag] = total == 0 ? 0 : (float) (1 / (energy + ENERGY_FLOOR_SHARE * total));
                energy += power[lag + symbols] - power[lag];
            }
            fft.forward(spectrum);
            Arrays.fill(peaks, 0);
        }

        Candidate locate(int userIndex) {
            int bin = caf.bestBin(peaks, userIndex);
            caf.correlate(spectrum, userIndex, bin, correlation);
            int lag = correlation.strongest(lagGains);
            double between = bin > 0 && bin < caf.bins() - 1 ? betweenBins(userIndex, bin, lag) : 0;
            return new Candidate(
                    users.get(userIndex),
                    firstSample + 2L * lag,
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
}
