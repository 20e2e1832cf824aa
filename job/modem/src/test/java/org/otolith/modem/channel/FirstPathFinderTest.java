package org.otolith.modem.channel;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.segment.FirstPath;
import org.otolith.modem.waveform.Profile;

class FirstPathFinderTest {
    private static final Profile PROFILE = Profile.DEFAULT;
    private static final int SAMPLES = 848;
    private static final double STRONGEST = 300;

    /** The strongest path is 40 dB over the noise of the response, as for a packet at 12 dB. */
    private static final double NOISE = 1e-4;

    private static void addPath(ComplexArray response, double position, double amplitude, double phase) {
        for (int k = Math.max(0, (int) position - 40); k < Math.min(SAMPLES, position + 40); k++) {
            double pulse = amplitude
                    * PROFILE.pulse().matchedAt((k - position) / 2)
                    / PROFILE.pulse().matchedAt(0);
            response.set(k, response.re[k] + pulse * Math.cos(phase), response.im[k] + pulse * Math.sin(phase));
        }
    }

    /** Noise has passed the matched filter too, so it is drawn as a weak path at each symbol. */
    private static ComplexArray echoesInNoise(Random random) {
        ComplexArray response = new ComplexArray(SAMPLES);
        for (int k = 0; k < SAMPLES; k += 2) {
            addPath(response, k, Math.sqrt(-NOISE * Math.log(random.nextDouble())), random.nextDouble(7));
        }
        addPath(response, STRONGEST, 1, random.nextDouble(7));
        addPath(response, STRONGEST + random.nextDouble(4, 12), 0.6, random.nextDouble(7));
        return response;
    }

    /** With an amplitude of 0, the strongest path is the first. */
    @ParameterizedTest
    @CsvSource({"0, 0", "60.3, 0.12", "4.7, 0.15", "1.6, 0.2", "0.9, 0.6"})
    void aWeakFirstPathIsFoundAndNoSideLobeIsTakenForOne(double leadSymbols, double amplitude) {
        Random random = new Random(1);
        FirstPathFinder finder = new FirstPathFinder(PROFILE);
        int close = 0;
        int covered = 0;
        for (int trial = 0; trial < 100; trial++) {
            ComplexArray response = echoesInNoise(random);
            addPath(response, STRONGEST - 2 * leadSymbols, amplitude, random.nextDouble(7));
            FirstPath found = finder.find(response, NOISE, STRONGEST);
            double offSymbols = Math.abs(found.leadS() * PROFILE.symbolRateHz() - leadSymbols);
            close += offSymbols < 0.25 ? 1 : 0;
            covered += offSymbols < 3 * found.uncertaintyS() * PROFILE.symbolRateHz() ? 1 : 0;
        }
        assertThat(close).isGreaterThanOrEqualTo(95);
        assertThat(covered).isGreaterThanOrEqualTo(85);
    }
}
