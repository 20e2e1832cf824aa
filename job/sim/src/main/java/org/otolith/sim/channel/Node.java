package org.otolith.sim.channel;

import java.util.OptionalDouble;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.dsp.JTransformsFft;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.UserCode;

/**
 * What one node's hardware does to a packet, in this order: the amplifier saturates, the supply sags, and the
 * transducer filters. The packet keeps its energy, so a link's SNR means the same with any hardware.
 *
 * @param headroomDb the amplifier's largest envelope over the RMS of its input; empty if it is linear
 * @param sagDb how far the level falls from the packet's start to its end
 * @param q the transducer's resonant frequency over its 3 dB bandwidth; 0 for a flat response
 * @param clockPpm the clock's error, which scales the carrier and the symbol rate alike. Fast is positive
 */
public record Node(OptionalDouble headroomDb, double sagDb, double q, double resonanceHz, double clockPpm) {
    public static final Node PERFECT = new Node(OptionalDouble.empty(), 0, 0, 0, 0);

    /** Of {@link #envelope}. It keeps the widest pulse well inside the resampler's band. */
    static final int SAMPLES_PER_SYMBOL = 4;

    /** Saturation widens the spectrum, so it is applied at a rate this much higher. */
    private static final int OVERSAMPLING = 4;

    /** Sidebands further from the carrier than this many symbol rates are dropped. The resampler holds no more. */
    private static final double KEPT_SYMBOL_RATES = 1.2;

    /** The transducer's ringing is kept for this many time constants, by which it is 43 dB down. */
    private static final double RINGING = 5;

    /** Whether the packet's shape changes. A clock error only scales its time. */
    boolean distorts() {
        return headroomDb.isPresent() || sagDb != 0 || q != 0;
    }

    /** The speed at which a node with a true clock would sound the same. */
    double apparentSpeedMps(double speedMps) {
        return speedMps + clockPpm / 1e6 * (Profile.SOUND_SPEED_MPS + speedMps);
    }

    /** The packet's complex envelope on the node's own clock. Symbol 0 peaks the pulse's half span after its start. */
    ComplexArray envelope(Profile profile, Arrival arrival) {
        ComplexArray symbols = new UserCode(profile, arrival.user()).symbols(arrival.payload());
        ComplexArray clean = shaped(profile, symbols, SAMPLES_PER_SYMBOL);
        if (!distorts()) {
            return clean;
        }
        ComplexArray fine = shaped(profile, symbols, OVERSAMPLING * SAMPLES_PER_SYMBOL);
        double energy = clean.meanPower(0, clean.length()) * clean.length();
        amplify(fine, profile);
        ComplexArray sent = radiate(fine, profile);
        sent.scale((float) Math.sqrt(energy / (sent.meanPower(0, sent.length()) * sent.length())));
        return sent;
    }

    private static ComplexArray shaped(Profile profile, ComplexArray symbols, int samplesPerSymbol) {
        int lead = samplesPerSymbol * profile.pulse().halfSpanSymbols();
        float[] pulse = new float[2 * lead + 1];
        for (int i = 0; i < pulse.length; i++) {
            pulse[i] = (float) profile.pulse().at((double) (i - lead) / samplesPerSymbol);
        }
        ComplexArray shaped = new ComplexArray(samplesPerSymbol * symbols.length() + 2 * lead);
        for (int n = 0; n < symbols.length(); n++) {
            for (int i = 0; i < pulse.length; i++) {
                shaped.re[samplesPerSymbol * n + i] += pulse[i] * symbols.re[n];
                shaped.im[samplesPerSymbol * n + i] += pulse[i] * symbols.im[n];
            }
        }
        return shaped;
    }

    /** Saturation follows Rapp's model of a solid-state amplifier, with a smoothness of 2. */
    private void amplify(ComplexArray fine, Profile profile) {
        int perSymbol = OVERSAMPLING * SAMPLES_PER_SYMBOL;
        int first = perSymbol * profile.pulse().halfSpanSymbols() - perSymbol / 2;
        int length = perSymbol * profile.symbols();
        double limitDb = headroomDb.orElse(Double.POSITIVE_INFINITY);
        double limitPower = fine.meanPower(first, first + length) * Math.pow(10, limitDb / 10);
        for (int i = 0; i < fine.length(); i++) {
            double share = (double) (i - first) / length;
            double drive = fine.power(i) / limitPower;
            double gain = Math.pow(10, -sagDb * share / 20) / Math.sqrt(Math.sqrt(1 + drive * drive));
            // An overdriven stage would raise the pulse's faint ends to full power, so it is on only for the symbols.
            boolean off = limitDb < 0 && (share < 0 || share >= 1);
            fine.set(i, off ? 0 : gain * fine.re[i], off ? 0 : gain * fine.im[i]);
        }
    }

    /** Filters by a resonator of second order, and returns to the envelope's rate. */
    private ComplexArray radiate(ComplexArray fine, Profile profile) {
        double rateHz = (double) SAMPLES_PER_SYMBOL * profile.symbolRateHz();
        int ringing = q == 0 ? 0 : (int) Math.ceil(RINGING * q / (Math.PI * resonanceHz) * rateHz);
        int length = fine.length() / OVERSAMPLING + ringing;
        int size = Fft.sizeFor(length);
        ComplexArray spectrum = fine.slice(0, OVERSAMPLING * size);
        new JTransformsFft(spectrum.length()).forward(spectrum);
        ComplexArray kept = new ComplexArray(size);
        int reach = (int) (KEPT_SYMBOL_RATES / SAMPLES_PER_SYMBOL * size);
        for (int k = -reach; k <= reach; k++) {
            double hz = (profile.carrierHz() + k * rateHz / size) * (1 + clockPpm / 1e6);
            if (hz > 0) {
                // The response is 1 / (1 + jx).
                double x = q == 0 ? 0 : q * (hz / resonanceHz - resonanceHz / hz);
                float re = spectrum.re[Math.floorMod(k, spectrum.length())];
                float im = spectrum.im[Math.floorMod(k, spectrum.length())];
                kept.set(Math.floorMod(k, size), (re + x * im) / (1 + x * x), (im - x * re) / (1 + x * x));
            }
        }
        new JTransformsFft(size).inverse(kept);
        return kept.slice(0, length);
    }
}
