package org.otolith.engine;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntSupplier;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.BlockDecoder;
import org.otolith.engine.record.Origin;
import org.otolith.engine.record.Packets;
import org.otolith.engine.record.RawRecord;
import org.otolith.engine.setting.ArraySet;
import org.otolith.modem.array.HydrophoneArray;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.Receiver;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.Transmitter;
import org.otolith.recording.SampleEncoding;
import org.otolith.schemas.Packet;
import org.otolith.schemas.RecordCodec;
import org.otolith.schemas.SampleBlock;
import org.otolith.sim.HydrophoneSignal;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scene;
import org.otolith.sim.channel.Range;
import org.otolith.sim.noise.Jammer;

/** Scenes as blocks, and the packets that the receiver alone makes of them. */
public final class Fixtures {
    public static final Instant START = Instant.parse("2026-03-01T12:00:00Z");

    private Fixtures() {}

    public static ReceiverSettings settings(ReceiverKind kind) {
        return ReceiverSettings.of(kind).withUsers(List.of(1, 2, 3)).withMaxSpeedMps(0.5);
    }

    public static Scene scene(int hydrophones, double seconds) {
        return new Scene(Scenario.randomAccess(3, 0.7).withHydrophones(hydrophones), seconds, 3);
    }

    public static List<Block> blocks(Scene scene, int hydrophone, int blockSamples) {
        Origin origin = new Origin("h" + hydrophone, "run", START, new Origin.Source("lake.wav", hydrophone, "run", 0));
        HydrophoneSignal signal = scene.signal(hydrophone);
        List<Block> blocks = new ArrayList<>();
        for (long first = 0; signal.hasMore(); first += blockSamples) {
            ByteBuffer samples = SampleEncoding.toInt16(signal.read(blockSamples));
            blocks.add(
                    new Block(origin, first, scene.sampleRateHz(), SampleEncoding.INT16, samples, !signal.hasMore()));
        }
        return blocks;
    }

    /** Every packet is too faint for any one hydrophone. */
    public static Scene faintScene(int hydrophones, double seconds, long seed) {
        return new Scene(
                Scenario.randomAccess(3, 0.25).withHydrophones(hydrophones).withSnrDb(new Range(-3, -2)),
                seconds,
                seed);
    }

    /** A hundred pilots a second of users 1 to 16, and among them two packets a second that are 10 dB louder. */
    public static List<Block> jammed(int seconds) {
        Profile profile = Profile.DEFAULT;
        float[] samples =
                new Jammer(profile, ReceiverSettings.of(ReceiverKind.JOINT).users(), 10).samples(192_000, seconds, 1);
        Transmitter transmitter = new Transmitter(profile, 192_000);
        RandomGenerator random = new SplittableRandom(1);
        for (int k = 0; k < 2 * seconds; k++) {
            float[] packet = transmitter.passband(1 + k % 16, Payload.random(random, profile.payloadBytes()));
            for (int i = 0; i < packet.length; i++) {
                samples[96_000 * k + 40_000 + i] += 3.2f * Jammer.PILOT_RMS * packet[i];
            }
        }
        Origin origin = new Origin("jammed", "run", START, null);
        Block whole = new Block(origin, 0, 192_000, SampleEncoding.INT16, SampleEncoding.toInt16(samples), true);
        return cut(List.of(whole), () -> 19_200);
    }

    public static ArraySet array(int hydrophones, Duration maxDelay) {
        List<String> names =
                IntStream.range(0, hydrophones).mapToObj(h -> "h" + h).toList();
        return new ArraySet(List.of(new HydrophoneArray("lake", names, maxDelay, HydrophoneArray.DEFAULT_PATIENCE)));
    }

    /** All hydrophones' blocks of 100 ms, in time order. */
    public static List<Block> sideBySide(Scene scene) {
        return IntStream.range(0, scene.scenario().hydrophones())
                .mapToObj(h -> blocks(scene, h, scene.sampleRateHz() / 10))
                .flatMap(List::stream)
                .sorted(Comparator.comparingLong(Block::firstSample))
                .toList();
    }

    /** One run's samples, cut into blocks again. */
    public static List<Block> cut(List<Block> run, IntSupplier blockSamples) {
        Block first = run.get(0);
        ByteBuffer all = ByteBuffer.allocate(
                run.stream().mapToInt(block -> block.samples().remaining()).sum());
        run.forEach(block -> all.put(block.samples().duplicate()));
        List<Block> blocks = new ArrayList<>();
        for (int at = 0; at < all.capacity(); ) {
            int bytes = Math.min(2 * blockSamples.getAsInt(), all.capacity() - at);
            blocks.add(new Block(
                    first.origin(),
                    first.firstSample() + at / 2,
                    first.sampleRateHz(),
                    first.encoding(),
                    all.slice(at, bytes),
                    at + bytes == all.capacity()));
            at += bytes;
        }
        return blocks;
    }

    public static Block moved(Block block, Origin origin, long bySamples, boolean last) {
        return new Block(
                origin, block.firstSample() + bySamples, block.sampleRateHz(), block.encoding(), block.samples(), last);
    }

    public static List<Block> moved(List<Block> blocks, Origin origin, long bySamples) {
        return blocks.stream()
                .map(block -> moved(block, origin, bySamples, block.last()))
                .toList();
    }

    public static List<Block> unfinished(List<Block> blocks) {
        return blocks.stream()
                .map(block -> moved(block, block.origin(), 0, false))
                .toList();
    }

    public static List<String> ids(List<Packet> packets) {
        return packets.stream().map(Packet::getId).sorted().toList();
    }

    public static RawRecord raw(SampleBlock record) {
        return RawRecord.of("samples", 0, 0, RecordCodec.SAMPLES.encode(record));
    }

    public static List<Packet> receiveDirectly(ReceiverSettings settings, List<Block> blocks) {
        List<Packet> packets = new ArrayList<>();
        Block first = blocks.get(0);
        Receiver.SampleStream hydrophone = new Receiver(settings)
                .listen(
                        first.sampleRateHz(),
                        packet -> packets.add(Packets.toRecord(first.origin(), packet, settings.profile())));
        blocks.forEach(block -> hydrophone.accept(new BlockDecoder().passband(block, 0)));
        hydrophone.finish();
        return packets;
    }
}
