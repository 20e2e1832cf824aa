package org.otolith.modem.inspect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.Transmitter;

class BenchCheckTest {
    private static final int RATE_HZ = 96_000;
    private static final Profile PROFILE = Profile.DEFAULT;

    private final SplittableRandom random = new SplittableRandom(1);
    private final Payload payload = Payload.random(random, 23);
    private final SoundSurvey survey = new SoundSurvey(PROFILE);
    private final BenchCheck check = new BenchCheck(PROFILE);

    /** 1.5 s of noise, with a packet at 0.2 s. A gain of 1 gives an SNR of 29 dB. */
    private float[] recording(double ppm, boolean mirrored, double gain) {
        ComplexArray packet =
                new Transmitter(PROFILE, RATE_HZ).analytic(700, payload, ppm / 1e6 * Profile.SOUND_SPEED_MPS);
        if (mirrored) {
            for (int i = 0; i < packet.length(); i++) {
                packet.im[i] = -packet.im[i];
            }
            packet.rotate(4 * Math.PI * (1 + ppm / 1e6) * PROFILE.carrierHz() / RATE_HZ, 0);
        }
        float[] samples = new float[3 * RATE_HZ / 2];
        for (int i = 0; i < samples.length; i++) {
            int at = i - RATE_HZ / 5;
            double sent = at >= 0 && at < packet.length() ? 0.1 * gain * packet.re[at] : 0;
            samples[i] = (float) Math.max(-1, Math.min(1, sent + 0.01 * random.nextGaussian()));
        }
        return samples;
    }

    private List<BenchPacket> inspect(float[] samples, int blockSamples) {
        List<BenchPacket> packets = new ArrayList<>();
        BenchCheck.SampleStream stream = check.listen(RATE_HZ, 0, survey, packets::add);
        for (int at = 0; at < samples.length; at += blockSamples) {
            stream.accept(Arrays.copyOfRange(samples, at, Math.min(samples.length, at + blockSamples)));
        }
        stream.finish();
        return packets;
    }

    private String verdict(float[] samples) {
        List<BenchPacket> packets = inspect(samples, RATE_HZ);
        assertThat(packets).hasSize(1);
        return Verdict.of(packets.get(0)).text();
    }

    @Test
    void aMirroredPacketWithAFastClockIsMeasuredInBlocksOfAnySize() {
        float[] samples = recording(4000, true, 1);
        List<BenchPacket> packets = inspect(samples, 777);
        assertThat(packets)
                .isEqualTo(inspect(samples, samples.length))
                .singleElement()
                .satisfies(packet -> {
                    assertThat(packet.user()).isEqualTo(700);
                    assertThat(packet.offsetS()).isCloseTo(0.2008, within(2e-4));
                    assertThat(packet.clockPpm()).isCloseTo(4000, within(2.0));
                    assertThat(packet.snrDb()).isCloseTo(29, within(0.7));
                    assertThat(packet.content().orElseThrow().payload()).isEqualTo(payload);
                    assertThat(Verdict.of(packet).text()).contains("ppm fast", "--max-speed 7", "mirrored");
                });
    }

    @Test
    void aBadRecordingIsNotBlamedOnTheNode() {
        assertThat(verdict(recording(0, false, 10)))
                .isEqualTo(
                        "The recording is clipped, which hides the node's own distortion. Lower the recorder's gain.");
        assertThat(verdict(recording(0, false, 0.1))).startsWith("The packet is too faint");
        assertThat(verdict(Arrays.copyOf(recording(0, false, 1), (int) (0.29 * RATE_HZ))))
                .contains("only a part");
    }

    @Test
    void noiseAndAToneAreDescribed() {
        float[] samples = recording(0, false, 0);
        assertThat(inspect(samples, RATE_HZ)).isEmpty();
        assertThat(survey.describe()).contains("broadband noise", "move it closer");
        for (int i = 0; i < samples.length; i++) {
            samples[i] += (float) (0.3 * Math.sin(2 * Math.PI * 15_000 * i / RATE_HZ));
        }
        assertThat(inspect(samples, RATE_HZ)).isEmpty();
        assertThat(survey.describe()).contains("a tone near 15.0 kHz");
    }
}
