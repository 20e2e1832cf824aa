package org.otolith.modem.kernel;

import java.util.Arrays;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;

/**
 * Runs the first kernels that a receiver needs, so that the JIT compiles them while a command still reads its options.
 * The sizes are the default profile's, since the JIT shapes its loops to what it sees.
 */
public final class WarmUp {
    private static final int FFT_SIZE = 1024;
    private static final int FIR_TAPS = 361;
    private static final int FIR_STRIDE = 16;
    private static final double CARRIER_RADIANS_PER_SAMPLE = -2 * Math.PI / 6;
    /** Enough to pass the JIT's thresholds, as the launcher sets them. */
    private static final int CALLS = 60;

    private WarmUp() {}

    /** Returns at once. On one core there is nothing to gain, and it does nothing. */
    public static void start() {
        if (Runtime.getRuntime().availableProcessors() > 1) {
            Thread thread = new Thread(() -> run(Kernels.best()), "otolith-warm-up");
            thread.setDaemon(true);
            thread.start();
        }
    }

    static void run(Kernels kernels) {
        ComplexArray values = new ComplexArray(FFT_SIZE);
        Fft fft = kernels.fft(FFT_SIZE);
        for (int call = 0; call < CALLS; call++) {
            fft.forward(values);
        }
        float[] envelope = new float[FIR_TAPS];
        Arrays.fill(envelope, 1);
        kernels.fir(new BandPass(envelope, CARRIER_RADIANS_PER_SAMPLE, 0))
                .filter(
                        new float[FFT_SIZE * FIR_STRIDE + FIR_TAPS + Kernels.Fir.SLACK],
                        0,
                        FIR_STRIDE,
                        FFT_SIZE,
                        values);
    }
}
