package org.otolith.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import org.otolith.schemas.Packet;

/** Packets for tests to adjust. */
public final class PacketRecords {
    private PacketRecords() {}

    /** Its number is its offset in seconds and a part of its id and its payload. Three users take turns. */
    public static Packet of(String hydrophone, int number, String run, Instant time) {
        ByteBuffer payload = ByteBuffer.wrap((hydrophone + " #" + number + ".").getBytes(UTF_8));
        return new Packet(
                "id" + number,
                hydrophone,
                1 + number % 3,
                payload,
                time,
                run,
                (double) number,
                null,
                null,
                null,
                10f,
                -20f,
                0f,
                0f,
                1,
                false,
                List.of());
    }
}
