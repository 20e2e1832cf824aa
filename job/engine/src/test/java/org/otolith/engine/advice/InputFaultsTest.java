package org.otolith.engine.advice;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.modem.Modem;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.waveform.Profile;
import org.otolith.recording.SampleEncoding;

class InputFaultsTest {
    private static final int RATE_HZ = 192_000;
    private static final double STEP = 0x1p-15;
    private static final Origin PIER = new Origin("pier", "run", null, null);

    private final RandomGenerator random = new SplittableRandom(1);
    private final InputFaults faults = new InputFaults(Profile.DEFAULT);
    private final List<String> log = new ArrayList<>();
    private long nextSample;

    private static float[] samples(double seconds, IntToDoubleFunction steps) {
        float[] samples = new float[(int) (seconds * RATE_HZ)];
        for (int i = 0; i < samples.length; i++) {
            samples[i] = (float) (STEP * steps.applyAsDouble(i));
        }
        return samples;
    }

    /** 2.7 s of noise. At each frequency it is as loud as white noise with the given RMS, in 16-bit steps. */
    private float[] noise(DoubleUnaryOperator stepsByHz) {
        int size = 1 << 19;
        ComplexArray bins = new ComplexArray(size);
        for (int k = 1; k < size / 2; k++) {
            double scale = STEP * Math.sqrt(2 * size) * stepsByHz.applyAsDouble((double) k * RATE_HZ / size);
            bins.re[k] = (float) (scale * random.nextGaussian());
            bins.im[k] = (float) (scale * random.nextGaussian());
        }
        Kernels.best().fft(size).inverse(bins);
        return bins.re;
    }

    private void send(float[] samples, SampleEncoding encoding, int blockSamples, boolean ends) {
        ByteBuffer bytes = SampleEncoding.toInt16(samples);
        if (encoding == SampleEncoding.FLOAT32) {
            bytes = ByteBuffer.allocate(4 * samples.length).order(ByteOrder.LITTLE_ENDIAN);
            bytes.asFloatBuffer().put(samples);
        }
        for (int at = 0; at < samples.length; at += blockSamples) {
            int count = Math.min(blockSamples, samples.length - at);
            ByteBuffer slice = bytes.slice(at * encoding.bytes(), count * encoding.bytes());
            Block block = new Block(PIER, nextSample, RATE_HZ, encoding, slice, ends && at + count == samples.length);
            faults.observe("pier", new Observation.Samples(block, 0)).ifPresent(log::add);
            nextSample += count;
        }
    }

    private void send(float[] samples) {
        send(samples, SampleEncoding.INT16, RATE_HZ / 10, false);
    }

    private void assertNamedOnce(String pattern) {
        assertThat(faults.summary()).singleElement().asString().containsPattern(pattern);
        assertThat(log).singleElement().asString().containsPattern(pattern);
        assertThat(faults.explainsNoPackets()).isTrue();
        assertThat(faults.hasNoSound("pier")).isTrue();
    }

    private void assertNothingNamed() {
        assertThat(faults.summary()).isEmpty();
        assertThat(log).isEmpty();
        assertThat(faults.counters().values()).allMatch(counter -> counter.getAsLong() == 0);
    }

    @ParameterizedTest
    @CsvSource({
        "0, 1, INT16, digital silence",
        "0, 1, FLOAT32, digital silence",
        "-700, 1, INT16, stuck at one value",
        "32767, 1, INT16, stuck at one value",
        "0, 2, INT16, only dither",
        "40, 3, INT16, only dither",
        "-1, 3, FLOAT32, only dither"
    })
    void aDeadChannelIsNamed(int lowest, int values, SampleEncoding encoding, String kind) {
        send(samples(0.5, i -> lowest + random.nextInt(values)), encoding, 19_200, true);
        assertNamedOnce("pier is dead for 0.5 of 0.5 s: its samples are .*" + kind);
    }

