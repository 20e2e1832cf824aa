package org.otolith.modem.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.modem.TestSignal;
import org.otolith.modem.dsp.ComplexArray;

/** The vector kernels against the plain ones, at awkward sizes. */
class KernelsTest {
    private final Kernels vector = Kernels.best();
    private final Kernels plain = new PlainKernels("the oracle");
    private final RandomGenerator random = new SplittableRandom(1);

    @Test
    void theseTestsRunOnTheVectorKernels() {
        assertThat(vector.description()).startsWith("vector");
    }

    @ParameterizedTest
    @CsvSource({
        "1, 1, 1, 7",
        "15, 3, 7, 7",
        "16, 16, 4, 7",
        "17, 5, 9, 7",
        "321, 16, 403, 7",
        "149, 147, 6, 6.001",
        "1, 1, 1, 6",
        "25, 3, 7, 3",
        "361, 16, 403, 6",
        "149, 147, 6, -12",
        "99, 8, 5, 16",
        "99, 8, 5, 32",
        "99, 8, 5, 8"
    })
    void filtersAgree(int length, int stride, int count, double samplesPerCycle) {
        BandPass taps =
                new BandPass(TestSignal.gaussian(length, random).re, 2 * Math.PI / samplesPerCycle, length / 2.3);
        float[] input = TestSignal.gaussian(3 + stride * (count - 1) + length + Kernels.Fir.SLACK, random).re;
        ComplexArray expected = new ComplexArray(count);
        ComplexArray actual = new ComplexArray(count);
        plain.fir(taps).filter(input, 3, stride, count, expected);
        vector.fir(taps).filter(input, 3, stride, count, actual);
        assertThat(actual.re).containsExactly(expected.re, within(1e-4f));
        assertThat(actual.im).containsExactly(expected.im, within(1e-4f));
    }

    @ParameterizedTest
    @CsvSource({"16, 1, 16", "32, 17, 5", "128, 3, 100", "1024, 33, 424", "2048, 16, 2048"})
    void peakSearchesAgree(int size, int hypotheses, int lags) {
        List<ComplexArray> replicas = Stream.generate(() -> TestSignal.gaussian(size, random))
                .limit(hypotheses)
                .toList();
        ComplexArray spectrum = TestSignal.gaussian(size, random);
        float[] expected = new float[hypotheses];
        float[] actual = new float[hypotheses];
        float[] gains = new float[size];
        IntStream.range(0, lags).forEach(lag -> gains[lag] = random.nextFloat());
        BitSet wanted = new BitSet();
        IntStream.range(0, hypotheses).filter(h -> h < 5 || h > 15).forEach(wanted::set);
        plain.peakSearch(replicas).search(spectrum, gains, wanted, expected);
        vector.peakSearch(replicas).search(spectrum, gains, wanted, actual);
        assertThat(actual).containsExactly(expected, within(1e-4f * expected[0]));
    }

    @ParameterizedTest
    @ValueSource(ints = {16, 64, 128, 256, 512, 1024, 2048, 16_384})
    void transformsAgree(int size) {
        ComplexArray signal = TestSignal.gaussian(size, random);
        ComplexArray expected = signal.copy();
        ComplexArray actual = signal.copy();
        plain.fft(size).forward(expected);
        vector.fft(size).forward(actual);
        assertThat(actual.re).containsExactly(expected.re, within(1e-3f));
        assertThat(actual.im).containsExactly(expected.im, within(1e-3f));
        vector.fft(size).inverse(actual);
        assertThat(actual.im).containsExactly(signal.im, within(1e-5f));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 16, 37, 600})
    void algebraAgrees(int length) {
        ComplexArray a = TestSignal.gaussian(length, random);
        ComplexArray b = TestSignal.gaussian(length + 3, random);
        List<ComplexArray> results = Stream.of(plain.algebra(), vector.algebra())
                .map(algebra -> {
                    ComplexArray out = new ComplexArray(length);
                    algebra.multiply(a, b, out);
                    algebra.weigh(out, b.re, out);
                    algebra.addScaled(out, algebra.dot(a, b) / length, a, out);
                    algebra.addScaled(out, algebra.peak(b.im), a, out);
                    algebra.correlate(out, b, out);
                    algebra.power(out, out.re);
                    return out;
                })
                .toList();
        assertThat(results.get(1).re).containsExactly(results.get(0).re, within(1e-3f));
        assertThat(results.get(1).im).containsExactly(results.get(0).im, within(1e-3f));
    }

    /** The larger bound puts every sum near its limit. */
    @ParameterizedTest
    @CsvSource({"-20, 21, 1200000, 20000", "19, 21, 40000, 20000", "-20, 21, 900000, 100", "-20, 21, 100000, 3"})
    void walshSearchesAgreeExactly(int origin, int bound, int minPower, int draws) {
        short[] re = new short[4000];
        short[] im = new short[4000];
        for (int i = 0; i < re.length; i++) {
            re[i] = (short) random.nextInt(origin, bound);
            im[i] = (short) -random.nextInt(origin, bound);
        }
        int[] offsets = random.ints(Kernels.WalshSearch.ROWS, 0, 3900).toArray();

        BitSet columns = new BitSet();
        random.ints(draws, 0, Kernels.WalshSearch.ROWS).forEach(columns::set);

        List<Set<List<Integer>>> found = Stream.of(plain, vector)
                .map(kernels -> {
                    Set<List<Integer>> peaks = new HashSet<>();
                    kernels.walshSearch(columns)
                            .search(
                                    re,
                                    im,
                                    offsets,
                                    7,
                                    minPower,
                                    (at, column, power) -> peaks.add(List.of(at, column, power)));
                    return peaks;
                })
                .toList();

        assertThat(found.get(1)).hasSizeBetween(32, 3000).isEqualTo(found.get(0));
    }

    static Stream<Arguments> codes() {
        return Stream.of(
                Arguments.of(3, List.of(5, 7)),
                Arguments.of(7, List.of(0171, 0133)),
                Arguments.of(9, List.of(0557, 0663, 0711)),
                Arguments.of(10, List.of(01117, 01365, 01633, 01653, 01001, 01777)));
    }

    @ParameterizedTest
    @MethodSource("codes")
    void trellisSweepsAgreeExactly(int constraintLength, List<Integer> generators) {
        short[] soft = new short[41 * generators.size()];
        for (int i = 0; i < soft.length; i++) {
            soft[i] = (short) random.nextInt(-Trellis.SOFT_LIMIT, Trellis.SOFT_LIMIT + 1);
        }
        List<List<Object>> metrics = Stream.of(plain, vector)
                .map(kernels -> {
                    Trellis trellis = new Trellis(constraintLength, generators, 41, 54);
                    Kernels.TrellisSweep sweep = kernels.trellisSweep(trellis);
                    sweep.weighBranches(soft);
                    sweep.forward(41 + 2 * 54);
                    int[] margins = new int[soft.length];
                    sweep.backward(margins);
                    return List.<Object>of(trellis.metrics, margins);
                })
                .toList();
        assertThat(metrics.get(1)).usingRecursiveComparison().isEqualTo(metrics.get(0));
    }
}
