package org.otolith.modem.decode;

import java.util.Arrays;
import java.util.function.Predicate;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.waveform.Framer;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.UserCode;

/**
 * Step 6, equations 10 and 11: decodes log-likelihood ratios into soft symbols, and guards against invented packets. A
 * wrong frame passes a 16-bit CRC once in 65,536 tries, so the CRC is asked only about frames that are likely to be
 * right. It assumes that the ratios' errors are independent, which the interleaver brings about.
 */
public final class SoftDecoder {
    /** Max-log values are too sure of themselves. More converges sooner, and lets the loop feed on its own errors. */
    private static final float EXTRINSIC_SCALE = 0.4f;

    /**
     * A little of a symbol's own value goes back with the extrinsic one. It gives the other packets relief before the
     * code has anything to say; at full weight, as a posterior, the symbol's noise would be counted twice.
     */
    private static final float OWN_SCALE = 0.18f;

    /** Another arrival has noise of its own, but its values too depend on the last estimate. More feeds that back. */
    private static final float OTHERS_SCALE = 0.6f;

    /** Of the track's own mean soft values. More confirms fainter packets, and more look-alikes by mistake. */
    private static final float CONFIRMING_HELP = 0.45f;

    /** Under this SNR, for each unit of code rate, the code gives no information. Lower spends time on false alarms. */
    private static final float HOPELESS_SNR = 0.45f;

    /** Under this one its frames are wrong. Lower recovers a few more packets, and asks the CRC far more often. */
    private static final float FRAME_SNR = 1.8f;

    /**
     * A frame must agree with the soft values better than a code of this many times the rate could agree with noise: by
     * 80 % at rate 1/3. More invents fewer packets, and makes a right frame wait.
     */
    private static final double LOOP_RATE_MARGIN = 1.2;

    /** The same for the last try (78 %), which must take what there is. */
    private static final double LIST_RATE_MARGIN = 1.12;

    /**
     * Both margins grow by this for each unit of κ, since in a crowded span a wrong frame feeds back and seems to
     * agree. More invents fewer packets there, and loses more.
     */
    private static final double CROWD_MARGIN = 0.25;

    /** A longer list recovers little more, and every frame on it is a chance to invent a packet. */
    private static final int LIST_FRAMES = 16;

    /** Frames this much less likely than the best stay off the list. More adds far more wrong frames than right. */
    private static final double LIST_LOSS_NATS = 6;

    private final float codeRate;
    private final Profile profile;
    private final ViterbiDecoder viterbi;

    /** Apart from {@link #viterbi}, whose metrics are still needed when it is asked. */
    private final ViterbiDecoder judge;

    private final ListDecoder list;
    private final float[] extrinsic;

    public SoftDecoder(Profile profile, Kernels kernels) {
        this.profile = profile;
        codeRate = 1f / profile.code().outputs();
        viterbi = new ViterbiDecoder(profile, kernels);
        judge = new ViterbiDecoder(profile, kernels);
        list = new ListDecoder(profile, kernels);
        extrinsic = new float[profile.symbols()];
    }

    /**
     * Decides {@code symbols} if they decode, and else gives them their new expected values.
     *
     * @param pooled the sum of {@code own} and the values of the transmission's other arrivals
     * @param accepted has the last word on a payload whose CRC has passed
     */
    public void decode(SoftValues own, SoftValues pooled, SoftSymbols symbols, Predicate<Payload> accepted) {
        update(own, pooled, symbols, frame -> decide(frame, LOOP_RATE_MARGIN, pooled, symbols, accepted));
    }

    /** Gives {@code symbols} their new expected values, and never asks the CRC. */
    public void updateSymbols(SoftValues own, SoftValues pooled, SoftSymbols symbols) {
        update(own, pooled, symbols, frame -> false);
    }

