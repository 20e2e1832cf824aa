package org.otolith.sim;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.random.RandomGenerator;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.sim.channel.Propagation;
import org.otolith.sim.channel.Range;

/** One hydrophone's recording of a scene, made as it is read. The samples do not depend on the sizes asked for. */
public final class HydrophoneSignal {
    /** A click peaks this far above a packet at an SNR of 0 dB. */
    private static final Range CLICK_DB = new Range(15, 30);

    private static final double CLICK_WIDTH_S = 1.5e-4;

    private final Scene scene;
    private final Propagation propagation;
    private final Deque<Scene.LinkedArrival> coming;
    private final List<Burst> sounding = new ArrayList<>();
    private final DoubleSupplier noise;
    private final RandomGenerator random;
    private final float noiseRms;
    private double nextClickS;
    private long position;

    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Burst(long start, float[] samples, float gain) {}

    /** Takes noise with the in-band density of white noise of variance 1. */
    HydrophoneSignal(Scene scene, List<Scene.LinkedArrival> heard, DoubleSupplier noise, RandomGenerator random) {
        this.scene = scene;
        this.noise = noise;
        this.random = random;
        propagation = new Propagation(scene.profile(), scene.sampleRateHz(), scene.band());
        coming = new ArrayDeque<>(heard);
        noiseRms = (float) scene.gain().noiseRms();
        nextClickS = random.nextExponential() / scene.scenario().noise().clicksPerS();
    }

    public boolean hasMore() {
        return position < scene.samples();
    }

    /** The next samples, with full scale at 1; fewer than asked at the end. */
    public float[] read(int maxSamples) {
        float[] samples = new float[(int) Math.min(maxSamples, scene.samples() - position)];
        long end = position + samples.length;
        startBursts(end);
        for (int i = 0; i < samples.length; i++) {
            samples[i] = noiseRms * (float) noise.getAsDouble();
        }
        for (Burst burst : sounding) {
            int offset = (int) (position - burst.start);
            int to = Math.min(samples.length, burst.samples.length - offset);
            for (int i = Math.max(0, -offset); i < to; i++) {
                samples[i] += burst.gain * burst.samples[offset + i];
            }
        }
        sounding.removeIf(burst -> burst.start + burst.samples.length <= end);
        position = end;
        return samples;
    }

    /** In order of their starts, so that they are summed in one order. */
    private void startBursts(long end) {
        while (true) {
            long click = (long) (nextClickS * scene.sampleRateHz());
            boolean packetFirst = !coming.isEmpty()
                    && propagation.firstSample(coming.element().arrival()) <= click;
            long start = packetFirst ? propagation.firstSample(coming.element().arrival()) : click;
            if (start >= end) {
                return;
            }
            if (packetFirst) {
                Scene.LinkedArrival heard = coming.remove();
                double levelDb =
                        heard.arrival().snrDb() + scene.scenario().noise().levelDb();
                sounding.add(new Burst(
                        start, heard.link().carry(heard.arrival(), heard.node(), propagation), amplitude(levelDb)));
            } else {
                sounding.add(new Burst(click, click(), amplitude(CLICK_DB.draw(random))));
                nextClickS +=
                        random.nextExponential() / scene.scenario().noise().clicksPerS();
            }
        }
    }

    /** Another sonar's ping: a short burst in or near the band. */
    private float[] click() {
        int half = (int) (3.5 * CLICK_WIDTH_S * scene.sampleRateHz());
        ComplexArray click = new ComplexArray(2 * half + 1);
        for (int i = 0; i < click.length(); i++) {
            click.set(i, Math.exp(-Math.pow((i - half) / (CLICK_WIDTH_S * scene.sampleRateHz()), 2)), 0);
        }
        double hz = scene.profile().carrierHz() + scene.profile().symbolRateHz() * random.nextDouble(-1, 1);
        click.rotate(2 * Math.PI * hz / scene.sampleRateHz(), random.nextDouble(click.length()));
        return click.re;
    }

    /** The RMS of a packet that has this SNR at a noise of 0 dB. */
    private float amplitude(double levelDb) {
        return (float)
                (scene.gain().unitRms() * RecorderGain.rmsOverNoise(levelDb, scene.profile(), scene.sampleRateHz()));
    }
}
