package org.otolith.modem.dsp;

import org.jtransforms.fft.FloatFFT_1D;
import org.jtransforms.utils.CommonUtils;

/** Transforms by JTransforms: for all that is not hot, and the oracle for the vector one. */
public final class JTransformsFft implements Fft {
    static {
        // Callers bring their own parallelism; a hidden thread pool would only fight it.
        CommonUtils.setThreadsBeginN_1D_FFT_2Threads(Long.MAX_VALUE);
        CommonUtils.setThreadsBeginN_1D_FFT_4Threads(Long.MAX_VALUE);
    }

    private final FloatFFT_1D transform;
    private final float[] interleaved;

    public JTransformsFft(int size) {
        transform = new FloatFFT_1D(size);
        interleaved = new float[2 * size];
    }

    @Override
    public void forward(ComplexArray x) {
        load(x);
        transform.complexForward(interleaved);
        store(x, 1);
    }

    @Override
    public void inverse(ComplexArray x) {
        load(x);
        transform.complexInverse(interleaved, false);
        store(x, 1f / x.length());
    }

    private void load(ComplexArray x) {
        for (int i = 0; i < x.length(); i++) {
            interleaved[2 * i] = x.re[i];
            interleaved[2 * i + 1] = x.im[i];
        }
    }

    private void store(ComplexArray x, float gain) {
        for (int i = 0; i < x.length(); i++) {
            x.re[i] = gain * interleaved[2 * i];
            x.im[i] = gain * interleaved[2 * i + 1];
        }
    }
}
