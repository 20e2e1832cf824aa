package org.otolith.modem.waveform;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.modem.dsp.ComplexArray;

class WaveformTest {
    private static final Payload COUNTING = Payload.ofHex("000102030405060708090a0b0c0d0e0f10111213141516");

    private static String hex(IntStream bits) {
        String binary = bits.mapToObj(String::valueOf).collect(Collectors.joining());
        return String.format("%0" + binary.length() / 4 + "x", new BigInteger(binary, 2));
    }

    @Test
    void crcMatchesTheCatalogue() {
        assertThat(Crc16.IBM_3740.of("123456789".getBytes(StandardCharsets.US_ASCII)))
                .isEqualTo(0x29B1);
        assertThat(Crc16.IBM_3740.of(COUNTING.bytes())).isEqualTo(0x4C40);
    }

    @ParameterizedTest
    @CsvSource({"5, 1440", "6, 1620", "7, 1710", "8, 1744"})
    void pilotsAreTheGpsCodes(int user, String octal) {
        assertThat(GoldPilot.chips(user, 10).stream().reduce(0, (value, bit) -> 2 * value + bit))
                .isEqualTo(Integer.parseInt(octal, 8));
    }

    @Test
    void codedBitsAreAsSpecified() {
        byte[] coded = ConvolutionalCode.DEFAULT.encode(Framer.frame(Profile.DEFAULT, COUNTING));
        assertThat(hex(IntStream.range(0, coded.length).map(i -> coded[i])))
                .isEqualTo("dc0000000007772b0cb95984ce7352cacc1abde71173959904b1a15660e9214be2ef396a9813bc9cacf4eb87ff2"
                        + "5f57752a63db30775c42c7e0a5ef67d742079cb680ee063dd37e75d7f6c");
    }

    @ParameterizedTest
    @CsvSource({
        "1, 122 514 288 490 2 421 312 271, 8022b6c8, 374538f9",
        "2, 276 19 30 153 548 500 102 464, 4035c10f, 92d366d8"
    })
    void symbolsAreAsSpecified(int user, String order, String pilot, String data) {
        assertThat(UserInterleaver.order(user, 600).subList(0, 8))
                .map(String::valueOf)
                .containsExactly(order.split(" "));
        ComplexArray symbols = new UserCode(Profile.DEFAULT, user).symbols(COUNTING);
        assertThat(hex(IntStream.range(0, 32).map(n -> symbols.re[n] < 0 ? 1 : 0)))
                .isEqualTo(pilot);
        assertThat(hex(IntStream.range(0, 32).map(n -> symbols.im[n] < 0 ? 1 : 0)))
                .isEqualTo(data);
    }

    @Test
    void everySingleWrongBitFailsTheCrc() {
        byte[] frame = Framer.frame(Profile.DEFAULT, COUNTING);
        assertThat(Framer.isValid(Profile.DEFAULT, frame)).isTrue();
        assertThat(Framer.payload(Profile.DEFAULT, frame)).isEqualTo(COUNTING);
        for (int i = 0; i < frame.length; i++) {
            byte[] wrong = frame.clone();
            wrong[i] ^= 1;
            assertThat(Framer.isValid(Profile.DEFAULT, wrong)).isFalse();
        }
    }

    @ParameterizedTest
    @CsvSource({"TAIL_BITING, 23", "ZERO_TAIL, 22", "TRUNCATED, 23"})
    void theTerminationSetsThePayloadsLength(Termination termination, int bytes) {
        ConvolutionalCode code = new ConvolutionalCode(9, ConvolutionalCode.DEFAULT.generators(), termination);
        assertThat(new Profile(32_000, 6000, 600, RootRaisedCosine.DEFAULT, code, Crc16.IBM_3740, Map.of())
                        .payloadBytes())
                .isEqualTo(bytes);
    }

    @Test
    void thePulseIsRightAtItsPoles() {
        RootRaisedCosine pulse = RootRaisedCosine.DEFAULT;
        assertThat(pulse.at(0)).isCloseTo(1 - 0.2 + 0.8 / Math.PI, within(1e-5));
        assertThat(pulse.at(1.25)).isCloseTo((pulse.at(1.249) + pulse.at(1.251)) / 2, within(1e-5));
        assertThat(pulse.matchedAt(2.5)).isCloseTo(0.1, within(1e-5));
        assertThat(pulse.matchedAt(3)).isCloseTo(0, within(1e-9));
    }

    @Test
    void aPacketHasTheSpecifiedLengthAndUnitPower() {
        float[] packet = new Transmitter(Profile.DEFAULT, 192_000).passband(1, COUNTING);
        assertThat(packet).hasSize(599 * 32 + 321);
        assertThat(IntStream.range(0, packet.length)
                                .mapToDouble(i -> packet[i] * packet[i])
                                .sum()
                        / (600 * 32))
                .isCloseTo(1, within(0.01));
    }

    @Test
    void wrongSettingsAreRefusedByName() {
        assertThatThrownBy(() -> new Transmitter(Profile.DEFAULT, 48_000)).hasMessageContainingAll("48000", "71200");
        assertThatThrownBy(() -> new UserCode(Profile.DEFAULT, 1023)).hasMessageContaining("1 and 1022");
        assertThatThrownBy(() -> new ConvolutionalCode(7, List.of(0170, 0133), Termination.ZERO_TAIL))
                .hasMessageContaining("170");
        assertThatThrownBy(() -> new UserTables(List.of(0, 1), List.of(1, 1))).hasMessageContaining("interleaver");
        assertThatThrownBy(() -> Framer.frame(Profile.DEFAULT, Payload.ofHex("00")))
                .hasMessageContaining("23");
    }
}
