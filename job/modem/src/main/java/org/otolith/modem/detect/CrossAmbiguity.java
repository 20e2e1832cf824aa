package org.otolith.modem.detect;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.UserCode;

/**
 * The cross-ambiguity function (CAF): correlation of symbol-rate samples with each user's pilot, over delay and a grid
 * of Doppler shifts. A replica is scaled in time as well as shifted, since at 5 m/s a packet drifts by two symbols.
 * Not thread-safe.
 */
public final class CrossAmbiguity {
    /** A time-scaled replica sums the pulse this far. Further costs start-up time, for errors under −40 dB. */
    private static final int PULSE_REACH_SYMBOLS = 6;

    /** The kernel takes a whole vector of hypotheses at once, which pays only for more than this. */
    private static final int MAX_ONE_BY_ONE = 3;

    private final double stepHz;
    private final int binsEachSide;
    private final int users;
    private final List<ComplexArray> replicas = new ArrayList<>();
    private final Kernels.PeakSearch search;
    private final Fft fft;
    private final Algebra algebra;
    private final ComplexArray work;

    /** Takes Δf, the spacing of the Doppler bins. */
    public CrossAmbiguity(ReceiverSettings settings, double stepHz, Kernels kernels) {
        Profile profile = settings.profile();
        int size = Geometry.of(profile).fftSize();
        this.stepHz = stepHz;
        binsEachSide = (int) Math.round(profile.dopplerHz(settings.maxSpeedMps()) / stepHz);
        fft = kernels.fft(size);
        algebra = kernels.algebra();
        work = new ComplexArray(size);
        users = settings.users().size();
        List<float[]> pilots = settings.users().stream()
                .map(user -> new UserCode(profile, user).pilotSymbols().re)
                .toList();
        for (int bin = 0; bin < bins(); bin++) {
            float[][] pulses = scaledPulses(profile, dopplerHz(bin));
            for (float[] pilot : pilots) {
                ComplexArray replica = replica(pilot, pulses, timeScale(profile, dopplerHz(bin)), size);
                replica.rotate(2 * Math.PI * dopplerHz(bin) / profile.symbolRateHz(), 0);
                fft.forward(replica);
                replicas.add(replica);
            }
        }
        search = kernels.peakSearch(replicas);
    }

    /** 2·N_d + 1. */
    public int bins() {
        return 2 * binsEachSide + 1;
    }

    public double dopplerHz(double bin) {
        return (bin - binsEachSide) * stepHz;
    }

    /** The place of a user's bin among the peaks. A bin's lie together, so few vectors hold all still users. */
    public int hypothesis(int userIndex, int bin) {
        return bin * users + userIndex;
    }

    /** The peak over delay of |A|² times the delay's gain, for each hypothesis. */
    public float[] peaks(ComplexArray spectrum, float[] lagGains) {
        BitSet all = new BitSet();
        all.set(0, replicas.size());
        float[] peaks = new float[replicas.size()];
        setPeaks(spectrum, lagGains, all, peaks);
        return peaks;
    }

    /** The same for some hypotheses. */
    public void setPeaks(ComplexArray spectrum, float[] lagGains, BitSet hypotheses, float[] peaks) {
        if (hypotheses.cardinality() > MAX_ONE_BY_ONE) {
            search.search(spectrum, lagGains, hypotheses, peaks);
            return;
        }
        for (int h = hypotheses.nextSetBit(0); h >= 0; h = hypotheses.nextSetBit(h + 1)) {
            correlate(spectrum, h, work);
            algebra.power(work, work.re);
            algebra.weigh(work, lagGains, work);
            peaks[h] = algebra.peak(work.re);
        }
    }

    /** The bin in which a user, given by its place in the settings, has the greatest of these peaks. */
    public int bestBin(float[] peaks, int userIndex) {
        int best = 0;
        for (int bin = 1; bin < bins(); bin++) {
            if (peaks[hypothesis(userIndex, bin)] > peaks[hypothesis(userIndex, best)]) {
                best = bin;
            }
        }
        return best;
    }

    public float bestPeak(float[] peaks, int userIndex) {
        return peaks[hypothesis(userIndex, bestBin(peaks, userIndex))];
    }

    /** Sets {@code out} to A over all delays, for one user and bin. */
    public void correlate(ComplexArray spectrum, int userIndex, int bin, ComplexArray out) {
        correlate(spectrum, hypothesis(userIndex, bin), out);
    }

    private void correlate(ComplexArray spectrum, int hypothesis, ComplexArray out) {
        algebra.correlate(spectrum, replicas.get(hypothesis), out);
        fft.inverse(out);
    }

    /** The mean of |A|² over all delays, by Parseval's theorem. */
    public double meanPower(ComplexArray spectrum, int userIndex, int bin) {
        ComplexArray replica = replicas.get(hypothesis(userIndex, bin));
        double sum = 0;
        for (int k = 0; k < replica.length(); k++) {
            sum += (double) spectrum.power(k) * replica.power(k);
        }
        return sum / replica.length() / replica.length();
    }

    private static double timeScale(Profile profile, double dopplerHz) {
        return 1 + dopplerHz / profile.carrierHz();
    }

    private static int firstSymbol(double symbols) {
        return (int) symbols - PULSE_REACH_SYMBOLS + 1;
    }

    /** For each sample of a replica, the pulse's values for the symbols around it. All users share them. */
    private static float[][] scaledPulses(Profile profile, double dopplerHz) {
        float[][] pulses = new float[profile.symbols()][2 * PULSE_REACH_SYMBOLS];
        for (int i = 0; i < pulses.length; i++) {
            double t = i * timeScale(profile, dopplerHz);
            for (int k = 0; k < pulses[i].length; k++) {
                pulses[i][k] = (float) profile.pulse().matchedAt(t - (firstSymbol(t) + k));
            }
        }
        return pulses;
    }

    private static ComplexArray replica(float[] pilot, float[][] pulses, double timeScale, int size) {
        ComplexArray replica = new ComplexArray(size);
        for (int i = 0; i < pilot.length; i++) {
            int first = firstSymbol(i * timeScale);
            int end = Math.min(pilot.length, first + pulses[i].length);
            for (int n = Math.max(0, first); n < end; n++) {
                replica.re[i] += pilot[n] * pulses[i][n - first];
            }
        }
        return replica;
    }
}
