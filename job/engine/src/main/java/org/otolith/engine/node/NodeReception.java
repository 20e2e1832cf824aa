package org.otolith.engine.node;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.record.Packets;
import org.otolith.engine.time.Micros;
import org.otolith.engine.time.RunClock;
import org.otolith.modem.waveform.Payload;
import org.otolith.schemas.Packet;
import org.otolith.schemas.Transmission;

/**
 * A node's transmission as received at one hydrophone.
 *
 * @param time null if the samples have no time
 * @param offsetS the arrival, in seconds from the run's sample 0
 * @param alone whether the hydrophone decoded it by itself, rather than only with its array
 */
public record NodeReception(
        int user,
        Payload payload,
        String hydrophone,
        @Nullable Instant time,
        String run,
        double offsetS,
        float snrDb,
        boolean alone)
        implements NodeInput {
    public static NodeReception of(Packet packet) {
        return new NodeReception(
                packet.getUser(),
                Packets.payload(packet),
                packet.getHydrophone(),
                packet.getTime(),
                packet.getRun(),
                packet.getOffsetS(),
                packet.getSnrDb(),
                true);
    }

    /** The receptions that are not packets too. */
    public static List<NodeReception> of(Transmission sent) {
        return sent.getReceptions().stream()
                .filter(heard -> !heard.getDecodedAlone())
                .map(heard -> new NodeReception(
                        sent.getUser(),
                        Packets.payload(sent.getPayload()),
                        heard.getHydrophone(),
                        heard.getTime(),
                        sent.getRun(),
                        heard.getOffsetS(),
                        heard.getSnrDb(),
                        false))
                .toList();
    }

    /** The arrival, on its run's {@link RunClock}. */
    long micros() {
        return time == null ? new RunClock.Untimed(run).startMicros() + Math.round(1e6 * offsetS) : Micros.of(time);
    }
}
