package org.otolith.sim.score;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.otolith.modem.array.ArrayCombiner;
import org.otolith.modem.array.ArrayState;
import org.otolith.modem.array.HydrophoneArray;
import org.otolith.modem.array.Reception;
import org.otolith.modem.array.ResidualChunk;
import org.otolith.modem.array.TimeRange;
import org.otolith.modem.joint.JointDecoder;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.modem.stream.PassListener;
import org.otolith.modem.stream.Receiver;
import org.otolith.sim.HydrophoneSignal;

/** Runs an array receiver in the caller's thread. The hydrophones start together and have one sample rate. */
public final class ArrayReceiver {
    private final Receiver receiver;
    private final JointDecoder decoder;
    private final ReceiverSettings settings;
    private long wrongFramesTogether;

    public ArrayReceiver(ReceiverSettings settings) {
        receiver = new Receiver(settings);
        decoder = new JointDecoder(settings, Kernels.best());
        this.settings = settings;
    }

    /** Each transmission's receptions in time order, labelled with the indices of their hydrophones. */
    List<List<Reception<Integer>>> receive(List<HydrophoneSignal> signals, int sampleRateHz) {
        List<List<Reception<Integer>>> transmissions = new ArrayList<>();
        ArrayCombiner.Output<Integer> out = new ArrayCombiner.Output<>() {
            @Override
            public void transmission(List<Reception<Integer>> receptions) {
                transmissions.add(receptions);
            }

            @Override
            public void wrongFrames(int count) {
                wrongFramesTogether += count;
            }
        };
        List<String> names =
                IntStream.range(0, signals.size()).mapToObj(String::valueOf).toList();
        ArrayCombiner<Integer> combiner = new ArrayCombiner<>(HydrophoneArray.of("array", names), settings, decoder);
        ArrayState<Integer> state = new ArrayState<>();
        List<Receiver.SampleStream> streams = new ArrayList<>();
        for (String name : names) {
            int index = streams.size();
            Consumer<BasebandChunk> combine = chunk ->
                    combiner.accept(state, new ResidualChunk<>(name, 0, 0, OptionalLong.empty(), chunk, index), out);
            streams.add(receiver.listen(sampleRateHz, PassListener.ofResidual(combine)));
        }
        for (long samples = 0; signals.get(0).hasMore(); ) {
            List<float[]> blocks = signals.stream()
                    .map(signal -> signal.read(Trial.BLOCK_SAMPLES))
                    .toList();
            samples += blocks.get(0).length;
            TimeRange heard = new TimeRange(0, samples * 1_000_000 / sampleRateHz);
            names.forEach(name -> combiner.announce(state, name, heard, out));
            for (int i = 0; i < streams.size(); i++) {
                streams.get(i).accept(blocks.get(i));
            }
        }
        streams.forEach(Receiver.SampleStream::finish);
        return transmissions;
    }

    /** See {@link Receiver#wrongFrames}. */
    public long wrongFramesAlone() {
        return receiver.wrongFrames();
    }

    /** The same count for the array's own decoding. */
    public long wrongFramesTogether() {
        return wrongFramesTogether;
    }
}
