package org.otolith.modem.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.modem.TestSignal;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.JTransformsFft;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.UserCode;

class ChannelEstimationTest {
    private final SparseChannelEstimator estimator =
            new SparseChannelEstimator(Geometry.of(Profile.DEFAULT), Kernels.best());
    private final SparseChannelEstimator.Reference sent = estimator.reference(
            new UserCode(Profile.DEFAULT, 1).symbols(TestSignal.payload(1)).slice(-150, 1024));

    @ParameterizedTest
    @CsvSource({"1, 1", "7, 1e-6", "30, 1", "30, 1e6"})
    void dcdAgreesWithCholesky(int size, float scale) {
        SplittableRandom random = new SplittableRandom(size);
        int[] delays = random.ints(0, 300).distinct().limit(size).toArray();
        ComplexArray target = TestSignal.gaussian(size, random);
        target.scale(scale);
        ComplexArray[] gram = new ComplexArray[size];
        RealMatrix real = new Array2DRowRealMatrix(2 * size, 2 * size);
        RealVector right = new ArrayRealVector(2 * size);
        for (int q = 0; q < size; q++) {
            gram[q] = new ComplexArray(size);
            right.setEntry(q, target.re[q]);
            right.setEntry(size + q, target.im[q]);
            for (int p = 0; p < size; p++) {
                int lag = Math.abs(delays[p] - delays[q]);
                gram[q].set(
                        p,
                        sent.autocorrelation().re[lag],
                        Math.signum(delays[p] - delays[q]) * sent.autocorrelation().im[lag]);
                real.setEntry(p, q, gram[q].re[p]);
                real.setEntry(size + p, size + q, gram[q].re[p]);
                real.setEntry(size + p, q, gram[q].im[p]);
                real.setEntry(p, size + q, -gram[q].im[p]);
            }
        }
        RealVector expected = new CholeskyDecomposition(real).getSolver().solve(right);
        ComplexArray actual = DcdSolver.solve(gram, target);
        double tolerance = 3e-4 * expected.getLInfNorm();
        for (int q = 0; q < size; q++) {
            assertThat((double) actual.re[q]).isCloseTo(expected.getEntry(q), within(tolerance));
            assertThat((double) actual.im[q]).isCloseTo(expected.getEntry(size + q), within(tolerance));
        }
    }

    private ComplexArray estimateOf(ComplexArray taps) {
        ComplexArray received = taps.copy();
        new JTransformsFft(1024).forward(received);
        received.setProduct(received, sent.spectrum());
        return estimator.estimate(received, sent);
    }

    @Test
    void pathsBeforeAndAfterTheStrongestAreFound() {
        ComplexArray taps = new ComplexArray(1024);
        taps.set(0, 1, 0.5);
        taps.set(17, -0.4, 0.3);
        taps.set(150, 0, 0.25);
        taps.set(1024 - 90, 0.3, -0.3);
        ComplexArray estimate = estimateOf(taps);
        assertThat(estimate.re).containsExactly(taps.re, within(1e-3f));
        assertThat(estimate.im).containsExactly(taps.im, within(1e-3f));
    }

    @Test
    void aDenseChannelGetsThirtyPathsAndSilenceNone() {
        ComplexArray dense =
                estimateOf(TestSignal.gaussian(100, new SplittableRandom(1)).slice(0, 1024));
        assertThat(IntStream.range(0, 1024).filter(i -> dense.power(i) > 0)).hasSize(30);
        assertThat(estimateOf(new ComplexArray(1024)).meanPower(0, 1024)).isZero();
    }
}
