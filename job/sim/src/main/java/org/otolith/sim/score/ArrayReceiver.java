package org.otolith.sim.score;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Consumer;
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
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.stream.Receiver;

/** Drives an array whose hydrophones start together and share a sample rate, in the caller's thread. */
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

    /**
     * Starts to listen.
     *
     * @param listener gets each transmission's receptions in time order, labelled with their hydrophones' indices
     */
    public Listening listen(HydrophoneArray array, int sampleRateHz, Consumer<List<Reception<Integer>>> listener) {
        return new Listening(array, sampleRateHz, new ArrayCombiner.Output<>() {
            @Override
            public void transmission(List<Reception<Integer>> receptions) {
                listener.accept(receptions);
            }

            @Override
            public void wrongFrames(int count) {
                wrongFramesTogether += count;
            }
        });
    }

    /** See {@link Receiver#wrongFrames}. */
    public long wrongFramesAlone() {
        return receiver.wrongFrames();
    }

    /** The same count for the array's own decoding. */
    public long wrongFramesTogether() {
        return wrongFramesTogether;
    }

    /** One array's streams of samples. */
    public final class Listening {
        private final ArrayState<Integer> state = new ArrayState<>();
        private final List<Receiver.SampleStream> hydrophones = new ArrayList<>();
        private final List<String> names;
        private final ArrayCombiner<Integer> combiner;
        private final int sampleRateHz;
        private final ArrayCombiner.Output<Integer> out;
        private long samples;

        private Listening(HydrophoneArray array, int sampleRateHz, ArrayCombiner.Output<Integer> out) {
            this.sampleRateHz = sampleRateHz;
            this.out = out;
            names = array.hydrophones();
            combiner = new ArrayCombiner<>(array, settings, decoder);
            for (String name : names) {
                int index = hydrophones.size();
                hydrophones.add(receiver.listen(
                        sampleRateHz,
                        residual(chunk -> combiner.accept(
                                state, new ResidualChunk<>(name, 0, 0, OptionalLong.empty(), chunk, index), out))));
            }
        }

        /** Takes the next samples of each hydrophone, all of one length. */
        public void accept(List<float[]> blocks) {
            samples += blocks.get(0).length;
            names.forEach(
                    name -> combiner.announce(state, name, new TimeRange(0, samples * 1_000_000 / sampleRateHz), out));
            for (int i = 0; i < hydrophones.size(); i++) {
                hydrophones.get(i).accept(blocks.get(i));
            }
        }

        public void finish() {
            hydrophones.forEach(Receiver.SampleStream::finish);
        }
    }

    private static PassListener residual(Consumer<BasebandChunk> use) {
        return new PassListener() {
            @Override
            public void packet(ReceivedPacket packet) {}

            @Override
            public boolean wantsResidual() {
                return true;
            }

            @Override
            public void residual(BasebandChunk chunk) {
                use.accept(chunk);
            }
        };
    }
}
