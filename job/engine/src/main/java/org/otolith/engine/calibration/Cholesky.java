package org.otolith.engine.calibration;

import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.CholeskyDecomposition;

/** Factors a symmetric matrix whose sums have been rounded. */
public final class Cholesky {
    /** Rounding may take this share off the diagonal, where the weights differ by many powers of ten. */
    private static final double ROUNDING_SHARE = 1e-13;

    private Cholesky() {}

    /** It reads the upper triangle, and changes the array. */
    public static CholeskyDecomposition of(double[][] symmetric) {
        for (int i = 0; i < symmetric.length; i++) {
            symmetric[i][i] *= 1 + ROUNDING_SHARE;
            for (int j = 0; j < i; j++) {
                symmetric[i][j] = symmetric[j][i];
            }
        }
        return new CholeskyDecomposition(new Array2DRowRealMatrix(symmetric, false), 0, 0);
    }
}
