package org.otolith.modem.joint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.modem.TestSignal;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.modem.stream.PassListener;
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.stream.Receiver;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;

class CopiesTest {
    private static final ReceiverSettings PLAIN =
            ReceiverSettings.of(ReceiverKind.JOINT).withUsers(List.of(1, 2)).withMaxSpeedMps(0.5);
    private static final ReceiverSettings COPIES = PLAIN.withCopiesWithin(Map.of(1, Duration.ofMillis(1500)));
    private static final Payload PAYLOAD = TestSignal.payload(1);
    private static final int RATE_HZ = 96_000;

    private record Heard(int user, Payload payload, long millis) {
        static Heard of(ReceivedPacket packet) {
            return new Heard(
                    packet.user(),
                    packet.payload(),
                    Math.round(1000 * packet.measurements().offsetS()));
        }
    }

    private static TestSignal signal(double seconds, double snrDb, long seed) {
        return new TestSignal(Profile.DEFAULT, RATE_HZ, seconds).noise(snrDb, seed);
    }

    private static List<Heard> heard(TestSignal signal, ReceiverSettings settings) {
        return signal.receive(settings).stream().map(Heard::of).toList();
    }

    /** Four copies of each payload from user 1, with random waits. */
    private static List<Heard> send(TestSignal signal, List<Payload> payloads, int periodMillis, long seed) {
        RandomGenerator random = new SplittableRandom(seed);
        List<Heard> sent = new ArrayList<>();
        for (int i = 0; i < payloads.size(); i++) {
            long millis = 300 + (long) i * periodMillis;
            for (int copy = 0; copy < 4; copy++, millis += random.nextInt(160, 280)) {
                signal.packet(1, payloads.get(i), millis / 1000.0, 1);
                sent.add(new Heard(1, payloads.get(i), millis));
            }
        }
        return sent;
    }

    private static List<Payload> random(int count) {
        return IntStream.range(0, count).mapToObj(TestSignal::payload).toList();
    }

    private static List<Payload> counted(int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> Payload.ofHex("%02x".formatted(i) + PAYLOAD.hex().substring(2)))
                .toList();
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void faintCopiesDecodeTogetherAndEachIsAPacketWithItsOwnTime(long seed) {
        TestSignal signal = signal(11.5, -2.5, seed);
        List<Heard> sent = send(signal, random(10), 1100, seed);

        assertThat(heard(signal, PLAIN)).hasSizeLessThan(12);
        List<Heard> heard = heard(signal, COPIES);
        assertThat(heard).isSubsetOf(sent).doesNotHaveDuplicates().hasSizeGreaterThan(34);
        assertThat(heard).map(Heard::payload).containsAll(random(10));
    }

