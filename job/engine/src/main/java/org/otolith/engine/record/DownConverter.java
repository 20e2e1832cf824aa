package org.otolith.engine.record;

import java.util.Arrays;
import org.otolith.modem.baseband.ClipCounter;
import org.otolith.modem.baseband.ComplexDemodulator;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.waveform.Profile;
import org.otolith.recording.SampleEncoding;

/** Converts one run's passband blocks to baseband before they are published, which saves about 7/8 of the bytes. */
public final class DownConverter {
    private final Profile profile;
    private final ComplexDemodulator demodulator;
    private final ClipCounter clipCounter = new ClipCounter(Kernels.best().algebra());
    private final BlockDecoder decoder = new BlockDecoder();
    private ComplexDemodulator.State state;

    /** Takes a run from its sample 0. Runs of one rate may share a demodulator. */
    public DownConverter(Profile profile, ComplexDemodulator demodulator) {
        this.profile = profile;
        this.demodulator = demodulator;
        state = demodulator.start(0);
    }

    /** Takes the run's next block, which may follow a gap. */
    public Block convert(Block block) {
        if (block.firstSample() != state.nextInput()) {
            state = demodulator.start(block.firstSample());
        }
        long first = state.nextOutput();
        float[] samples = decoder.passband(block, 0);
        float clippedShare = (float) clipCounter.count(samples) / Math.max(1, samples.length);
        int padding = block.last() ? demodulator.flushSamples() : 0;
        ComplexDemodulator.Step step = demodulator.demodulate(state, Arrays.copyOf(samples, block.count() + padding));
        state = step.state();
        ComplexArray baseband = step.baseband();
        float peak = 0;
        for (int i = 0; i < baseband.length(); i++) {
            peak = Math.max(peak, Math.max(Math.abs(baseband.re[i]), Math.abs(baseband.im[i])));
        }
        // Each block has its own scale, so 16 bits keep 84 dB under its peak at any level.
        float scale = Math.scalb(1f, Math.max(-100, Math.getExponent(peak)) + 1);
        float[] pairs = new float[2 * baseband.length()];
        for (int i = 0; i < baseband.length(); i++) {
            pairs[2 * i] = baseband.re[i] / scale;
            pairs[2 * i + 1] = baseband.im[i] / scale;
        }
        return new Block(
                block.origin(),
                first,
                profile.basebandRateHz(),
                SampleEncoding.INT16,
                SampleEncoding.toInt16(pairs),
                block.last(),
                new Block.Scaling(profile.carrierHz(), scale, clippedShare));
    }
}
