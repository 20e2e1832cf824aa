package org.otolith.cli.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.otolith.cli.client.BasebandConverters;
import org.otolith.cli.client.BlockPublisher;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.modem.check.Require;
import org.otolith.modem.waveform.Profile;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.recording.SampleEncoding;
import org.otolith.schemas.Packet;
import org.otolith.schemas.RecordCodec;
import org.otolith.sim.Experiment;
import org.otolith.sim.noise.Jammer;

/** Makes blocks for any number of hydrophones. Each plays one of a few simulated recordings in a loop. */
public final class Workload {
    static final int BLOCKS_PER_S = 10;

    private static final int LOOPS = 8;
    private static final int LOOP_S = 24;

    /** A loop holds at least this many packets' lengths. */
    private static final int LOOP_PACKETS = 4;

    /** With the default profile that is 100 pilots a second. Far more hide each other, and cost less. */
    private static final double JAMMING_LOAD = 10;

    private final List<List<Block>> loops = new ArrayList<>();
    private final Profile profile;
    private final boolean baseband;
    private int sampleRateHz;

    /** What hydrophone 0 plays in place of the scenario, if anything. */
    private List<Block> neighbour = List.of();

    /** Simulates the recordings, so that making a block later costs next to nothing. */
    public Workload(Experiment experiment, Profile profile, boolean baseband) throws IOException {
        Require.that(
                !baseband || profile.basebandRateHz() % BLOCKS_PER_S == 0,
                "--baseband loops blocks of one length, which needs a symbol rate that is a multiple of 5 Hz.");
        this.profile = profile;
        this.baseband = baseband;
        for (int seed = 1; seed <= LOOPS; seed++) {
            try (Experiment.Simulation simulation = experiment.simulate(loopS() + 1, seed, profile)) {
                simulation.scene().require16Bits();
                sampleRateHz = simulation.scene().sampleRateHz();
                loops.add(loop(index -> simulation.signals().get(0).read(sampleRateHz / BLOCKS_PER_S)));
            }
        }
    }

    private Workload(Workload scenario, Jammer jammer) {
        loops.addAll(scenario.loops);
        profile = scenario.profile;
        baseband = scenario.baseband;
        sampleRateHz = scenario.sampleRateHz;
        float[] samples = jammer.samples(sampleRateHz, loopS() + 1, 1);
        int length = sampleRateHz / BLOCKS_PER_S;
        neighbour = loop(index -> Arrays.copyOfRange(samples, index * length, (index + 1) * length));
    }

    /** The same, but hydrophone 0 hears only noise, or a jammer that sends these users' pilots. */
    public Workload withNeighbour(boolean jammed, List<Integer> users) {
        return new Workload(this, new Jammer(profile, users, jammed ? JAMMING_LOAD : 0));
    }

    private int loopS() {
        return Math.max(LOOP_S, (int) (LOOP_PACKETS * profile.packetSeconds()));
    }

    /** Takes the samples of each block, which it asks for in order. */
    private List<Block> loop(IntFunction<float[]> blockSamples) {
        // The first baseband blocks are short by the filter's delay.
        int skipped = 1 + (int) (BLOCKS_PER_S * profile.pulse().taperedHalfSpanSymbols() / profile.symbolRateHz());
        BasebandConverters converter = new BasebandConverters(profile);
        List<Block> loop = new ArrayList<>();
        for (int i = 0; i < skipped + loopS() * BLOCKS_PER_S; i++) {
            float[] samples = blockSamples.apply(i);
            Block block = new Block(
                    origin(0, ""),
                    (long) i * samples.length,
                    sampleRateHz,
                    SampleEncoding.INT16,
                    SampleEncoding.toInt16(samples),
                    false);
            loop.add(baseband ? converter.convert(block) : block);
        }
        return loop.subList(skipped, loop.size());
    }

    Profile profile() {
        return profile;
    }

    /** Chooses a hydrophone's block for a step of the backlog. */
    interface Schedule {
        Block at(int hydrophone, int index) throws InterruptedException;
    }

    /** Sends {@code blocks} blocks of each hydrophone in turns, and returns once the broker has them all. */
    static void publish(KafkaAccess kafka, int hydrophones, int blocks, Schedule schedule) throws InterruptedException {
        try (BlockPublisher publisher = new BlockPublisher(kafka)) {
            for (int index = 0; index < blocks; index++) {
                for (int h = 0; h < hydrophones; h++) {
                    publisher.send(schedule.at(h, index));
                }
            }
            publisher.flush();
        }
    }

    /** Block number {@code index} of one hydrophone. */
    Block block(int hydrophone, int index) {
        return block(hydrophone, "bench", index);
    }

    Block block(int hydrophone, String run, int index) {
        List<Block> loop = hydrophone == 0 && !neighbour.isEmpty() ? neighbour : loops.get(hydrophone % LOOPS);
        Block played = loop.get((index + 37 * (hydrophone / LOOPS)) % loop.size());
        return new Block(
                origin(hydrophone, run),
                (long) index * played.count(),
                played.sampleRateHz(),
                played.encoding(),
                played.samples(),
                false,
                played.baseband());
    }

    public long bytesPerS() {
        return (long) BLOCKS_PER_S * RecordCodec.SAMPLES.encode(block(0, 0).toRecord()).length;
    }

    static int hydrophoneOf(Packet packet) {
        return Integer.parseInt(packet.getHydrophone());
    }

    private static Origin origin(int hydrophone, String run) {
        return new Origin(String.valueOf(hydrophone), run, null, null);
    }
}
