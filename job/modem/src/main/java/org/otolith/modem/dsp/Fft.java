package org.otolith.modem.dsp;

/** In-place transforms of one size. Not thread-safe. */
public interface Fft {
    /** The smallest power of two that is at least {@code samples}. */
    static int sizeFor(int samples) {
        return Integer.highestOneBit(2 * samples - 1);
    }

    void forward(ComplexArray x);

    /** The inverse, divided by the size, so that it undoes {@link #forward}. */
    void inverse(ComplexArray x);
}
