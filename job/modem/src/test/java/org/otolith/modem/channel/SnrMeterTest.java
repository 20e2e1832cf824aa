package org.otolith.modem.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.modem.TestSignal;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;

class SnrMeterTest {
    private static final double RMS = 0.01;
    private static final int PATHS = 24;

    /** A steady path with half the power, and many that fade by up to ±12 Hz. */
    private static void fading(TestSignal signal, int user, double atS, SplittableRandom random) {
        Payload payload = Payload.random(random, Profile.DEFAULT.payloadBytes());
        signal.packet(user, payload, atS, RMS * Math.sqrt(0.5));
        for (int path = 0; path < PATHS; path++) {
            signal.packet(
                    user,
                    payload,
                    atS + random.nextDouble(0.001, 0.03),
                    RMS * Math.sqrt(0.5 / PATHS),
                    random.nextDouble(-0.55, 0.55));
        }
    }

    @ParameterizedTest
    @CsvSource({"JOINT, 6", "JOINT, 18", "JOINT, 40", "PAPER, 30"})
    void aPacketsOwnFadingIsNotNoise(ReceiverKind kind, double snrDb) {
        TestSignal signal = new TestSignal(0.8).noise(snrDb + 40, 1);
        fading(signal, 3, 0.3, new SplittableRandom(2));

        assertThat(signal.receive(ReceiverSettings.of(kind)))
                .singleElement()
                .satisfies(packet ->
                        assertThat((double) packet.measurements().snrDb()).isCloseTo(snrDb, within(1.5)));
    }

    @Test
    void whatIsLeftOfAnotherPacketIsNoise() {
        // User 700 is not listened for, so all of it is left. It covers the second packet, 10 dB below.
        TestSignal signal = new TestSignal(1.2)
                .noise(70, 1)
                .packet(1, TestSignal.payload(1), 0.2, RMS)
                .packet(2, TestSignal.payload(2), 0.7, RMS);
        for (double atS = 0.5; atS < 1; atS += 0.1) {
            signal.packet(700, TestSignal.payload((long) (100 * atS)), atS, RMS / Math.sqrt(10));
        }

        List<ReceivedPacket> packets = signal.receive(ReceiverSettings.of(ReceiverKind.JOINT));

        assertThat(packets).hasSize(2);
        assertThat(packets.get(0).measurements().snrDb()).isCloseTo(30, within(1f));
        assertThat(packets.get(1).measurements().snrDb()).isCloseTo(10, within(1.5f));
    }
}
