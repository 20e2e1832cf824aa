package org.otolith.modem.dsp;

/** Counts another's transforms, as a measure of work that is the same on any machine. */
public final class CountingFft implements Fft {
    private final Fft fft;
    private int count;

    public CountingFft(Fft fft) {
        this.fft = fft;
    }

    @Override
    public void forward(ComplexArray x) {
        count++;
        fft.forward(x);
    }

    @Override
    public void inverse(ComplexArray x) {
        count++;
        fft.inverse(x);
    }

    /** The transforms since the last call. */
    public int takeCount() {
        int taken = count;
        count = 0;
        return taken;
    }
}
