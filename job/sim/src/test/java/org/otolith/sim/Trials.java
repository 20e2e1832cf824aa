package org.otolith.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.stream.Receiver;
import org.otolith.sim.score.Score;
import org.otolith.sim.score.Trial;

/** Runs receivers over a whole scene. */
final class Trials {
    private Trials() {}

    static List<ReceivedPacket> receive(Scene scene, int hydrophone, Receiver receiver) {
        return Trial.receive(scene.signal(hydrophone), scene.sampleRateHz(), List.of(receiver))
                .get(0);
    }

    /** The score over all the scene's hydrophones. */
    static Score score(Scene scene, Receiver receiver) {
        List<Score.Decoded> decoded = new ArrayList<>();
        for (int hydrophone = 0; hydrophone < scene.scenario().hydrophones(); hydrophone++) {
            for (ReceivedPacket packet : receive(scene, hydrophone, receiver)) {
                decoded.add(Score.Decoded.of(hydrophone, packet));
            }
        }
        return Score.of(scene.truth(), decoded, scene.scenario().longestEchoS());
    }

    /** Each receiver's score on a scene of one hydrophone, which is simulated only once. */
    static List<Score> scores(Scene scene, Receiver... receivers) {
        assertThat(scene.scenario().hydrophones()).isOne();
        return Trial.receive(scene.signal(0), scene.sampleRateHz(), List.of(receivers)).stream()
                .map(packets -> packets.stream()
                        .map(packet -> Score.Decoded.of(0, packet))
                        .toList())
                .map(decoded ->
                        Score.of(scene.truth(), decoded, scene.scenario().longestEchoS()))
                .toList();
    }
}
