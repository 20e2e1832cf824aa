package org.otolith.modem.paper;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.modem.TestSignal;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.setting.Iterations;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.UserCode;

class PacketIcTest {
    private static final ReceiverSettings SETTINGS = ReceiverSettings.of(ReceiverKind.PAPER);

    private static SegmentResult decode(TestSignal signal, int turbo, int rounds, Candidate... candidates) {
        Segment segment = new Segment(
                new SampleRange(0, 6000),
                0,
                signal.baseband().slice(0, 6000),
                List.of(candidates),
                List.of(),
                List.of());
        return new PacketIc(SETTINGS.withIterations(new Iterations(turbo, rounds, 1)), Kernels.best()).decode(segment);
    }

    @Test
    void aWeakPacketDecodesOnlyOnceTheStrongOneIsOut() {
        TestSignal signal = new TestSignal(0.5)
                .packet(1, TestSignal.payload(1), 0.1, 3)
                .packet(2, TestSignal.payload(2), 0.11, 1)
                .noise(15, 1);
        Candidate strong = new Candidate(1, 1200, 0, 1);
        Candidate weak = new Candidate(2, 1320, 0, 1);
        assertThat(decode(signal, 9, 1, strong, weak).failed()).containsExactly(weak);
        assertThat(decode(signal, 9, 2, strong, weak).regenerated())
                .map(regenerated -> List.of(
                        regenerated.packet().payload(), regenerated.packet().rescued()))
                .containsExactly(List.of(TestSignal.payload(1), false), List.of(TestSignal.payload(2), true));
    }

    @Test
    void aFalseAlarmStaysBehindTheGate() {
        TestSignal signal =
                new TestSignal(0.5).packet(1, TestSignal.payload(1), 0.1, 1).noise(15, 1);
        Candidate real = new Candidate(1, 1200, 0, 1);
        assertThat(decode(signal, 9, 3, real, new Candidate(2, 1250, 10, 1)).regenerated())
                .usingRecursiveComparison()
                .isEqualTo(decode(signal, 9, 3, real).regenerated());
    }

    @Test
    void turboIterationsClearTheEchoes() {
        TestSignal signal = new TestSignal(0.5).noise(6, 1);
        for (double delayS : new double[] {0, 0.001, 0.0025, 0.004, 0.007, 0.011}) {
            signal.packet(1, TestSignal.payload(1), 0.1 + delayS, 0.4);
        }
        Candidate candidate = new Candidate(1, 1200, 0, 1);
        assertThat(decode(signal, 1, 1, candidate).regenerated()).isEmpty();
        assertThat(decode(signal, 9, 1, candidate).regenerated()).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 1.9, -5})
    void theCopyOfAMovingPacketCancelsIt(double speedMps) {
        TestSignal signal = new TestSignal(0.5).packet(1, TestSignal.payload(1), 0.1, 1, speedMps);
        Candidate candidate = new Candidate(1, 1200, 10 * Math.round(Profile.DEFAULT.dopplerHz(speedMps) / 10), 1);
        assertThat(TestSignal.errorDb(
                        decode(signal, 9, 1, candidate).regenerated().get(0).signal(), signal.span(0.1)))
                .isLessThan(-18);
    }

    @Test
    void thePilotTestTellsAPacketFromAnotherUsers() {
        ComplexArray span = new TestSignal(0.5)
                .packet(1, TestSignal.payload(1), 0.1, 1)
                .noise(0, 1)
                .span(0.1);
        PilotPeakTest test = new PilotPeakTest(Profile.DEFAULT);
        assertThat(IntStream.rangeClosed(1, 100)
                        .filter(user -> test.passes(span, new UserCode(Profile.DEFAULT, user), 0)))
                .containsExactly(1);
    }
}
