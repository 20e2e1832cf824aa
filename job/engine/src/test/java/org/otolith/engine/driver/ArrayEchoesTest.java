package org.otolith.engine.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.otolith.engine.Fixtures;
import org.otolith.engine.Seeds;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.engine.record.Packets;
import org.otolith.modem.array.HydrophoneArray;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.Transmitter;
import org.otolith.recording.SampleEncoding;

/** Two hydrophones beside a wall, whose echo is as strong as the packet and lies beyond the packet's own span. */
@Execution(ExecutionMode.CONCURRENT)
class ArrayEchoesTest {
    private static final int RATE_HZ = 96_000;
    private static final int BLOCK_SAMPLES = RATE_HZ / 10;
    private static final int SAMPLES = 8 * RATE_HZ;
    private static final float RMS = 0.01f;
    private static final List<Payload> SENT = IntStream.range(0, 10)
            .mapToObj(seed -> Payload.random(new SplittableRandom(seed), Profile.DEFAULT.payloadBytes()))
            .toList();

    /** Noise in which each arrival has this SNR, and every packet at each of some lags. */
    private static float[] samples(double snrDb, long seed, double... lagsS) {
        Random noise = new Random(seed);
        double sigma = RMS * Math.sqrt(RATE_HZ / (2.0 * Profile.DEFAULT.symbolRateHz() * Math.pow(10, snrDb / 10)));
        float[] samples = new float[SAMPLES];
        IntStream.range(0, SAMPLES).forEach(i -> samples[i] = (float) (sigma * noise.nextGaussian()));
        Transmitter transmitter = new Transmitter(Profile.DEFAULT, RATE_HZ);
        for (int k = 0; k < SENT.size(); k++) {
            float[] packet = transmitter.analytic(1, SENT.get(k), 0).re;
            for (double lagS : lagsS) {
                int at = (int) ((0.3 + 0.7 * k + lagS) * RATE_HZ);
                IntStream.range(0, packet.length).forEach(i -> samples[at + i] += RMS * packet[i]);
            }
        }
        return samples;
    }

    private static List<Payload> received(Duration maxEcho, float[]... hydrophones) {
        return received(Fixtures.settings(ReceiverKind.JOINT).withMaxEcho(maxEcho), hydrophones);
    }

    private static List<Payload> received(ReceiverSettings settings, float[]... hydrophones) {
        List<Payload> received = new ArrayList<>();
        BlockReceiver receiver = new BlockReceiver(
                settings,
                packet -> {},
                status -> {},
                Fixtures.array(hydrophones.length, HydrophoneArray.DEFAULT_MAX_DELAY),
                transmission -> received.add(Packets.payload(transmission.getPayload())),
                new Workers(1),
                null);
        for (int at = 0; at < SAMPLES; at += BLOCK_SAMPLES) {
            for (int h = 0; h < hydrophones.length; h++) {
                receiver.accept(new Block(
                        new Origin("h" + h, "run", Fixtures.START, null),
                        at,
                        RATE_HZ,
                        SampleEncoding.INT16,
                        SampleEncoding.toInt16(Arrays.copyOfRange(hydrophones[h], at, at + BLOCK_SAMPLES)),
                        at + BLOCK_SAMPLES == SAMPLES));
            }
        }
        receiver.finish();
        return received;
    }

    @ParameterizedTest
    @Seeds({10, 20, 30})
    void aPacketThatNeedsBothItsEchoAndASecondHydrophoneDecodes(long seed) {
        Duration maxEcho = Duration.ofMillis(99);
        float[] first = samples(-5.2, seed, 0, 0.06);

        assertThat(received(maxEcho, first, samples(-5.2, seed + 1, 0.01, 0.073)))
                .isSubsetOf(SENT)
                .doesNotHaveDuplicates()
                .hasSizeGreaterThanOrEqualTo(9);

        assertThat(received(maxEcho, first, samples(-5.2, seed + 1)))
                .as("at one hydrophone")
                .hasSizeLessThan(5);
        assertThat(received(maxEcho, samples(-5.2, seed, 0), samples(-5.2, seed + 1, 0.01)))
                .as("with no echo")
                .hasSizeLessThan(6);
    }

    @Test
    void anEchoThatIsAllOneHydrophoneHearsMakesNoSecondTransmission() {
        assertThat(received(Duration.ofMillis(400), samples(10, 1, 0), samples(10, 2, 0.25)))
                .isEqualTo(SENT);
    }

    @ParameterizedTest
    @Seeds({10, 20, 30})
    void copiesPoolInAnArrayAndEachIsATransmission(long seed) {
        ReceiverSettings plain = Fixtures.settings(ReceiverKind.JOINT);
        float[][] hydrophones = {samples(-4.6, seed, 0, 0.2, 0.4), samples(-4.6, seed + 1, 0.01, 0.21, 0.41)};

        List<Payload> pooled = received(plain.withCopiesWithin(Map.of(1, Duration.ofMillis(500))), hydrophones);

        assertThat(pooled)
                .isSubsetOf(SENT)
                .hasSizeGreaterThan(received(plain, hydrophones).size() + 5)
                .containsAll(SENT);
        assertThat(SENT).allMatch(payload -> Collections.frequency(pooled, payload) <= 3);
    }
}
