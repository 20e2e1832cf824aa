package org.otolith.sim.score;

import java.util.ArrayList;
import java.util.List;
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.stream.Receiver;
import org.otolith.sim.HydrophoneSignal;
import org.otolith.sim.Scene;

/** Runs a receiver over a scene, in the caller's thread. */
public final class Trial {
    static final int BLOCK_SAMPLES = 48_000;

    private Trial() {}

    public static List<ReceivedPacket> receive(Scene scene, int hydrophone, Receiver receiver) {
        return receive(scene.signal(hydrophone), scene.sampleRateHz(), List.of(receiver))
                .get(0);
    }

    /** What each of several receivers makes of one signal, which is made only once. */
    public static List<List<ReceivedPacket>> receive(
            HydrophoneSignal signal, int sampleRateHz, List<Receiver> receivers) {
        List<List<ReceivedPacket>> packets = new ArrayList<>();
        List<Receiver.SampleStream> listening = new ArrayList<>();
        for (Receiver receiver : receivers) {
            List<ReceivedPacket> own = new ArrayList<>();
            packets.add(own);
            listening.add(receiver.listen(sampleRateHz, own::add));
        }
        while (signal.hasMore()) {
            float[] samples = signal.read(BLOCK_SAMPLES);
            listening.forEach(hydrophone -> hydrophone.accept(samples));
        }
        listening.forEach(Receiver.SampleStream::finish);
        return packets;
    }

    /** The score over all the scene's hydrophones. */
    public static Score score(Scene scene, Receiver receiver) {
        List<Score.Decoded> decoded = new ArrayList<>();
        for (int hydrophone = 0; hydrophone < scene.scenario().hydrophones(); hydrophone++) {
            for (ReceivedPacket packet : receive(scene, hydrophone, receiver)) {
                decoded.add(Score.Decoded.of(hydrophone, packet));
            }
        }
        return Score.of(scene.truth(), decoded, scene.scenario().longestEchoS());
    }
}
