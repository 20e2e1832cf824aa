package org.otolith.engine.record;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import org.otolith.modem.segment.Measurements;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.schemas.Packet;

/** Converts a packet that the modem has decoded into the record for the packets topic. */
public final class Packets {
    private static final int ID_BYTES = 16;

    private Packets() {}

    public static Packet toRecord(Origin origin, ReceivedPacket packet, Profile profile) {
        Measurements measured = packet.measurements();
        Origin.Source source = origin.source();
        return new Packet(
                id(origin, packet, profile),
                origin.hydrophone(),
                packet.user(),
                ByteBuffer.wrap(packet.payload().bytes()),
                origin.timeAt(measured.offsetS()),
                origin.run(),
                measured.offsetS(),
                source == null ? null : source.file(),
                source == null ? null : source.channel(),
                source == null ? null : measured.offsetS() - source.startS(),
                measured.snrDb(),
                measured.levelDbfs(),
                measured.speedMps(),
                measured.delaySpreadS(),
                packet.pass(),
                packet.rescued(),
                packet.overlappingUsers());
    }

    public static Payload payload(Packet record) {
        return payload(record.getPayload());
    }

    public static Payload payload(ByteBuffer field) {
        byte[] bytes = new byte[field.remaining()];
        field.duplicate().get(bytes);
        return Payload.of(bytes);
    }

    /** From what was sent and roughly when; never from a measurement or the pass. */
    private static String id(Origin origin, ReceivedPacket packet, Profile profile) {
        Origin.Source source = origin.source();
        long firstSample = source == null ? 0 : Math.round(source.startS() * profile.basebandRateHz());
        long slot = Math.floorDiv(
                packet.detectedSample() - firstSample, Geometry.of(profile).samePacketSamples());
        MessageDigest digest = Ids.digest();
        Ids.add(digest, origin.hydrophone());
        Ids.add(digest, source == null ? origin.run() : source.id());
        digest.update(
                ByteBuffer.allocate(12).putInt(packet.user()).putLong(slot).flip());
        digest.update(packet.payload().bytes());
        return Ids.finish(digest, ID_BYTES);
    }
}