    @Test
    void aClickAtTheStartDoesNotHideADeadChannel() {
        send(samples(2, i -> i < 300 ? 3000 * random.nextGaussian() : 0), SampleEncoding.INT16, 19_200, true);
        assertNamedOnce("pier is dead for 1.9 of 2.0 s");
    }

    @Test
    void aChannelThatDiesIsLoggedEachTimeAndAShortMuteIsNot() {
        float[] alive = samples(1, i -> 20 * random.nextGaussian());
        List.of(alive, new float[3 * RATE_HZ], alive).forEach(this::send);
        assertNothingNamed();

        float[] dead = new float[12 * RATE_HZ];
        List.of(dead, alive, dead, alive).forEach(this::send);
        assertThat(log).hasSize(2);
        assertThat(faults.summary()).singleElement().asString().containsPattern("dead for 2[234].\\d of 31.0 s");
        assertThat(faults.counters().get("deadMillis").getAsLong()).isBetween(2000L, 4200L);
        assertThat(faults.hasNoSound("pier")).isFalse();
    }

    @ParameterizedTest
    @CsvSource({"INT16", "FLOAT32"})
    void noiselessPacketsWithLongSilencesAreNoFault(SampleEncoding encoding) {
        for (int user = 1; user <= 3; user++) {
            send(Modem.standard().transmit(user, new byte[] {(byte) user}, RATE_HZ), encoding, 19_200, false);
            send(new float[11 * RATE_HZ], encoding, 19_200, user == 3);
        }
        assertNothingNamed();
    }

    /** The last two sources are so quiet that their noise is only 9 dB over that of the rounding. */
    @ParameterizedTest
    @CsvSource({
        "16000, 50, INT16, [78]",
        "44100, 50, INT16, 2[12]",
        "48000, 50, INT16, 2[34]",
        "48000, 50, FLOAT32, 2[34]",
        "48000, 0.01, FLOAT32, 2[34]",
        "64000, 50, INT16, 3[12]",
        "44100, 0.8, INT16, 2[123]",
        "48000, 0.8, INT16, 2[345]"
    })
    void resampledInputIsNamed(int sourceHz, double steps, SampleEncoding encoding, String edgeKilohertz) {
        send(noise(hz -> hz < sourceHz / 2.0 ? steps * (1 + 2000 / (hz + 10)) : 0), encoding, 19_200, true);
        assertNamedOnce("pier has no sound above about " + edgeKilohertz + " kHz.*resampled");
        assertThat(faults.counters().get("emptyBandMillis").getAsLong()).isGreaterThan(1500);
    }

    @Test
    void theResultIsTheSameForAnyBlockSize() {
        float[] samples = noise(hz -> hz < 24_000 ? 50 : 0);
        send(samples, SampleEncoding.INT16, 37, true);
        InputFaultsTest whole = new InputFaultsTest();
        whole.send(samples, SampleEncoding.INT16, samples.length, true);
        assertThat(faults.summary()).hasSize(1).isEqualTo(whole.faults.summary());
    }

    @Test
    void healthyRecordersAreNoFault() {
        List<DoubleUnaryOperator> spectra = List.of(
                // Sea noise that sinks into the rounding, a ship, and a hydrophone with a resonance at 18 kHz.
                hz -> 0.4 + 10_000 / (hz + 10),
                hz -> 1 + 3000 / (1 + Math.pow(hz / 2000, 8)),
                hz -> 0.3 + 1 / Math.hypot(1 - Math.pow(hz / 18_000, 2), hz / 54_000),
                // Resampled from 96 kHz, which holds the band.
                hz -> hz < 45_000 ? 3 + 200_000 / (hz + 100) : 0);
        for (DoubleUnaryOperator spectrum : spectra) {
            InputFaultsTest own = new InputFaultsTest();
            own.send(noise(spectrum), SampleEncoding.INT16, 19_200, true);
            own.assertNothingNamed();
        }
    }

    @Test
    void aLoudSquareWaveIsNotDead() {
        send(samples(1, i -> i / 3 % 2 == 0 ? 9000 : -9000), SampleEncoding.INT16, 19_200, true);
        assertNothingNamed();
    }
}
