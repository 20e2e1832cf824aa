package org.otolith.modem.baseband;

import org.otolith.modem.dsp.ComplexArray;

/** A sliding window of the baseband signal, by absolute index. It reads as zero outside the window. */
public final class Baseband {
    private ComplexArray store;
    private long storeStart;
    private long start;
    private long end;

    /** Takes over {@code samples} as the window that begins at {@code start}. */
    public Baseband(long start, ComplexArray samples) {
        store = samples;
        storeStart = start;
        this.start = start;
        end = start + samples.length();
    }

    public long start() {
        return start;
    }

    public long end() {
        return end;
    }

    public void append(ComplexArray samples) {
        int held = (int) (end - start);
        if (end - storeStart + samples.length() > store.length()) {
            // Room for a quarter more keeps the moves rare and the memory close to what is held.
            int needed = held + samples.length();
            boolean fits = store.length() >= needed + needed / 8 && store.length() <= 4 * needed;
            ComplexArray target = fits ? store : new ComplexArray(needed + needed / 4);
            System.arraycopy(store.re, (int) (start - storeStart), target.re, 0, held);
            System.arraycopy(store.im, (int) (start - storeStart), target.im, 0, held);
            store = target;
            storeStart = start;
        }
        store.place(samples, (int) (end - storeStart));
        end += samples.length();
    }

    /** A copy of the whole window. */
    public ComplexArray held() {
        return slice(start, (int) (end - start));
    }

    public ComplexArray slice(long from, int count) {
        ComplexArray slice = new ComplexArray(count);
        read(from, slice);
        return slice;
    }

    /** Fills {@code out} with the samples from {@code from} on. */
    public void read(long from, ComplexArray out) {
        long first = Math.max(from, start);
        int count = (int) Math.max(0, Math.min(from + out.length(), end) - first);
        if (count < out.length()) {
            out.clear();
        }
        if (count > 0) {
            System.arraycopy(store.re, (int) (first - storeStart), out.re, (int) (first - from), count);
            System.arraycopy(store.im, (int) (first - storeStart), out.im, (int) (first - from), count);
        }
    }

    /** Replaces samples that lie within the window. */
    public void write(long from, ComplexArray samples) {
        store.place(samples, Math.toIntExact(from - storeStart));
    }

    /** The paper's signal IC. What falls outside the window is dropped. */
    public void subtract(long from, ComplexArray copy) {
        store.add(copy, Math.toIntExact(from - storeStart), -1);
    }

    /** Undoes {@link #subtract}. */
    public void add(long from, ComplexArray copy) {
        store.add(copy, Math.toIntExact(from - storeStart), 1);
    }

    /** Drops all, and goes on from another sample. */
    public void restartAt(long sample) {
        storeStart = sample;
        start = sample;
        end = sample;
    }

    public void discardBefore(long sample) {
        start = Math.max(start, Math.min(sample, end));
    }
}
