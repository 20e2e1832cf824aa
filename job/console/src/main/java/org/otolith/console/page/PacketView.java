package org.otolith.console.page;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.record.Packets;
import org.otolith.schemas.Packet;
import org.otolith.schemas.Transmission;

/**
 * A packet at one hydrophone, as the pages show it. A failed packet has no payload, and often no SNR.
 *
 * @param timeS its arrival in seconds since 1970, if the samples carry a time
 * @param offsetS its arrival in seconds from the run's sample 0
 */
public record PacketView(
        String hydrophone,
        int user,
        Outcome fate,
        @Nullable Double timeS,
        double offsetS,
        @Nullable String payload,
        @Nullable Double snrDb,
        double speedMps) {
    /** What it took to decode a packet. */
    public enum Outcome {
        DECODED,
        /** By cancelling other packets. */
        RESCUED,
        /** With the other hydrophones of an array. */
        ARRAY,
        FAILED
    }

    public static PacketView of(Packet packet) {
        return new PacketView(
                packet.getHydrophone().intern(),
                packet.getUser(),
                packet.getRescued() ? Outcome.RESCUED : Outcome.DECODED,
                PageJson.seconds(packet.getTime()),
                PageJson.round(packet.getOffsetS(), 4),
                Packets.payload(packet).hex(),
                PageJson.round(packet.getSnrDb(), 1),
                PageJson.round(packet.getSpeedMps(), 2));
    }

    /** The receptions that the packets topic lacks, since only the array decoded them. */
    public static List<PacketView> of(Transmission transmission) {
        String payload = Packets.payload(transmission.getPayload()).hex();
        return transmission.getReceptions().stream()
                .filter(reception -> !reception.getDecodedAlone())
                .map(reception -> new PacketView(
                        reception.getHydrophone().intern(),
                        transmission.getUser(),
                        Outcome.ARRAY,
                        PageJson.seconds(reception.getTime()),
                        PageJson.round(reception.getOffsetS(), 4),
                        payload,
                        PageJson.round(reception.getSnrDb(), 1),
                        PageJson.round(reception.getSpeedMps(), 2)))
                .toList();
    }
}
