package org.otolith.console.report;

import java.util.Arrays;
import java.util.BitSet;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;

/** The power density of a baseband over time, in columns that can be merged as the recording grows. */
final class Spectrogram {
    /** A frame is 32 symbols, so a packet's edges stay sharp. */
    static final int FRAME_SAMPLES = 64;

    /** The middle bins, which hold the band at any roll-off up to a quarter. */
    static final int BINS = 41;

    /** A byte is the level in dB above this, in dBFS/Hz. */
    static final int FLOOR_DB = -255;

    private static final int HOP_SAMPLES = FRAME_SAMPLES / 2;

    private static final float[] HANN = hann();

    private final Fft fft;
    private final double rateHz;
    private final ComplexArray recent = new ComplexArray(FRAME_SAMPLES);
    private final ComplexArray frame = new ComplexArray(FRAME_SAMPLES);
    private float[] sums = new float[0];
    private BitSet marks = new BitSet();
    private int framesPerColumn = 2;
    private int filled = HOP_SAMPLES / 2;
    private long frames;

    Spectrogram(Fft fft, double rateHz) {
        this.fft = fft;
        this.rateHz = rateHz;
    }

    private static float[] hann() {
        float[] window = new float[FRAME_SAMPLES];

        for (int i = 0; i < FRAME_SAMPLES; i++) {
            window[i] = (float) Math.pow(Math.sin(Math.PI * (i + 0.5) / FRAME_SAMPLES), 2);
        }
        return window;
    }

    void add(ComplexArray samples) {
        for (int at = 0; at < samples.length(); ) {
            int count = Math.min(FRAME_SAMPLES - filled, samples.length() - at);
            System.arraycopy(samples.re, at, recent.re, filled, count);
            System.arraycopy(samples.im, at, recent.im, filled, count);
            at += count;
            filled += count;
            if (filled == FRAME_SAMPLES) {
                addFrame();
                recent.place(recent, -HOP_SAMPLES);
                filled -= HOP_SAMPLES;
            }
        }
    }

    private void addFrame() {
        for (int i = 0; i < FRAME_SAMPLES; i++) {
            frame.set(i, HANN[i] * recent.re[i], HANN[i] * recent.im[i]);
        }
        fft.forward(frame);
        int first = (int) (frames++ / framesPerColumn) * BINS;
        if (first + BINS > sums.length) {
            sums = Arrays.copyOf(sums, first + first / 4 + BINS);
        }
        for (int bin = 0; bin < BINS; bin++) {
            sums[first + bin] += frame.power(Math.floorMod(bin - BINS / 2, FRAME_SAMPLES));
        }
    }

    /** Marks a frequency, if the bins hold it. Times count from the first sample. */
    void mark(double fromS, double toS, double fromCarrierHz) {
        int bin = (int) Math.round(fromCarrierHz * FRAME_SAMPLES / rateHz) + BINS / 2;
        if (bin >= 0 && bin < BINS) {
            for (int column = (int) Math.max(0, fromS / columnS()); column * columnS() < toS; column++) {
                marks.set(column * BINS + bin);
            }
        }
    }

    /** A bit for each level, in their order and from each byte's lowest bit. It ends with the last mark. */
    byte[] marks() {
        return marks.toByteArray();
    }

    int columns() {
        return (int) ((frames + framesPerColumn - 1) / framesPerColumn);
    }

    double columnS() {
        return (double) framesPerColumn * HOP_SAMPLES / rateHz;
    }

    /** Merges the columns in pairs. */
    void coarsen() {
        int columns = columns();
        float[] merged = new float[(columns + 1) / 2 * BINS];
        for (int i = 0; i < columns * BINS; i++) {
            merged[i / BINS / 2 * BINS + i % BINS] += sums[i];
        }
        sums = merged;
        BitSet mergedMarks = new BitSet();
        marks.stream().forEach(i -> mergedMarks.set(i / BINS / 2 * BINS + i % BINS));
        marks = mergedMarks;
        framesPerColumn *= 2;
    }

    /** Column after column, each from the lowest frequency up. */
    byte[] levels() {
        // A passband RMS of A is a baseband power of 2A², and the squares of a Hann window have a mean of 3/8.
        double perFrame = 2 * rateHz * FRAME_SAMPLES * 3 / 8;
        byte[] levels = new byte[columns() * BINS];
        for (int i = 0; i < levels.length; i++) {
            long count = Math.min(framesPerColumn, frames - (long) (i / BINS) * framesPerColumn);
            double db = 10 * Math.log10(sums[i] / (double) count / perFrame);
            levels[i] = (byte) Math.round(Math.max(0, Math.min(255, db - FLOOR_DB)));
        }
        return levels;
    }
}
