package org.otolith.modem;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntSupplier;
import java.util.random.RandomGenerator;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.baseband.ComplexDemodulator;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.stream.Receiver;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.Transmitter;

/** A passband recording that a test builds by hand. */
public final class TestSignal {
    private final Profile profile;
    private final int rateHz;
    private final Transmitter transmitter;
    private final float[] samples;

    public TestSignal(Profile profile, int rateHz, double seconds) {
        this.profile = profile;
        this.rateHz = rateHz;
        transmitter = new Transmitter(profile, rateHz);
        samples = new float[(int) (seconds * rateHz)];
    }

    public TestSignal(double seconds) {
        this(Profile.DEFAULT, 192_000, seconds);
    }

    public static Payload payload(long seed) {
        return Payload.random(new SplittableRandom(seed), Profile.DEFAULT.payloadBytes());
    }

    public static ComplexArray gaussian(int length, RandomGenerator random) {
        ComplexArray noise = new ComplexArray(length);
        for (int i = 0; i < length; i++) {
            noise.set(i, random.nextGaussian(), random.nextGaussian());
        }
        return noise;
    }

    /** The power of the difference against that of the expected signal, over the middle half. */
    public static double errorDb(ComplexArray actual, ComplexArray expected) {
        ComplexArray error = actual.copy();
        error.add(expected, 0, -1);
        int quarter = actual.length() / 4;
        return 10 * Math.log10(error.meanPower(quarter, 3 * quarter) / expected.meanPower(quarter, 3 * quarter));
    }

    public TestSignal packet(int user, Payload payload, double atS, double rms) {
        return packet(user, payload, atS, rms, 0);
    }

    public TestSignal packet(int user, Payload payload, double atS, double rms, double speedMps) {
        float[] packet = transmitter.analytic(user, payload, speedMps).re;
        int first = (int) Math.round(atS * rateHz) - transmitter.leadSamples();
        for (int i = 0; i < Math.min(packet.length, samples.length - first); i++) {
            samples[first + i] += (float) rms * packet[i];
        }
        return this;
    }

    /** Adds white noise in which a packet with an RMS of 1 has this Es/N0. */
    public TestSignal noise(double snrDb, long seed) {
        RandomGenerator random = new SplittableRandom(seed);
        double sigma = Math.sqrt(rateHz / (2.0 * profile.symbolRateHz() * Math.pow(10, snrDb / 10)));
        for (int i = 0; i < samples.length; i++) {
            samples[i] += (float) (sigma * random.nextGaussian());
        }
        return this;
    }

    /** Adds a tone between two times, with its frequency given by the time. */
    public TestSignal tone(double rms, double fromS, double toS, DoubleUnaryOperator hz) {
        double phase = 0;
        for (int i = (int) (fromS * rateHz); i < Math.min(samples.length, toS * rateHz); i++) {
            phase += 2 * Math.PI * hz.applyAsDouble((double) i / rateHz) / rateHz;
            samples[i] += (float) (Math.sqrt(2) * rms * Math.cos(phase));
        }
        return this;
    }

    public float[] samples() {
        return samples;
    }

    public Baseband baseband() {
        ComplexDemodulator demodulator = new ComplexDemodulator(profile, rateHz, Kernels.best());
        return new Baseband(
                0, demodulator.demodulate(demodulator.start(0), samples).baseband());
    }

    /** The span of a packet that arrives at this time. */
    public ComplexArray span(double atS) {
        Geometry geometry = Geometry.of(profile);
        return baseband().slice(geometry.spanStart(Math.round(atS * profile.basebandRateHz())), geometry.spanSamples());
    }

    public List<ReceivedPacket> receive(ReceiverSettings settings) {
        return receive(new Receiver(settings.withProfile(profile)), () -> 50_000);
    }

    public List<ReceivedPacket> receive(Receiver receiver, IntSupplier blockSamples) {
        List<ReceivedPacket> packets = new ArrayList<>();
        Receiver.SampleStream hydrophone = receiver.listen(rateHz, packets::add);
        int at = 0;
        while (at < samples.length) {
            int end = Math.min(samples.length, at + blockSamples.getAsInt());
            hydrophone.accept(Arrays.copyOfRange(samples, at, end));
            at = end;
        }
        hydrophone.finish();
        packets.sort(Comparator.comparingDouble(packet -> packet.measurements().offsetS()));
        return packets;
    }
}
