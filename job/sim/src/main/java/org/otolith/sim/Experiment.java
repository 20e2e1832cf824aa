package org.otolith.sim;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.otolith.modem.waveform.Profile;
import org.otolith.sim.noise.RecordedNoise;

/** A named scenario. If it has a noise file, that recording replaces the white noise and sets the sample rate. */
public record Experiment(String name, Scenario scenario, Optional<Path> noiseFile) {
    public static Experiment builtIn(String name) {
        return new Experiment(name, Objects.requireNonNull(Scenarios.BY_NAME.get(name), name), Optional.empty());
    }

    public Experiment with(Scenario other) {
        return new Experiment(name, other, noiseFile);
    }

    /** Draws a scene, and opens its hydrophones' signals. */
    public Simulation simulate(double seconds, long seed, Profile profile) throws IOException {
        return simulate(seconds, seed, profile, Scene.sampleRateFor(profile));
    }

    /** The same at a chosen sample rate, unless the noise's file sets it. */
    public Simulation simulate(double seconds, long seed, Profile profile, int whiteNoiseRateHz) throws IOException {
        return simulate(seconds, seed, profile, whiteNoiseRateHz, UnaryOperator.identity());
    }

    /** The same, with a change to the scene that was drawn. */
    public Simulation simulate(
            double seconds, long seed, Profile profile, int whiteNoiseRateHz, UnaryOperator<Scene> change)
            throws IOException {
        List<RecordedNoise> noises = new ArrayList<>();
        double firstPlace = new SplittableRandom(seed).nextDouble();
        for (int h = 0; noiseFile.isPresent() && h < scenario.hydrophones(); h++) {
            noises.add(RecordedNoise.open(
                    noiseFile.get(), profile, (firstPlace + (double) h / scenario.hydrophones()) % 1));
        }
        int rateHz = noises.isEmpty() ? whiteNoiseRateHz : noises.get(0).sampleRateHz();
        Scene scene = change.apply(new Scene(scenario, seconds, seed, profile, rateHz));
        List<HydrophoneSignal> signals = IntStream.range(0, scenario.hydrophones())
                .mapToObj(h -> noises.isEmpty() ? scene.signal(h) : scene.signal(h, noises.get(h)))
                .toList();
        return new Simulation(scene, signals, noises);
    }

    /** A scene, the signal of each of its hydrophones, and the open noise files that those signals read. */
    public record Simulation(Scene scene, List<HydrophoneSignal> signals, List<RecordedNoise> noises)
            implements Closeable {
        @Override
        public void close() throws IOException {
            for (RecordedNoise noise : noises) {
                noise.close();
            }
        }
    }
}
