package org.otolith.modem.decode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.waveform.ConvolutionalCode;
import org.otolith.modem.waveform.Crc16;
import org.otolith.modem.waveform.Framer;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.RootRaisedCosine;
import org.otolith.modem.waveform.Termination;
import org.otolith.modem.waveform.UserCode;

/** Against a brute-force decoder, on a frame short enough to try every codeword. */
class SoftDecoderTest {
    private static final int BITS = 34;
    private static final Profile PROFILE = new Profile(
            32_000,
            6_000,
            3 * BITS,
            RootRaisedCosine.DEFAULT,
            new ConvolutionalCode(3, List.of(05, 07, 07), Termination.ZERO_TAIL),
            Crc16.IBM_3740,
            Map.of());
    private static final UserCode CODE = new UserCode(PROFILE, 1);

    /** The evidence leaves only this many of the frame's first bits in doubt, so all others can be taken as sent. */
    private static final int FREE_BITS = 10;

    private static final Payload SENT = Payload.ofHex("c35a");
    private static final float[] DATA = CODE.symbols(SENT).im;
    private final SoftDecoder decoder = new SoftDecoder(PROFILE, Kernels.best());

    /** Consistent values: a mean of 2γ, and a variance of 4γ. */
    private static SoftValues evidence(double snr, RandomGenerator random) {
        SoftValues evidence = new SoftValues(DATA.length);
        evidence.snr = (float) snr;
        for (int n = 0; n < DATA.length; n++) {
            evidence.llr[n] = (float) (2 * snr * DATA[n] + 2 * Math.sqrt(snr) * random.nextGaussian());
        }
        return evidence;
    }

    private static double logLikelihood(float[] data, float[] llr) {
        return IntStream.range(0, data.length)
                .mapToDouble(n -> data[n] * llr[n] / 2)
                .sum();
    }

    private static List<float[]> codewords() {
        return IntStream.range(0, 1 << FREE_BITS)
                .mapToObj(flips -> {
                    byte[] frame = Framer.frame(PROFILE, SENT);
                    IntStream.range(0, FREE_BITS).forEach(bit -> frame[bit] ^= (byte) ((flips >> bit) & 1));
                    return CODE.symbols(frame).im;
                })
                .toList();
    }

    private static double best(List<float[]> codewords, float[] llr, int symbol, float value) {
        return codewords.stream()
                .filter(data -> data[symbol] == value)
                .mapToDouble(data -> logLikelihood(data, llr))
                .max()
                .orElseThrow();
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void softSymbolsAreThoseOfABruteForceDecoder(long seed) {
        SoftValues evidence = evidence(0.3, new SplittableRandom(seed));
        IntStream.range(0, DATA.length)
                .filter(n -> CODE.codedIndex(n) >= 3 * FREE_BITS)
                .forEach(n -> evidence.llr[n] = 5 * DATA[n]);
        SoftSymbols symbols = new SoftSymbols(CODE);
        decoder.decode(evidence, evidence, symbols, payload -> true);

        assertThat(symbols.decoded()).as("at this SNR the CRC is not asked").isFalse();
        List<float[]> codewords = codewords();
        IntStream.range(0, DATA.length)
                .filter(n -> CODE.codedIndex(n) < 3 * (FREE_BITS - 2))
                .forEach(n -> {
                    double extrinsic = best(codewords, evidence.llr, n, 1)
                            - best(codewords, evidence.llr, n, -1)
                            - evidence.llr[n];
                    assertThat((double) symbols.mean.im[n])
                            .isCloseTo(Math.tanh((0.4 * extrinsic + 0.18 * evidence.llr[n]) / 2), within(0.06));
                });
    }

    @Test
    void theListFindsTheRunnerUpWhenTheBestFrameFailsItsCrc() {
        byte[] wrong = Framer.frame(PROFILE, SENT);
        wrong[5] ^= 1;
        float[] rival = CODE.symbols(wrong).im;
        SoftValues evidence = new SoftValues(DATA.length);
        evidence.snr = 1;
        IntStream.range(0, DATA.length)
                .forEach(n -> evidence.llr[n] = rival[n] == DATA[n] ? 2 * DATA[n] : 0.4f * rival[n]);
        SoftSymbols symbols = new SoftSymbols(CODE);

        decoder.decode(evidence, evidence, symbols, payload -> true);
        assertThat(symbols.decoded()).isFalse();
        decoder.decodeByList(evidence, symbols, payload -> true);
        assertThat(symbols.payload()).isEqualTo(SENT);
        assertThat(symbols.mean.im).isEqualTo(DATA);
        assertThat(symbols.wrongFrames).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource({"0.77, false", "0.83, true"})
    void theCrcIsAskedOnlyOfAFrameThatAgreesWithFourFifthsOfTheEvidence(double agreement, boolean asked) {
        // One value in six is wrong, evenly along the code, which corrects them all.
        float against = (float) (5 * (1 - agreement) / (1 + agreement));
        SoftValues evidence = new SoftValues(DATA.length);
        evidence.snr = 1;
        IntStream.range(0, DATA.length)
                .forEach(n -> evidence.llr[n] = DATA[n] * (CODE.codedIndex(n) % 6 == 0 ? -against : 1));
        SoftSymbols symbols = new SoftSymbols(CODE);
        decoder.decode(evidence, evidence, symbols, payload -> true);
        assertThat(decoder.likeliest(CODE, evidence)).isEqualTo(SENT);
        assertThat(symbols.decoded()).isEqualTo(asked);
    }

    @Test
    void pooledValuesDecodeWhatNoneCanAlone() {
        RandomGenerator random = new SplittableRandom(1);
        SoftValues own = evidence(0.4, random);

        SoftSymbols symbols = new SoftSymbols(CODE);
        decoder.decode(own, own, symbols, payload -> true);
        assertThat(symbols.decoded()).isFalse();
        SoftValues pooled =
                Stream.generate(() -> evidence(0.4, random)).limit(7).reduce(own, SoftValues::plus);
        decoder.decode(own, pooled, symbols, payload -> true);
        assertThat(symbols.payload()).isEqualTo(SENT);
    }
}