    private void update(SoftValues own, SoftValues pooled, SoftSymbols symbols, Predicate<byte[]> decides) {
        if (isHopeless(pooled)) {
            Arrays.fill(symbols.mean.im, 0);
            return;
        }
        viterbi.decodeSoftly(symbols.code, pooled.llr, decides, extrinsic);
        if (symbols.decoded()) {
            return;
        }
        for (int n = 0; n < extrinsic.length; n++) {
            float others = OTHERS_SCALE * (pooled.llr[n] - own.llr[n]);
            symbols.mean.im[n] = tanh(0.5f * (EXTRINSIC_SCALE * extrinsic[n] + OWN_SCALE * own.llr[n] + others));
        }
    }

    /** The last try: decides {@code symbols} if the CRC passes one of the likeliest few frames. */
    public void decodeByList(SoftValues pooled, SoftSymbols symbols, Predicate<Payload> accepted) {
        if (pooled.snr < FRAME_SNR * codeRate) {
            return;
        }
        byte[] best = viterbi.decodeSoftly(symbols.code, pooled.llr, frame -> false, extrinsic);
        for (byte[] frame : list.decode(symbols.code, pooled.llr, best, extrinsic, LIST_FRAMES, LIST_LOSS_NATS)) {
            if (decide(frame, LIST_RATE_MARGIN, pooled, symbols, accepted)) {
                return;
            }
        }
    }

    /** The payload of the likeliest frame, whether or not its CRC holds. */
    public Payload likeliest(UserCode code, SoftValues values) {
        return Framer.payload(profile, viterbi.decode(code, values.llr));
    }

    /** Equation 11, and then the CRC. */
    private boolean decide(
            byte[] frame, double rateMargin, SoftValues pooled, SoftSymbols symbols, Predicate<Payload> accepted) {
        ComplexArray sent = symbols.code.symbols(frame);
        float agreement = 0;
        float total = 0;
        for (int n = 0; n < pooled.llr.length; n++) {
            agreement += sent.im[n] * pooled.llr[n];
            total += Math.abs(pooled.llr[n]);
        }
        if (pooled.snr < FRAME_SNR * codeRate
                || agreement
                        <= chanceAgreement((rateMargin + CROWD_MARGIN * (pooled.absorptionGain - 1)) * codeRate)
                                * total) {
            return false;
        }
        if (!Framer.isValid(profile, frame)) {
            symbols.wrongFrames.add(Arrays.hashCode(frame));
            return false;
        }
        Payload payload = Framer.payload(profile, frame);
        if (!accepted.test(payload)) {
            return false;
        }
        symbols.decide(payload, sent);
        return true;
    }

    /**
     * Whether a payload that others have supplied is this track's own. The track's values must
     * decode to it with some help, which is too little to outweigh the few bits in which a look-alike differs.
     */
    public boolean confirms(SoftValues own, UserCode code, Payload payload) {
        float[] data = code.symbols(payload).im;
        float mean = 0;
        for (int n = 0; n < data.length; n++) {
            mean += data[n] * own.llr[n] / data.length;
        }
        for (int n = 0; n < data.length; n++) {
            data[n] = own.llr[n] + CONFIRMING_HELP * mean * data[n];
        }
        return Arrays.equals(judge.decode(code, data), Framer.frame(profile, payload));
    }

    public float codeRate() {
        return codeRate;
    }

    /** Whether these values are too faint to be told from a false alarm's. */
    public boolean isHopeless(SoftValues pooled) {
        return pooled.snr < HOPELESS_SNR * codeRate;
    }

    /** About how well the best frame of a code of this rate agrees with pure noise. */
    private static double chanceAgreement(double rate) {
        return Math.sqrt(rate * (2 - rate));
    }

    /** A Padé approximation, within 0.025 and many times faster. */
    private static float tanh(float x) {
        float clipped = Math.max(-3, Math.min(3, x));
        return clipped * (27 + clipped * clipped) / (27 + 9 * clipped * clipped);
    }
}
