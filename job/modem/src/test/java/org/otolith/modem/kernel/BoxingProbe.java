package org.otolith.modem.kernel;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.time.Instant;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.otolith.modem.TestSignal;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;

/**
 * A program that prints the name of each kernel that still allocates memory once the JIT has had time for it. The
 * receiver runs first, since what the JIT makes of a kernel depends on what it has seen before.
 */
final class BoxingProbe {
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    private final RandomGenerator random = new SplittableRandom(1);
    private final Kernels kernels = Kernels.best();
    private final Map<String, Runnable> calls = new LinkedHashMap<>();
    private final ComplexArray span = TestSignal.gaussian(2048, random);
    private final ComplexArray out = new ComplexArray(2048);

    /** Takes the seconds to wait for the JIT. Only a kernel that boxes makes it wait for so long. */
    public static void main(String[] args) {
        receiveCollisions();
        BoxingProbe probe = new BoxingProbe();
        probe.addSearches();
        probe.addArithmetic();
        probe.addDecoder();
        Instant deadline = Instant.now().plus(Duration.ofSeconds(Long.parseLong(args[0])));
        do {
            probe.calls.values().removeIf(BoxingProbe::allocatesNothing);
        } while (!probe.calls.isEmpty() && Instant.now().isBefore(deadline));
        probe.calls.keySet().forEach(System.out::println);
    }

    private static void receiveCollisions() {
        TestSignal signal = new TestSignal(1.5);
        IntStream.range(0, 20).forEach(i -> signal.packet(1 + i % 16, TestSignal.payload(i), 0.3 + 0.05 * i, 1));
        signal.noise(8, 1);
        ReceiverSettings settings = ReceiverSettings.of(ReceiverKind.JOINT);
        signal.receive(settings);
        signal.receive(settings.withUsers(ReceiverSettings.ALL_USERS).withMaxSpeedMps(0));
    }

    private static boolean allocatesNothing(Runnable call) {
        long before = THREADS.getCurrentThreadAllocatedBytes();
        call.run();
        return THREADS.getCurrentThreadAllocatedBytes() == before;
    }

    private void addSearches() {
        ComplexArray spectrum = span.slice(0, 1024);
        Kernels.PeakSearch peakSearch = kernels.peakSearch(Collections.nCopies(16, spectrum));
        BitSet hypotheses = new BitSet();
        hypotheses.set(0, 16);
        float[] lagGains = new float[1024];
        lagGains[1023] = 1;
        calls.put("peak search", () -> peakSearch.search(spectrum, lagGains, hypotheses, out.re));

        BitSet columns = new BitSet();
        columns.set(0, Kernels.WalshSearch.ROWS);
        Kernels.WalshSearch walsh = kernels.walshSearch(columns);
        short[] rounded = new short[4096];
        int[] offsets = random.ints(Kernels.WalshSearch.ROWS, 0, 4000).toArray();
        calls.put("Walsh search", () -> walsh.search(rounded, rounded, offsets, 0, 1, (delay, column, power) -> {}));
    }

    private void addArithmetic() {
        float[] samples = TestSignal.gaussian(4096, random).re;
        Kernels.Fir whole = kernels.fir(new BandPass(span.slice(0, 361).re, 1, 0));
        Kernels.Fir folded = kernels.fir(new BandPass(span.slice(0, 361).re, Math.PI / 3, 0));
        calls.put("filter", () -> whole.filter(samples, 0, 16, 201, out));
        calls.put("folded filter", () -> folded.filter(samples, 0, 16, 201, out));
        for (int size : new int[] {1024, 2048}) {
            Fft fft = kernels.fft(size);
            ComplexArray zeros = new ComplexArray(size);
            calls.put("FFT of " + size, () -> fft.forward(zeros));
        }
        Algebra algebra = kernels.algebra();
        calls.put("multiply", () -> algebra.multiply(span, span, out));
        calls.put("weigh", () -> algebra.weigh(span, span.re, out));
        calls.put("add", () -> algebra.addScaled(span, 1, span, out));
        calls.put("power", () -> algebra.power(span, out.re));
        calls.put("peak", () -> algebra.peak(span.re));
        calls.put("dot", () -> algebra.dot(span, span));
    }

    private void addDecoder() {
        Profile profile = Profile.DEFAULT;
        Kernels.TrellisSweep sweep = kernels.trellisSweep(
                new Trellis(profile.code().constraintLength(), profile.code().generators(), profile.frameBits(), 48));
        short[] soft = new short[profile.symbols()];
        int[] margins = new int[profile.symbols()];
        calls.put("branches", () -> sweep.weighBranches(soft));
        calls.put("forward sweep", () -> sweep.forward(profile.frameBits()));
        calls.put("backward sweep", () -> sweep.backward(margins));
    }
}
