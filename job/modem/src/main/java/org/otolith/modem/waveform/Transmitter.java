package org.otolith.modem.waveform;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.otolith.modem.dsp.ComplexArray;

/** The paper's equation 1: shapes a user's symbols and puts them on the carrier. Thread-safe. */
public final class Transmitter {
    /** The pulse is read from a table by straight lines, which at this density errs by under −100 dB. */
    private static final int POINTS_PER_SYMBOL = 512;

    private final Profile profile;
    private final int sampleRateHz;
    private final float[] pulse;
    private final Map<Integer, UserCode> codes = new ConcurrentHashMap<>();

    public Transmitter(Profile profile, int sampleRateHz) {
        profile.checkSampleRate(sampleRateHz);
        this.profile = profile;
        this.sampleRateHz = sampleRateHz;
        pulse = new float[profile.pulse().halfSpanSymbols() * POINTS_PER_SYMBOL + 2];
        for (int i = 0; i < pulse.length; i++) {
            pulse[i] = (float) profile.pulse().at((double) i / POINTS_PER_SYMBOL);
        }
    }

    /** The sample of a packet at which symbol 0 peaks. */
    public int leadSamples() {
        return (int) Math.ceil((double) profile.pulse().halfSpanSymbols() * sampleRateHz / profile.symbolRateHz());
    }

    /** The packet as it is sent, with an RMS of 1. */
    public float[] passband(int user, Payload payload) {
        return analytic(user, payload, 0).re;
    }

    /** The analytic signal of the packet, as heard from a sender that closes at {@code speedMps}. */
    public ComplexArray analytic(int user, Payload payload, double speedMps) {
        return analytic(
                codes.computeIfAbsent(user, u -> new UserCode(profile, u)).symbols(payload), speedMps);
    }

    /** The same for any symbols. */
    public ComplexArray analytic(ComplexArray symbols, double speedMps) {
        int span = profile.pulse().halfSpanSymbols();
        double timeScale = 1 + speedMps / Profile.SOUND_SPEED_MPS;
        double symbolsPerSample = timeScale * profile.symbolRateHz() / sampleRateHz;
        int lead = leadSamples();
        ComplexArray signal = new ComplexArray(lead + 1 + (int) ((symbols.length() - 1 + span) / symbolsPerSample));
        for (int i = 0; i < signal.length(); i++) {
            double t = (i - lead) * symbolsPerSample;
            int last = Math.min(symbols.length() - 1, (int) Math.floor(t + span));
            float re = 0;
            float im = 0;
            for (int n = Math.max(0, (int) Math.ceil(t - span)); n <= last; n++) {
                float g = pulseAt(t - n);
                re += g * symbols.re[n];
                im += g * symbols.im[n];
            }
            signal.set(i, re, im);
        }
        signal.rotate(2 * Math.PI * timeScale * profile.carrierHz() / sampleRateHz, lead);
        return signal;
    }

    private float pulseAt(double symbols) {
        double position = Math.abs(symbols) * POINTS_PER_SYMBOL;
        int i = (int) position;
        return pulse[i] + (float) (position - i) * (pulse[i + 1] - pulse[i]);
    }
}
