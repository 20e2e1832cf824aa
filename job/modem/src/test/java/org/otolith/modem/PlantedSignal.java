package org.otolith.modem;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.otolith.modem.channel.Taps;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.UserCode;

/** A span that a test fills with known packets through known paths, straight from the signal's equation. */
public final class PlantedSignal {
    public static final Profile PROFILE = Profile.DEFAULT;
    public static final Geometry GEOMETRY = Geometry.of(PROFILE);
    public static final int LEAD = GEOMETRY.leadSamples();

    /** The pulse is summed this far on each side. */
    private static final int REACH_SAMPLES = 40;

    public final ComplexArray samples;

    /** A path whose gain turns by {@code hz}, and is {@code re + j·im} at the packet's middle. */
    public record Path(int delay, double re, double im, double hz) {
        public Path(int delay, double re, double im) {
            this(delay, re, im, 0);
        }

        /** The gain's projection on a Legendre polynomial, as one sample. */
        public ComplexArray term(int order) {
            ComplexArray gain = new ComplexArray(PROFILE.symbols());
            Arrays.fill(gain.re, (float) re);
            Arrays.fill(gain.im, (float) im);
            gain.rotate(2 * Math.PI * hz / PROFILE.symbolRateHz(), gain.length() / 2.0);
            ComplexArray sum = new ComplexArray(1);
            for (int n = 0; n < gain.length(); n++) {
                sum.add(gain, -n, Taps.polynomial(order, 2.0 * n / gain.length() - 1) / gain.length());
            }
            return sum;
        }
    }

    public PlantedSignal(int length) {
        samples = new ComplexArray(length);
    }

    public PlantedSignal() {
        this(GEOMETRY.spanSamples());
    }

    public static ComplexArray symbols(int user) {
        return new UserCode(PROFILE, user).symbols(TestSignal.payload(user));
    }

    /** Adds a user's packet, whose payload is drawn from its number. */
    public PlantedSignal packet(int user, Path... paths) {
        for (Path path : paths) {
            ComplexArray sent = symbols(user);
            sent.rotate(2 * Math.PI * path.hz / PROFILE.symbolRateHz(), PROFILE.symbols() / 2.0);
            for (int n = 0; n < sent.length(); n++) {
                double re = path.re * sent.re[n] - path.im * sent.im[n];
                double im = path.re * sent.im[n] + path.im * sent.re[n];
                addPulse(path.delay + 2 * n, re, im);
            }
        }
        return this;
    }

    public void addPulse(int at, double re, double im) {
        for (int m = Math.max(0, at - REACH_SAMPLES); m < Math.min(samples.length(), at + REACH_SAMPLES); m++) {
            double pulse = PROFILE.pulse().matchedAt((m - at) / 2.0);
            samples.set(m, samples.re[m] + pulse * re, samples.im[m] + pulse * im);
        }
    }

    /**
     * Adds noise of this power, coloured as the matched filter colours it. A path of gain 1 has an Es/N0 of 2 over it.
     */
    public PlantedSignal noise(double power, long seed) {
        int reach = 2 * PROFILE.pulse().halfSpanSymbols();
        ComplexArray white = TestSignal.gaussian(samples.length() + 2 * reach, new SplittableRandom(seed));
        for (int k = -reach; k <= reach; k++) {
            samples.add(white, k - reach, (float) (PROFILE.pulse().at(k / 2.0) * Math.sqrt(power / 4)));
        }
        return this;
    }

    /** The power of the difference over a packet at the lead, in dB. */
    public static double differenceDb(ComplexArray a, ComplexArray b) {
        ComplexArray error = a.copy();
        error.add(b, 0, -1);
        return 10 * Math.log10(error.meanPower(LEAD, LEAD + GEOMETRY.packetSamples()));
    }
}
