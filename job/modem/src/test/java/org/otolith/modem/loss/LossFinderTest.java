package org.otolith.modem.loss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.assertj.core.groups.Tuple;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.modem.TestSignal;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.PassListener;
import org.otolith.modem.stream.Receiver;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.Transmitter;
import org.otolith.modem.waveform.UserTables;

class LossFinderTest {
    private static final ReceiverSettings SETTINGS = ReceiverSettings.of(ReceiverKind.JOINT);
    private static final int RATE_HZ = 192_000;
    private static final double RMS = 0.01;

    /** A good packet of user 1 at 0.2 s, in noise that puts an RMS of {@link #RMS} at 20 dB. */
    private static TestSignal scene(double seconds) {
        return new TestSignal(seconds).noise(60, 1).packet(1, TestSignal.payload(1), 0.2, RMS);
    }

    private static List<Finding> findings(TestSignal signal) {
        return findings(SETTINGS, signal, 19_200, new SearchMemory());
    }

    private static List<Finding> findings(
            ReceiverSettings settings, TestSignal signal, int blockSamples, SearchMemory memory) {
        List<Finding> findings = new ArrayList<>();
        LossFinder finder = new LossFinder(settings, Kernels.best());
        LossState state = LossState.startingAt(0);
        PassListener listener = PassListener.ofResidual(chunk -> finder.accept(state, memory, chunk, findings::add));
        Receiver.SampleStream stream = new Receiver(settings).listen(RATE_HZ, listener);
        float[] samples = signal.samples();
        for (int at = 0; at < samples.length; at += blockSamples) {
            stream.accept(Arrays.copyOfRange(samples, at, Math.min(samples.length, at + blockSamples)));
        }
        stream.finish();
        return findings;
    }

    private static Finding.Loss onlyLoss(List<Finding> findings, int user, Cause cause) {
        assertThat(findings).singleElement().isInstanceOf(Finding.Loss.class);
        Finding.Loss loss = (Finding.Loss) findings.get(0);
        assertThat(new Tuple(loss.user(), loss.cause())).isEqualTo(new Tuple(user, cause));
        return loss;
    }

    /** Adds a packet whose data symbols are changed, but whose pilot is right. */
    private static TestSignal altered(TestSignal signal, int user, double atS, double rms, boolean mirrored) {
        Profile profile = Profile.DEFAULT;
        UserTables foreign = new UserTables(
                profile.tablesOf(user).pilot(), profile.tablesOf(user + 1).interleaver());
        Profile sender = mirrored
                ? profile
                : new Profile(
                        profile.carrierHz(),
                        profile.symbolRateHz(),
                        profile.symbols(),
                        profile.pulse(),
                        profile.code(),
                        profile.crc(),
                        Map.of(user, foreign));
        Transmitter transmitter = new Transmitter(sender, RATE_HZ);
        ComplexArray packet = transmitter.analytic(user, TestSignal.payload(user), 0);
        if (mirrored) {
            // The real part of x · exp(−2jωt) is that of conj(x) · exp(2jωt).
            packet.rotate(-4 * Math.PI * profile.carrierHz() / RATE_HZ, transmitter.leadSamples());
        }
        for (int i = 0; i < packet.length(); i++) {
            signal.samples()[(int) (atS * RATE_HZ) + i] += (float) rms * packet.re[i];
        }
        return signal;
    }

    private static void burst(TestSignal signal, double atS, SplittableRandom random) {
        for (int i = 0; i < RATE_HZ / 10; i++) {
            signal.samples()[(int) (atS * RATE_HZ) + i] += (float) (4 * RMS * random.nextGaussian());
        }
    }

