package org.otolith.engine.node;

import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.record.Packets;
import org.otolith.engine.site.FirstArrival;
import org.otolith.engine.time.Micros;
import org.otolith.engine.time.RunClock;
import org.otolith.modem.segment.FirstPath;
import org.otolith.modem.waveform.Payload;
import org.otolith.schemas.Packet;

/**
 * A node's transmission as received at one hydrophone.
 *
 * @param time null if the samples have no time
 * @param offsetS the arrival by the strongest path, in seconds from the run's sample 0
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
        boolean alone,
        FirstPath firstPath)
        implements NodeInput {
    public static NodeReception of(Packet packet, FirstPath firstPath) {
        return new NodeReception(
                packet.getUser(),
                Packets.payload(packet),
                packet.getHydrophone(),
                packet.getTime(),
                packet.getRun(),
                packet.getOffsetS(),
                packet.getSnrDb(),
                true,
                firstPath);
    }

    /** For a reception that only its array decoded. */
    public NodeReception inArrayOnly() {
        return new NodeReception(user, payload, hydrophone, time, run, offsetS, snrDb, false, firstPath);
    }

    /** Empty if the samples have no time. */
    Optional<FirstArrival> firstArrival() {
        return Optional.ofNullable(time)
                .map(strongest -> new FirstArrival(
                        hydrophone,
                        Micros.of(strongest) - Math.round(1e6 * firstPath.leadS()),
                        run,
                        offsetS - firstPath.leadS(),
                        firstPath.uncertaintyS()));
    }

    /** The arrival, on its run's {@link RunClock}. */
    long micros() {
        return time == null ? new RunClock.Untimed(run).startMicros() + Math.round(1e6 * offsetS) : Micros.of(time);
    }
}
