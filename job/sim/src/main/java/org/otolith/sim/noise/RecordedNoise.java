package org.otolith.sim.noise;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.otolith.modem.baseband.ComplexDemodulator;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.waveform.Profile;
import org.otolith.recording.AudioBlock;
import org.otolith.recording.AudioReader;
import org.otolith.recording.RecordingException;
import org.otolith.recording.format.Recordings;

/**
 * A recording's first channel as a scene's noise, repeated as often as needed. It is scaled by its floor in the band,
 * the median rather than the clicks, so that a scenario's SNRs keep their meaning.
 */
public final class RecordedNoise implements DoubleSupplier, Closeable {
    private static final int MEASURED_S = 10;
    private static final int BLOCK_FRAMES = 1 << 16;

    /** Baseband samples in each of the means whose median is the floor. */
    private static final int FLOOR_SAMPLES = 64;

    /** Noise is filtered out below this share of the carrier, or it would clip a 16-bit file. */
    private static final double CORNER = 1 / 16.0;

    private final Path file;
    private final double pole;
    private final double[] lowPassed = new double[2];
    private AudioReader reader;
    private double gain = 1;
    private float[] block = new float[0];
    private int next;

    private RecordedNoise(Path file, AudioReader reader, Profile profile) {
        this.file = file;
        this.reader = reader;
        pole = 1 - Math.exp(-2 * Math.PI * CORNER * profile.carrierHz() / sampleRateHz());
    }

    /** Takes where in the file to begin, from 0 to under 1, so that hydrophones can hear different noise. */
    public static RecordedNoise open(Path file, Profile profile, double place) throws IOException {
        RecordedNoise noise = new RecordedNoise(file, Recordings.openQuietly(file), profile);
        long frames = noise.reader.frames().orElse(0);
        try {
            int rateHz = noise.sampleRateHz();
            if (rateHz < profile.minSampleRateHz() || frames < rateHz) {
                throw new RecordingException(
                        file,
                        "cannot serve as noise; give a second or more at %s Hz or more."
                                .formatted(profile.minSampleRateHz()));
            }
            double floor = noise.floor(profile, frames);
            if (floor == 0) {
                throw new RecordingException(file, "is mostly silent in the band; give a recording of noise.");
            }
            noise.gain = 1 / Math.sqrt(floor);
            noise.seek((long) (place * frames));
            noise.next = noise.block.length;
            return noise;
        } catch (IOException | RuntimeException e) {
            noise.close();
            throw e;
        }
    }

    public int sampleRateHz() {
        return reader.format().sampleRateHz();
    }

    /** The variance of the white noise that has this recording's floor. */
    private double floor(Profile profile, long frames) {
        ComplexDemodulator demodulator = new ComplexDemodulator(profile, sampleRateHz(), Kernels.best());
        float[] samples = new float[(int) Math.min(frames, (long) MEASURED_S * sampleRateHz())];
        for (int i = 0; i < samples.length; i++) {
            samples[i] = (float) getAsDouble();
        }
        ComplexArray baseband =
                demodulator.demodulate(demodulator.start(0), samples).baseband();
        double[] means = IntStream.range(0, baseband.length() / FLOOR_SAMPLES)
                .mapToDouble(i -> baseband.meanPower(i * FLOOR_SAMPLES, (i + 1) * FLOOR_SAMPLES))
                .sorted()
                .toArray();
        return means[means.length / 2] * sampleRateHz() / (4.0 * profile.symbolRateHz());
    }

    @Override
    public double getAsDouble() {
        if (next == block.length) {
            readBlock();
        }
        double sample = block[next++];
        for (int stage = 0; stage < lowPassed.length; stage++) {
            lowPassed[stage] += pole * (sample - lowPassed[stage]);
            sample -= lowPassed[stage];
        }
        return gain * sample;
    }

    private void seek(long frame) throws IOException {
        reader.close();
        reader = Recordings.openQuietly(file);
        for (long left = frame; left > 0; left -= BLOCK_FRAMES) {
            reader.read((int) Math.min(left, BLOCK_FRAMES));
        }
    }

    private void readBlock() {
        try {
            Optional<AudioBlock> read = reader.read(BLOCK_FRAMES);
            if (read.isEmpty()) {
                seek(0);
                read = reader.read(BLOCK_FRAMES);
            }
            block = reader.format()
                    .encoding()
                    .decode(read.orElseThrow().channels().get(0));
            next = 0;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() throws IOException {
        reader.close();
    }
}
