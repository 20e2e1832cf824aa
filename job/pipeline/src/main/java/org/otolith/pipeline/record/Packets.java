package org.otolith.pipeline.record;

import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import org.otolith.modem.receive.Measurements;
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.waveform.Payload;
import org.otolith.schemas.MalformedRecordException;
import org.otolith.schemas.Packet;
import org.otolith.schemas.RecordCodec;

/** Makes the record of a received packet, for the job and for {@code decode} alike. */
public final class Packets {
    private static final int ID_BYTES = 16;

    private Packets() {}

    public static Packet toRecord(Origin origin, ReceivedPacket packet) {
        Measurements measured = packet.measurements();
        return new Packet(
                id(origin, packet),
                origin.hydrophone(),
                packet.user(),
                ByteBuffer.wrap(packet.payload().bytes()),
                origin.timeAt(measured.offsetS()),
                origin.run(),
                measured.offsetS(),
                origin.file(),
                origin.channel(),
                measured.snrDb(),
                measured.levelDbfs(),
                measured.speedMps(),
                measured.delaySpreadS(),
                packet.pass(),
                packet.rescued(),
                packet.overlappingUsers());
    }

    /** Reads a record of a packets topic that only Otolith writes to. */
    public static Packet read(RawRecord record) {
        try {
            return RecordCodec.PACKETS.decode(record.value().array());
        } catch (MalformedRecordException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static Payload payload(Packet record) {
        byte[] bytes = new byte[record.getPayload().remaining()];
        record.getPayload().duplicate().get(bytes);
        return Payload.of(bytes);
    }

    /** From what was sent and roughly when; never from a measurement or the pass. */
    private static String id(Origin origin, ReceivedPacket packet) {
        MessageDigest digest = Ids.digest();
        Ids.add(digest, origin.hydrophone());
        Ids.add(digest, origin.run());
        digest.update(ByteBuffer.allocate(12)
                .putInt(packet.user())
                .putLong(packet.slot())
                .flip());
        digest.update(packet.payload().bytes());
        return Ids.finish(digest, ID_BYTES);
    }
}
