package org.otolith.modem.decode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.otolith.modem.TestSignal;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.waveform.ConvolutionalCode;
import org.otolith.modem.waveform.Crc16;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.RootRaisedCosine;
import org.otolith.modem.waveform.Termination;
import org.otolith.modem.waveform.UserCode;

/** The BCJR's and the list's outputs, against what the code's definition says of them. */
class SoftOutputTest {
    /** The step of the decoders' 8-bit soft values adds up over the bits in which two codewords differ. */
    private static final double QUANTISATION_NATS = 0.9;

    private static double logLikelihood(UserCode user, byte[] frame, float[] llr) {
        float[] data = user.symbols(frame).im;
        return IntStream.range(0, llr.length)
                .mapToDouble(n -> 0.5 * data[n] * llr[n])
                .sum();
    }

    @ParameterizedTest
    @EnumSource(Termination.class)
    void theListIsInOrderAndAgreesWithTheBcjr(Termination termination) {
        ConvolutionalCode code = new ConvolutionalCode(9, ConvolutionalCode.DEFAULT.generators(), termination);
        Profile profile = new Profile(32_000, 6000, 600, RootRaisedCosine.DEFAULT, code, Crc16.IBM_3740, Map.of());
        UserCode user = new UserCode(profile, 1);
        ViterbiDecoder viterbi = new ViterbiDecoder(profile, Kernels.best());
        ListDecoder list = new ListDecoder(profile, Kernels.best());
        RandomGenerator random = new SplittableRandom(1);
        for (int trial = 0; trial < 10; trial++) {
            ComplexArray heard = user.symbols(Payload.random(random, profile.payloadBytes()));
            heard.add(TestSignal.gaussian(600, random), 0, 1);
            heard.scale(2);
            float[] llr = heard.im;

            float[] extrinsic = new float[600];
            byte[] best = viterbi.decodeSoftly(user, llr, frame -> false, extrinsic);
            List<byte[]> frames = list.decode(user, llr, best, extrinsic, 20, 100);

            assertThat(frames).hasSize(20).map(Arrays::toString).doesNotHaveDuplicates();
            double top = logLikelihood(user, best, llr);
            double[] losses = frames.stream()
                    .mapToDouble(frame -> top - logLikelihood(user, frame, llr))
                    .toArray();
            assertThat(losses).containsExactly(Arrays.stream(losses).sorted().toArray(), within(QUANTISATION_NATS));
            assertThat(losses[0]).isCloseTo(0, within(QUANTISATION_NATS));
            // A bit's posterior is the loss of the best frame that differs there, so the least is the runner-up's.
            double leastSure = IntStream.range(0, 600)
                    .mapToDouble(n -> Math.abs(llr[n] + extrinsic[n]))
                    .min()
                    .orElseThrow();
            assertThat(leastSure).isCloseTo(losses[1], within(QUANTISATION_NATS));
            assertThat(list.decode(user, llr, best, extrinsic, 20, losses[9] - 2 * QUANTISATION_NATS))
                    .hasSizeLessThan(10);
        }
    }
}
