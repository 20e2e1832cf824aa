package org.otolith.modem.detect;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.modem.TestSignal;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;

class CafDetectorTest {
    private static final ReceiverSettings SETTINGS =
            ReceiverSettings.of(ReceiverKind.PAPER).withUsers(List.of(1, 2));

    private static List<Candidate> detect(ReceiverSettings settings, TestSignal signal, long window) {
        return new CafDetector(settings, Kernels.best())
                .detect(signal.baseband(), window, new DetectorMemory(), ExplainedPower.NONE);
    }

    @Test
    void userDelayAndDopplerAreFound() {
        TestSignal signal = new TestSignal(1)
                .packet(2, TestSignal.payload(1), 0.49, 1, -1.4)
                .noise(7, 1);
        assertThat(detect(SETTINGS, signal, 10))
                .filteredOn(candidate -> candidate.user() == 2)
                .singleElement()
                .matches(candidate -> candidate.sample() == 5880 && candidate.dopplerHz() == -30);
    }

    @Test
    void theFirstTestHidesAPacketBehindTheSameUsersStrongerOne() {
        TestSignal signal =
                new TestSignal(1).packet(1, TestSignal.payload(1), 0.5, 1).noise(20, 1);
        assertThat(detect(SETTINGS, signal, 10)).anyMatch(candidate -> candidate.user() == 1);
        signal.packet(1, TestSignal.payload(2), 0.3, 3);
        assertThat(detect(SETTINGS, signal, 10)).noneMatch(candidate -> candidate.user() == 1);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.5})
    void theSecondTestRefusesAClickWhichHasNoPeak(double maxSpeedMps) {
        ReceiverSettings settings = SETTINGS.withMaxSpeedMps(maxSpeedMps);
        TestSignal signal = new TestSignal(1).noise(20, 1);
        signal.samples()[105_600] = 10_000;
        assertThat(detect(settings, signal, 10)).isEmpty();
        assertThat(detect(settings, new TestSignal(1).packet(1, TestSignal.payload(1), 0.5, 1), 10))
                .isNotEmpty();
    }
}
