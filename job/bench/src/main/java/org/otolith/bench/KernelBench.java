package org.otolith.bench;

import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.otolith.modem.baseband.ComplexDemodulator;
import org.otolith.modem.decode.ViterbiDecoder;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.kernel.PlainKernels;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.UserCode;

/** Microseconds a call, with the launcher's JVM flags. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 3, time = 1)
@Fork(
        value = 1,
        jvmArgsPrepend = {
            "--add-modules=jdk.incubator.vector",
            "-Djdk.incubator.vector.VECTOR_ACCESS_OOB_CHECK=0",
            "-XX:ObjectAlignmentInBytes=64",
            "-XX:FreqInlineSize=50",
            "-XX:InlineSmallCode=500",
            "-XX:CompileCommand=dontinline,org.otolith.modem.kernel.vector.*::*"
        })
public class KernelBench {
    private static final Profile PROFILE = Profile.DEFAULT;
    private static final int RATE_HZ = 192_000;
    private static final int BLOCKS_PER_S = 10;
    private static final int HYPOTHESES = 64;

    @Param({"vector", "plain"})
    public String kernels = "vector";

    private final RandomGenerator random = new SplittableRandom(1);
    private final float[] block = noise(RATE_HZ / BLOCKS_PER_S).re;
    private final ComplexArray spectrum = noise(1024);
    private final float[] everyLag = new float[1024];
    private final BitSet everyHypothesis = new BitSet();
    private final float[] peaks = new float[HYPOTHESES];
    private final ComplexArray span = noise(2048);
    private final UserCode user = new UserCode(PROFILE, 1);
    private final float[] llr = noise(PROFILE.symbols()).re;
    private final float[] extrinsic = new float[PROFILE.symbols()];

    private final short[] rounded = new short[4096];
    private final int[] offsets = random.ints(Kernels.WalshSearch.ROWS, 0, 4000).toArray();
    private final Kernels.WalshSearch.Peaks ignored = (delay, column, power) -> {};
    private Kernels.WalshSearch walsh;
    private ComplexDemodulator demodulator;
    private ComplexDemodulator.State stream;
    private Kernels.PeakSearch search;
    private ViterbiDecoder viterbi;
    private Fft fft;

    /** Makes the kernels. */
    @Setup
    public void prepare() {
        Kernels chosen = kernels.equals("plain") ? new PlainKernels("asked for") : Kernels.best();
        if (!chosen.description().startsWith(kernels)) {
            throw new IllegalStateException("This JVM's kernels are " + chosen.description());
        }
        demodulator = new ComplexDemodulator(PROFILE, RATE_HZ, chosen);
        stream = demodulator.start(0);
        search = chosen.peakSearch(
                Stream.generate(() -> noise(1024)).limit(HYPOTHESES).toList());
        Arrays.fill(everyLag, 1);
        everyHypothesis.set(0, HYPOTHESES);
        BitSet everyColumn = new BitSet();
        everyColumn.set(0, Kernels.WalshSearch.ROWS);
        walsh = chosen.walshSearch(everyColumn);
        viterbi = new ViterbiDecoder(PROFILE, chosen);
        fft = chosen.fft(2048);
    }

    private ComplexArray noise(int length) {
        ComplexArray noise = new ComplexArray(length);
        for (int i = 0; i < length; i++) {
            noise.set(i, random.nextGaussian(), random.nextGaussian());
        }
        return noise;
    }

    /** One second at 192 kHz, in blocks of 100 ms. */
    @Benchmark
    public long downConvert() {
        for (int i = 0; i < BLOCKS_PER_S; i++) {
            stream = demodulator.demodulate(stream, block).state();
        }
        return stream.nextOutput();
    }

    /** For one hypothesis: a product, an inverse transform of 1024, and the peak over all lags. */
    @Benchmark
    @OperationsPerInvocation(HYPOTHESES)
    public float[] search() {
        search.search(spectrum, everyLag, everyHypothesis, peaks);
        return peaks;
    }

    /** For one delay and Doppler shift: all users' pilots. */
    @Benchmark
    @OperationsPerInvocation(Kernels.WalshSearch.DELAYS)
    public float[] allUsers() {
        walsh.search(rounded, rounded, offsets, 0, Integer.MAX_VALUE, ignored);
        return peaks;
    }

    /** A tail-biting frame of 200 bits, from floats to bits. */
    @Benchmark
    public byte[] viterbi() {
        return viterbi.decode(user, llr);
    }

    @Benchmark
    public float[] bcjr() {
        viterbi.decodeSoftly(user, llr, frame -> false, extrinsic);
        return extrinsic;
    }

    /** One transform of 2048. */
    @Benchmark
    @OperationsPerInvocation(2)
    public ComplexArray transform() {
        fft.forward(span);
        fft.inverse(span);
        return span;
    }
}
