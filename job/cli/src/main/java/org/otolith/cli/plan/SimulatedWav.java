package org.otolith.cli.plan;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.DoubleConsumer;
import org.otolith.recording.format.WavWriter;
import org.otolith.sim.HydrophoneSignal;
import org.otolith.sim.Scene;

/** Writes a scene's signals as the channels of one WAV file. */
public final class SimulatedWav {
    private static final int BLOCK_SAMPLES = 1 << 16;

    private SimulatedWav() {}

    /** Returns how many samples were clipped. Tells {@code progress} the share that is written. */
    public static long write(Scene scene, List<HydrophoneSignal> signals, Path file, DoubleConsumer progress)
            throws IOException {
        long clipped = 0;
        double written = 0;
        try (WavWriter wav = new WavWriter(file, scene.sampleRateHz(), signals.size())) {
            while (signals.get(0).hasMore()) {
                List<float[]> channels = signals.stream()
                        .map(signal -> signal.read(BLOCK_SAMPLES))
                        .toList();
                for (float[] channel : channels) {
                    for (float sample : channel) {
                        clipped += Math.abs(sample) > 1 ? 1 : 0;
                    }
                }
                wav.write(channels);
                written += channels.get(0).length;
                progress.accept(written / scene.samples());
            }
        }
        return clipped;
    }
}
