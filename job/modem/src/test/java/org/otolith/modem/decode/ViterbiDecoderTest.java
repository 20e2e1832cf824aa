package org.otolith.modem.decode;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.otolith.modem.TestSignal;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.waveform.ConvolutionalCode;
import org.otolith.modem.waveform.Crc16;
import org.otolith.modem.waveform.Framer;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.RootRaisedCosine;
import org.otolith.modem.waveform.Termination;
import org.otolith.modem.waveform.UserCode;

class ViterbiDecoderTest {
    static Stream<ConvolutionalCode> codes() {
        return Arrays.stream(Termination.values())
                .flatMap(end -> Stream.of(
                        new ConvolutionalCode(9, List.of(0557, 0663, 0711), end),
                        new ConvolutionalCode(7, List.of(0171, 0133), end),
                        new ConvolutionalCode(3, List.of(5, 7), end)));
    }

    private static int failures(ConvolutionalCode code, double noiseRms, int frames) {
        Profile profile = new Profile(32_000, 6000, 600, RootRaisedCosine.DEFAULT, code, Crc16.IBM_3740, Map.of());
        ViterbiDecoder decoder = new ViterbiDecoder(profile, Kernels.best());
        UserCode user = new UserCode(profile, 7);
        RandomGenerator random = new SplittableRandom(1);
        int failures = 0;
        for (int i = 0; i < frames; i++) {
            byte[] frame = Framer.frame(profile, Payload.random(random, profile.payloadBytes()));
            ComplexArray heard = user.symbols(frame);
            heard.add(TestSignal.gaussian(600, random), 0, (float) noiseRms);
            failures += Arrays.equals(decoder.decode(user, heard.im), frame) ? 0 : 1;
        }
        return failures;
    }

    @ParameterizedTest
    @MethodSource("codes")
    void everyCodeMendsTheErrorsOfMildNoise(ConvolutionalCode code) {
        assertThat(failures(code, 0.4, 30)).isZero();
    }

    @Test
    void theDefaultCodeHasItsKnownErrorRate() {
        // At Es/N0 = 0 dB the data symbols have noise of variance 1, and a perfect decoder loses about 4 % of frames.
        assertThat(failures(ConvolutionalCode.DEFAULT, 1, 1000)).isBetween(20, 60);
    }
}
