package org.otolith.engine.array;

import java.security.MessageDigest;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import org.otolith.engine.advice.Advisor;
import org.otolith.engine.advice.Observation;
import org.otolith.engine.node.NodeReception;
import org.otolith.engine.pass.Tag;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.record.Ids;
import org.otolith.engine.record.Origin;
import org.otolith.engine.record.Packets;
import org.otolith.engine.record.Timeline;
import org.otolith.engine.setting.ArraySet;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.engine.time.JobClock;
import org.otolith.modem.array.ArrayCombiner;
import org.otolith.modem.array.ArrayState;
import org.otolith.modem.array.LeftOut;
import org.otolith.modem.array.Reception;
import org.otolith.modem.array.ResidualChunk;
import org.otolith.modem.joint.JointDecoder;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.waveform.Profile;
import org.otolith.schemas.Packet;
import org.otolith.schemas.ReceptionInfo;
import org.otolith.schemas.Transmission;

/**
 * The stage after the last pass. It gives the residual of each hydrophone of an array to that array's
 * {@link ArrayCombiner}, and turns the results into transmission records.
 */
public final class ArrayStage {
    private static final int ID_BYTES = 16;

    /** For the front end's idle flush to get through the passes. */
    private static final long FLUSH_TRANSIT_MILLIS = 1000;

    private final long afterFlushMillis;

    private final long forgetMillis;
    private final ArraySet arrays;
    private final Profile profile;
    private final Map<String, ArrayCombiner<Timeline>> combiners = new HashMap<>();

    /** Receives the stage's results. */
    public interface Output {
        void transmission(Transmission transmission);

        /** Each of a transmission's receptions that is not a packet too. */
        default void reception(NodeReception reception) {}

        /** What came after its array had gone on without it. */
        default void late(double seconds, int packets) {}

        /** For {@link Advisor#ofArrays}. */
        default void observe(String hydrophone, Observation observation) {}
    }

    public ArrayStage(ReceiverSettings settings, StreamSettings stream) {
        arrays = stream.arrays();
        forgetMillis = stream.forgetAfter().toMillis();
        afterFlushMillis = stream.idleFlush().toMillis() + FLUSH_TRANSIT_MILLIS;
        profile = settings.profile();
        JointDecoder decoder = new JointDecoder(settings, Kernels.best());
        arrays.all().forEach(array -> combiners.put(array.name(), new ArrayCombiner<>(array, settings, decoder)));
    }

    public void announce(ArrayState<Timeline> state, BlockNotice notice, Output out) {
        String array = arrays.keyOf(notice.hydrophone());
        combinerOf(array).announce(state, notice.hydrophone(), notice.range(), records(array, out));
    }

    public void accept(ArrayState<Timeline> state, Tagged<BasebandChunk> residual, Output out) {
        Tag tag = residual.tag();
        Origin origin = tag.timeline().at((double) residual.value().start() / profile.basebandRateHz());
        String array = arrays.keyOf(residual.hydrophone());
        combinerOf(array)
                .accept(
                        state,
                        new ResidualChunk<>(
                                residual.hydrophone(),
                                tag.section(),
                                origin.clock().startMicros(),
                                tag.key().flush(),
                                residual.value(),
                                tag.timeline()),
                        records(array, out));
    }

    /** Records the time of an array's latest input, and returns when to call {@link #onTime}. */
    public long heard(ArrayState<Timeline> state, String array, long nowMillis) {
        state.heardMillis = nowMillis;
        return nowMillis + quietMillis(array);
    }

    /** If no input comes for this long by the job's clock, the array stops waiting for its hydrophones. */
    private long quietMillis(String array) {
        return arrays.all().stream()
                .filter(known -> known.name().equals(array))
                .mapToLong(known -> Math.max(known.patience().toMillis(), afterFlushMillis))
                .findAny()
                .orElse(0);
    }

    /**
     * Flushes the array if it has had no input for long enough, and later drops its state.
     *
     * @return when to call again; empty if the state is to be dropped
     */
    public OptionalLong onTime(ArrayState<Timeline> state, String array, JobClock clock, Output out) {
        long quietMillis = quietMillis(array);
        if (!clock.hasBeenSilent(state.heardMillis, quietMillis)) {
            return OptionalLong.of(clock.nextLookMillis(state.heardMillis, quietMillis));
        }
        boolean forgets = clock.hasBeenSilent(state.heardMillis, forgetMillis);
        flush(state, array, forgets, out);
        return forgets ? OptionalLong.empty() : OptionalLong.of(clock.nextLookMillis(state.heardMillis, forgetMillis));
    }

    /** Decodes all that is left, at the end of the input. */
    public void finish(ArrayState<Timeline> state, String array, Output out) {
        flush(state, array, true, out);
    }

    /** Does nothing for an array that a restore has removed. */
    private void flush(ArrayState<Timeline> state, String array, boolean passesAreEmpty, Output out) {
        if (combiners.containsKey(array)) {
            combinerOf(array).flush(state, passesAreEmpty, records(array, out));
        }
    }

    private ArrayCombiner<Timeline> combinerOf(String array) {
        return Objects.requireNonNull(combiners.get(array));
    }

    private ArrayCombiner.Output<Timeline> records(String array, Output out) {
        return new ArrayCombiner.Output<>() {
            @Override
            public void transmission(List<Reception<Timeline>> receptions) {
                out.transmission(toRecord(array, receptions));
                for (Reception<Timeline> heard : receptions) {
                    if (!heard.alone()) {
                        out.reception(NodeReception.of(
                                        packet(heard),
                                        heard.packet().measurements().firstPath())
                                .inArrayOnly());
                    }
                }
            }

            @Override
            public void late(double seconds, int packets) {
                out.late(seconds, packets);
            }

            @Override
            public void overRation(String hydrophone) {
                out.observe(hydrophone, new Observation.OverRation());
            }

            @Override
            public void leftOut(LeftOut leftOut) {
                out.observe(leftOut.hydrophone(), new Observation.ArrayMember(array, leftOut));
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