    @ParameterizedTest
    @CsvSource({"-2, 1", "-2, 2", "-3, 3"})
    void messagesThatDifferOnlyInACounterAreNeverMerged(double snrDb, long seed) {
        TestSignal signal = signal(11.5, snrDb, seed);
        List<Heard> sent = send(signal, counted(10), 1100, seed);

        assertThat(heard(signal, COPIES)).isNotEmpty().isSubsetOf(sent).doesNotHaveDuplicates();
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2})
    void aFaintPacketTakesNoPayloadFromALookAlikeThatHasDecoded(long seed) {
        TestSignal signal = signal(12.5, -2.5, seed);
        List<Heard> sent = new ArrayList<>();
        for (Payload payload : counted(40)) {
            long millis = 300 + 300L * sent.size();
            signal.packet(1, payload, millis / 1000.0, sent.size() % 2 == 0 ? 2 : 1);
            sent.add(new Heard(1, payload, millis));
        }

        assertThat(heard(signal, COPIES)).hasSizeGreaterThanOrEqualTo(20).isSubsetOf(sent);
    }

    @Test
    void noOtherUsersPacketWaits() {
        TestSignal signal = signal(9, -2.5, 4);
        send(signal, random(7), 1100, 4);
        IntStream.range(0, 20).forEach(i -> signal.packet(2, TestSignal.payload(100 + i), 0.2 + 0.37 * i, 2));
        Outcome plain = new Outcome(signal, PLAIN, 960);
        Outcome pooled = new Outcome(signal, COPIES, 960);

        assertThat(plain.sampleOut.keySet())
                .filteredOn(packet -> packet.user() == 2)
                .hasSize(20);
        assertThat(pooled.sampleOut)
                .containsAllEntriesOf(plain.sampleOut)
                .hasSizeGreaterThan(plain.sampleOut.size() + 10);
        assertThat(pooled.longestSegmentSamples).isLessThan((3 * 1500 + 900) * Profile.DEFAULT.basebandRateHz() / 1000);
    }

    @Test
    void theCopiesAreCancelledAndThenNotCountedAsFailedWhateverTheBlocks() {
        TestSignal signal = signal(6, -2, 5);
        List<Heard> sent = send(signal, random(4), 1100, 5);
        Outcome small = new Outcome(signal, COPIES, 997);
        Outcome whole = new Outcome(signal, COPIES, signal.samples().length);

        assertThat(small.sampleOut.keySet()).isEqualTo(whole.sampleOut.keySet()).hasSizeGreaterThan(13);
        assertThat(small.residual.held().re).isEqualTo(whole.residual.held().re);
        assertThat(small.undecoded).hasSizeLessThanOrEqualTo(sent.size() - small.sampleOut.size());
        assertThat(new Outcome(signal, PLAIN, 997).undecoded).hasSizeGreaterThan(5);
        double noise = signal(6, -2, 5).baseband().held().meanPower(0, 60_000);
        assertThat(small.residual.held().meanPower(0, 60_000)).isCloseTo(noise, withinPercentage(3));
    }

    @Test
    void aLoneCopyThatFailsIsReportedWhileTheSamplesGoOn() {
        Outcome outcome = new Outcome(signal(6, -3, 2).packet(1, PAYLOAD, 0.5, 1), COPIES, 9600);

        assertThat(outcome.sampleOut).isEmpty();
        assertThat(outcome.undecoded).singleElement().matches(sample -> sample < 4 * RATE_HZ);
    }

    @ParameterizedTest
    @ValueSource(doubles = {-1.9, 1.9})
    void aLongWindowPoolsTheCopiesWithinTwoSeconds(double lagS) {
        TestSignal signal = signal(7, -2.5, 6)
                .packet(1, PAYLOAD, 3.5, 2)
                .packet(1, PAYLOAD, 3.5 + lagS, 1)
                .packet(1, PAYLOAD, 3.5 - 1.2 * lagS, 1);

        assertThat(heard(signal, PLAIN.withCopiesWithin(Map.of(1, Duration.ofMinutes(10)))))
                .map(Heard::millis)
                .containsExactlyInAnyOrder(3500L, Math.round(3500 + 1000 * lagS));
    }

    @Test
    void echoesOfCopiesAreNoPackets() {
        TestSignal signal = signal(3, -2.5, 7);
        for (double atS : List.of(0.3, 0.9, 1.5)) {
            signal.packet(1, PAYLOAD, atS, 5).packet(1, PAYLOAD, atS + 0.06, 3).packet(1, PAYLOAD, atS + 0.3, 0.95);
        }

        assertThat(heard(signal, COPIES)).map(Heard::millis).containsExactly(300L, 900L, 1500L);
    }

    /** What a receiver gives, and after how many samples. */
    private static final class Outcome implements PassListener {
        final Map<ReceivedPacket, Integer> sampleOut = new HashMap<>();
        final List<Integer> undecoded = new ArrayList<>();
        final Baseband residual = new Baseband(0, new ComplexArray(0));
        int longestSegmentSamples;
        private int given;

        Outcome(TestSignal signal, ReceiverSettings settings, int blockSamples) {
            Receiver.SampleStream stream = new Receiver(settings).listen(RATE_HZ, this);
            float[] samples = signal.samples();
            while (given < samples.length) {
                int from = given;
                given = Math.min(samples.length, from + blockSamples);
                stream.accept(Arrays.copyOfRange(samples, from, given));
            }
            stream.finish();
        }

        @Override
        public void packet(ReceivedPacket packet) {
            sampleOut.put(packet, given);
        }

        @Override
        public void decoded(int pass, Segment segment, SegmentResult result) {
            longestSegmentSamples =
                    Math.max(longestSegmentSamples, segment.samples().length());
        }

        @Override
        public void undecoded(Candidate candidate) {
            undecoded.add(given);
        }

        @Override
        public boolean wantsResidual() {
            return true;
        }

        @Override
        public void residual(BasebandChunk chunk) {
            residual.append(chunk.samples());
        }
    }
}