    @Test
    void packetsThatDecodeLeaveNoFinding() {
        assertThat(findings(scene(1.2)
                        .packet(2, TestSignal.payload(2), 0.25, 10 * RMS)
                        .packet(3, TestSignal.payload(3), 0.7, RMS / 4)))
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(doubles = {2_500, -6_400, -20_000, 19_000, 30_000})
    void aWrongClockIsFoundAndMeasured(double ppm) {
        double speedMps = ppm / 1e6 * Profile.SOUND_SPEED_MPS;

        Finding.Loss loss =
                onlyLoss(findings(scene(1.2).packet(7, TestSignal.payload(7), 0.6, RMS, speedMps)), 7, Cause.TOO_FAST);

        assertThat((double) loss.speedMps()).isCloseTo(speedMps, within(0.1));
        assertThat(loss.sample() / 12_000.0).isCloseTo(0.6, within(0.001));
        assertThat(loss.snrDb().orElseThrow()).isCloseTo(20, within(2.0));
    }

    @Test
    void aMirroredSpectrumIsProvedByDecoding() {
        onlyLoss(findings(altered(scene(1.2), 7, 0.6, RMS, true)), 7, Cause.MIRRORED);
    }

    @Test
    void aLonePacketInTheNoiseIsFaint() {
        Finding.Loss loss = onlyLoss(findings(altered(scene(1.2), 7, 0.6, RMS / 10, false)), 7, Cause.FAINT);

        assertThat(loss.snrDb().orElseThrow()).isCloseTo(0, within(2.0));
    }

    @Test
    void aLossUnderAnotherPacketNamesTheLoudest() {
        TestSignal signal = altered(scene(1.2), 7, 0.6, RMS, false).packet(4, TestSignal.payload(4), 0.67, 3 * RMS);

        assertThat(onlyLoss(findings(signal), 7, Cause.COLLISION).loudestNeighbour())
                .hasValue(4);
    }

    @Test
    void aStrongLonePacketHasNoKnownCause() {
        onlyLoss(findings(altered(scene(1.2), 7, 0.6, RMS, false)), 7, Cause.UNKNOWN);
    }

    @Test
    void withMuchPowerAfterItsSpanTheCauseIsEchoes() {
        onlyLoss(findings(altered(altered(scene(1.2), 7, 0.6, RMS, false), 7, 0.68, 0.7 * RMS, false)), 7, Cause.ECHO);
    }

    @Test
    void aSenderThatIsNotListedIsNamed() {
        onlyLoss(findings(scene(1.2).packet(700, TestSignal.payload(7), 0.6, RMS)), 700, Cause.UNLISTED);
    }

    @Test
    void aLateEchoThatDoesNotDecodeIsNoLoss() {
        // Its speed keeps it from decoding.
        List<Finding> findings = findings(scene(1.2).packet(1, TestSignal.payload(1), 0.6, RMS / 2, 4));

        assertThat(findings)
                .singleElement()
                .isInstanceOfSatisfying(
                        Finding.Echo.class, echo -> assertThat(echo.lagS()).isCloseTo(0.4, within(0.001)));
    }

    @Test
    void aCopyThatDoesNotDecodeIsALossAndNoEcho() {
        ReceiverSettings copies = SETTINGS.withCopiesWithin(Map.of(1, Duration.ofSeconds(1)));
        TestSignal signal = scene(1.2).packet(1, TestSignal.payload(1), 0.6, RMS / 2, 4);

        onlyLoss(findings(copies, signal, 19_200, new SearchMemory()), 1, Cause.TOO_FAST);
    }

    @Test
    void searchesStopWithTheCreditAndAKnownSenderNeedsNone() {
        TestSignal signal =
                scene(2.4).packet(7, TestSignal.payload(7), 0.6, RMS, 5).packet(7, TestSignal.payload(8), 1.8, RMS, 5);
        SplittableRandom random = new SplittableRandom(1);
        burst(signal, 1.0, random);
        burst(signal, 1.4, random);
        SearchMemory memory = new SearchMemory();
        memory.debtS = SearchMemory.MAX_DEBT_S - 6 * SearchMemory.RANGE_PRICE_S;

        assertThat(findings(SETTINGS, signal, 19_200, memory))
                .map(finding ->
                        finding instanceof Finding.Loss loss ? loss.cause() : ((Finding.Burst) finding).searched())
                .containsExactly(Cause.TOO_FAST, true, false, Cause.TOO_FAST);
    }

    @Test
    void findingsDoNotDependOnTheBlocks() {
        TestSignal signal = altered(scene(3), 5, 1.17, RMS, true)
                .packet(7, TestSignal.payload(7), 0.59, RMS, 5)
                .packet(9, TestSignal.payload(9), 2.85, RMS, -20);
        burst(signal, 1.7, new SplittableRandom(1));

        List<Finding> whole = findings(SETTINGS, signal, signal.samples().length, new SearchMemory());

        assertThat(whole).hasSize(4).isEqualTo(findings(SETTINGS, signal, 997, new SearchMemory()));
    }
}
