package org.otolith.pipeline.stage;

import java.security.MessageDigest;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.otolith.modem.array.ArrayState;
import org.otolith.modem.array.Combiner;
import org.otolith.modem.array.Piece;
import org.otolith.modem.array.Reception;
import org.otolith.modem.joint.ArrayDecoder;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.receive.DecodedPacket;
import org.otolith.modem.receive.ReceiverSettings;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.waveform.Profile;
import org.otolith.pipeline.record.Ids;
import org.otolith.pipeline.record.Origin;
import org.otolith.pipeline.record.Packets;
import org.otolith.pipeline.record.Timeline;
import org.otolith.schemas.Packet;
import org.otolith.schemas.ReceptionInfo;
import org.otolith.schemas.Transmission;

/** Follows the last pass. It drives each array's {@link Combiner}, and makes the records of its transmissions. */
public final class ArrayStage {
    private static final int ID_BYTES = 16;

    private final ArraySet arrays;
    private final Profile profile;
    private final Map<String, Combiner<Timeline>> combiners = new HashMap<>();

    /** Where the stage's work goes. */
    public interface Output {
        void transmission(Transmission transmission);

        /** What came after its array had gone on without it. */
        default void late(double seconds, int packets) {}
    }

    public ArrayStage(ReceiverSettings settings, ArraySet arrays) {
        this.arrays = arrays;
        profile = settings.profile();
        ArrayDecoder decoder = new ArrayDecoder(settings, Kernels.best());
        arrays.all().forEach(array -> combiners.put(array.name(), new Combiner<>(array, profile, decoder)));
    }

    public void announce(ArrayState<Timeline> state, Entry entry, Output out) {
        String array = arrays.keyOf(entry.hydrophone());
        combinerOf(array).announce(state, entry.hydrophone(), entry.span(), records(array, out));
    }

    public void accept(ArrayState<Timeline> state, Tagged<BasebandChunk> residual, Output out) {
        Tag tag = residual.tag();
        Origin origin = tag.timeline().at((double) residual.value().start() / profile.basebandRateHz());
        String array = arrays.keyOf(residual.hydrophone());
        combinerOf(array)
                .accept(
                        state,
                        new Piece<>(
                                residual.hydrophone(),
                                tag.run(),
                                Entry.epochMicros(origin),
                                tag.key().flush(),
                                residual.value(),
                                tag.timeline()),
                        records(array, out));
    }

    /** Does nothing for an array that a restore has removed. */
    public void flush(ArrayState<Timeline> state, String array, boolean passesAreEmpty, Output out) {
        if (combiners.containsKey(array)) {
            combinerOf(array).flush(state, passesAreEmpty, records(array, out));
        }
    }

    private Combiner<Timeline> combinerOf(String array) {
        return Objects.requireNonNull(combiners.get(array));
    }

    private Combiner.Output<Timeline> records(String array, Output out) {
        return new Combiner.Output<>() {
            @Override
            public void transmission(List<Reception<Timeline>> receptions) {
                out.transmission(toRecord(array, receptions));
            }

            @Override
            public void late(double seconds, int packets) {
                out.late(seconds, packets);
            }
        };
    }

    private Transmission toRecord(String array, List<Reception<Timeline>> receptions) {
        Packet first = packet(receptions.get(0));
        MessageDigest digest = Ids.digest();
        Ids.add(digest, array);
        Ids.add(digest, first.getId());
        List<ReceptionInfo> heard = receptions.stream()
                .map(reception -> {
                    Packet packet = packet(reception);
                    return new ReceptionInfo(
                            packet.getHydrophone(),
                            packet.getChannel(),
                            packet.getTime(),
                            packet.getOffsetS(),
                            packet.getSnrDb(),
                            packet.getSpeedMps(),
                            reception.alone());
                })
                .toList();
        return new Transmission(
                Ids.finish(digest, ID_BYTES),
                array,
                first.getUser(),
                first.getPayload(),
                first.getTime(),
                first.getRun(),
                first.getOffsetS(),
                first.getFile(),
                first.getFileOffsetS(),
                heard);
    }

    private Packet packet(Reception<Timeline> reception) {
        DecodedPacket packet = reception.packet();
        return Packets.toRecord(
                reception.label().at(packet.measurements().offsetS()),
                new ReceivedPacket(
                        packet.user(),
                        packet.payload(),
                        packet.measurements(),
                        packet.sample(),
                        0,
                        packet.rescued(),
                        List.of()),
                profile);
    }
}
