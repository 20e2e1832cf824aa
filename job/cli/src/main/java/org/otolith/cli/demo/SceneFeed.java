package org.otolith.cli.demo;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.otolith.engine.feed.RealTimePacer;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.recording.SampleEncoding;
import org.otolith.sim.HydrophoneSignal;
import org.otolith.sim.Scene;

/** Gives a simulated scene's signals as blocks of 16-bit samples. */
public final class SceneFeed {
    private final Scene scene;
    private final int blockSamples;
    private final List<Origin> origins;
    private final List<HydrophoneSignal> signals;
    private long nextSample;

    /** Takes an origin for each of the scene's hydrophones. */
    public SceneFeed(Scene scene, List<Origin> origins, Duration blockLength) {
        this.scene = scene;
        this.origins = origins;
        blockSamples = (int) (blockLength.toMillis() * scene.sampleRateHz() / 1000);
        signals = IntStream.range(0, origins.size()).mapToObj(scene::signal).toList();
    }

    /** How many blocks all hydrophones give together. */
    long blockCount() {
        return origins.size() * ((scene.samples() + blockSamples - 1) / blockSamples);
    }

    /** Reads the next blocks, and waits until live hydrophones would have recorded them. */
    List<Block> read(RealTimePacer pacer) throws InterruptedException {
        List<Block> blocks = read();
        pacer.await((double) Math.min(nextSample, scene.samples()) / scene.sampleRateHz());
        return blocks;
    }

    /** The next block of each hydrophone; none after the last. */
    public List<Block> read() {
        List<Block> blocks = new ArrayList<>();
        for (int h = 0; h < signals.size() && signals.get(h).hasMore(); h++) {
            ByteBuffer samples = SampleEncoding.toInt16(signals.get(h).read(blockSamples));
            blocks.add(new Block(
                    origins.get(h),
                    nextSample,
                    scene.sampleRateHz(),
                    SampleEncoding.INT16,
                    samples,
                    !signals.get(h).hasMore()));
        }
        nextSample += blockSamples;
        return blocks;
    }
}
