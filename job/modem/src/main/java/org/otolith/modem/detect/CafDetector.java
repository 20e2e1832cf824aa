package org.otolith.modem.detect;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.setting.ReceiverSettings;

/**
 * The paper's packet detection. Windows of one packet's length, half a packet apart, are correlated with each pilot. A
 * user's peak I(u, q) is a candidate if it stands above both the nearby windows' peaks and the CAF's mean.
 */
public final class CafDetector implements Detector {
    /** Windows this far apart cannot both hold much of one packet. */
    private static final int GUARD_WINDOWS = 3;

    /** ν: how far the peak must stand above the CAF's mean. */
    private static final double PEAK_FACTOR = 5;

    private final List<Integer> users;
    private final Geometry geometry;
    private final CrossAmbiguity caf;
    private final Fft fft;
    private final ComplexArray samples;
    private final ComplexArray decimated;
    private final ComplexArray spectrum;
    private final ComplexArray correlation;
    private final float[] everyLag;

    public CafDetector(ReceiverSettings settings, Kernels kernels) {
        users = settings.users();
        geometry = Geometry.of(settings.profile());
        caf = new CrossAmbiguity(settings, 1 / settings.profile().packetSeconds(), kernels);
        fft = kernels.fft(geometry.fftSize());
        samples = new ComplexArray(geometry.packetSamples());
        decimated = new ComplexArray(geometry.symbols());
        spectrum = new ComplexArray(geometry.fftSize());
        correlation = new ComplexArray(geometry.fftSize());
        everyLag = new float[geometry.fftSize()];
        Arrays.fill(everyLag, 1);
    }

    /** 2Q. */
    @Override
    public int hopSamples() {
        return 2 * (geometry.symbols() / 2);
    }

    @Override
    public SampleRange reads() {
        long guard = (long) GUARD_WINDOWS * hopSamples();
        return new SampleRange(-guard, guard + geometry.packetSamples());
    }

    @Override
    public boolean dependsOn(long lagSamples) {
        return reads().overlaps(geometry.spanStart(lagSamples), geometry.spanEnd(lagSamples));
    }

    @Override
    public int lagBehindSamples() {
        return geometry.fftSize();
    }

    @Override
    public List<Candidate> detect(Baseband baseband, long window, DetectorMemory memory, ExplainedPower explained) {
        Map<Long, float[]> memo = memory.memo;
        Function<Long, float[]> scan = q -> caf.peaks(spectrumOf(baseband, q), everyLag);
        float[] before = memo.computeIfAbsent(window - GUARD_WINDOWS, scan);
        float[] peaks = memo.computeIfAbsent(window, scan);
        float[] after = memo.computeIfAbsent(window + GUARD_WINDOWS, scan);
        List<Candidate> found = new ArrayList<>();
        for (int u = 0; u < users.size(); u++) {
            float peak = caf.bestPeak(peaks, u);
            boolean standsOutInTime = peak > caf.bestPeak(before, u) + caf.bestPeak(after, u);
            int bin = caf.bestBin(peaks, u);
            if (standsOutInTime && peak > PEAK_FACTOR * meanOfOtherBins(spectrumOf(baseband, window), u, bin)) {
                caf.correlate(spectrum, u, bin, correlation);
                int size = correlation.length();
                int lag = (correlation.strongest() + size / 2) % size - size / 2;
                found.add(new Candidate(
                        users.get(u), window * hopSamples() + 2L * lag, (float) caf.dopplerHz(bin), peak));
            }
        }
        return found;
    }

    /** The second test's floor. With a single bin there are no others, and that bin's own mean serves. */
    private double meanOfOtherBins(ComplexArray windowSpectrum, int userIndex, int peakBin) {
        return IntStream.range(0, caf.bins())
                .filter(bin -> bin != peakBin || caf.bins() == 1)
                .mapToDouble(bin -> caf.meanPower(windowSpectrum, userIndex, bin))
                .average()
                .orElseThrow();
    }

    private ComplexArray spectrumOf(Baseband baseband, long window) {
        baseband.read(window * hopSamples(), samples);
        decimated.setDecimated(samples, 0);
        spectrum.clear();
        spectrum.place(decimated, 0);
        fft.forward(spectrum);
        return spectrum;
    }
}
