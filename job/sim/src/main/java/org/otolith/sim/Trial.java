package org.otolith.sim;

import java.util.ArrayList;
import java.util.List;
import org.otolith.modem.Receiver;
import org.otolith.modem.stream.ReceivedPacket;

/** Runs a receiver over a scene, in the caller's thread. */
public final class Trial {
    private static final int BLOCK_SAMPLES = 48_000;

    private Trial() {}

    public static List<ReceivedPacket> receive(Scene scene, int hydrophone, Receiver receiver) {
        List<ReceivedPacket> packets = new ArrayList<>();
        Receiver.Hydrophone listening = receiver.listen(scene.sampleRateHz(), packets::add);
        HydrophoneSignal signal = scene.signal(hydrophone);
        while (signal.hasMore()) {
            listening.accept(signal.read(BLOCK_SAMPLES));
        }
        listening.finish();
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
        return Score.of(scene.truth(), decoded);
    }
}
