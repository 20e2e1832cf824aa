package org.otolith.sim.score;

import java.util.ArrayList;
import java.util.List;
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.stream.Receiver;
import org.otolith.sim.HydrophoneSignal;

/** Runs receivers on a simulated signal, in the caller's thread. */
public final class Trial {
    static final int BLOCK_SAMPLES = 48_000;

    private Trial() {}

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
}
