package org.otolith.sim.score;

import java.util.List;
import java.util.stream.Stream;
import org.otolith.modem.array.Reception;
import org.otolith.sim.HydrophoneSignal;
import org.otolith.sim.Scene;
import org.otolith.sim.channel.Arrival;

/** The result of decoding a scene as one array. The truth has each transmission's arrival at the first hydrophone. */
public record ArrayTrial(List<Arrival> truth, List<List<Reception<Integer>>> transmissions, double longestEchoS) {

    public static ArrayTrial of(Scene scene, List<HydrophoneSignal> signals, ArrayReceiver receiver) {

        return new ArrayTrial(
                scene.truth().stream()
                        .filter(arrival -> arrival.hydrophone() == 0)
                        .toList(),
                receiver.receive(signals, scene.sampleRateHz()),
                scene.scenario().longestEchoS());
    }

    public Score together() {
        return score(transmissions.stream());
    }

    /** As if the hydrophones had only pooled the packets that each decoded alone. */
    public Score anyOne() {
        return score(
                transmissions.stream().filter(receptions -> receptions.stream().anyMatch(Reception::alone)));
    }

    private Score score(Stream<List<Reception<Integer>>> counted) {
        return Score.of(
                truth,
                counted.map(receptions -> receptions.get(0).packet())
                        .map(first -> new Score.Decoded(
                                0,
                                first.user(),
                                first.payload(),
                                first.measurements().offsetS()))
                        .toList(),
                longestEchoS);
    }
}
