package org.otolith.modem.decode;

import java.util.Arrays;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.track.ArrivalGroup;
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
     * code has anything to say; at full weight, as a posterior, the symbol's noise would come back as news.
     */
    private static final float OWN_SCALE = 0.18f;

    /** Another hydrophone's noise is its own, but its values too have heard the last guess. More feeds that back. */
    private static final float ALLY_SCALE = 0.6f;

    /** Of the track's own mean evidence. More confirms fainter packets, and more look-alikes by mistake. */
    private static final float CONFIRMING_HELP = 0.45f;

    /** Under this SNR, for each unit of code rate, the code is mute. Lower spends time on false alarms. */
    private static final float MUTE_SNR = 0.45f;

    /** Under this one its frames are wrong. Lower recovers a few more packets, and asks the CRC far more often. */
    private static final float FRAME_SNR = 1.8f;

    /**
     * A frame must agree with the evidence better than a code of this many times the rate could agree with noise: by
     * 80 % at rate 1/3. More invents fewer packets, and makes a right frame wait.
     */
    private static final double LOOP_RATE_MARGIN = 1.2;

    /** The same for the last try (78 %), which must take what there is. */
    private static final double LIST_RATE_MARGIN = 1.12;

    /**
     * Both margins grow by this for each unit of regain, since in a crowded span a wrong frame hears itself agree. More
     * invents fewer packets there, and loses more.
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

    /** The values of a track and its allies, summed. Each is already in proportion to its reliability. */
    private final float[] pooled;

    public SoftDecoder(Profile profile, Kernels kernels) {
        this.profile = profile;
        codeRate = 1f / profile.code().outputs();
        viterbi = new ViterbiDecoder(profile, kernels);
        judge = new ViterbiDecoder(profile, kernels);
        list = new ListDecoder(profile, kernels);
        extrinsic = new float[profile.symbols()];
        pooled = new float[profile.symbols()];
    }

    /** Decides {@code symbols} if they decode, and else gives them their new expected values. */
    public void decode(SoftValues own, ArrivalGroup alliance, SoftSymbols symbols) {
        if (isHopeless(own, alliance)) {
            Arrays.fill(symbols.mean.im, 0);
            return;
        }
        byte[] best = viterbi.decode(symbols.code, pool(own, alliance));
        if (alliance.leads && accepts(best, LOOP_RATE_MARGIN, own, alliance, symbols)) {
            return;
        }
        viterbi.extrinsic(symbols.code, extrinsic);
        for (int n = 0; n < extrinsic.length; n++) {
            float allies = ALLY_SCALE * (pooled[n] - own.llr[n]);
            symbols.mean.im[n] = tanh(0.5f * (EXTRINSIC_SCALE * extrinsic[n] + OWN_SCALE * own.llr[n] + allies));
        }
    }

    /** The last try: decides {@code symbols} if one of the runners-up among the frames holds. */
    public void decodeByList(SoftValues own, ArrivalGroup alliance, SoftSymbols symbols) {
        if (!alliance.leads || snr(own, alliance) < FRAME_SNR * codeRate) {
            return;
        }
        byte[] best = viterbi.decode(symbols.code, pool(own, alliance));
        viterbi.extrinsic(symbols.code, extrinsic);
        for (byte[] frame : list.decode(symbols.code, pooled, best, extrinsic, LIST_FRAMES, LIST_LOSS_NATS)) {
            if (accepts(frame, LIST_RATE_MARGIN, own, alliance, symbols)) {
                return;
            }
        }
    }

    /** The payload of the likeliest frame, whether or not its CRC holds. */
    public Payload likeliest(UserCode code, SoftValues evidence) {
        return Framer.payload(profile, viterbi.decode(code, evidence.llr));
    }

    /** Equation 11, and then the CRC. */
    private boolean accepts(
            byte[] frame, double rateMargin, SoftValues own, ArrivalGroup alliance, SoftSymbols symbols) {
        ComplexArray sent = symbols.code.symbols(frame);
        float agreement = 0;
        float total = 0;
        for (int n = 0; n < pooled.length; n++) {
            agreement += sent.im[n] * pooled[n];
            total += Math.abs(pooled[n]);
        }
        if (snr(own, alliance) < FRAME_SNR * codeRate
                || agreement <= chanceAgreement((rateMargin + CROWD_MARGIN * (own.regain - 1)) * codeRate) * total) {
            return false;
        }
        if (!Framer.isValid(profile, frame)) {
            symbols.wrongFrames.add(Arrays.hashCode(frame));
            return false;
        }
        Payload payload = Framer.payload(profile, frame);
        if (!alliance.others.isEmpty() && !confirms(own, alliance, symbols.code, payload)) {
            return false;
        }
        symbols.decide(payload, sent);
        return true;
    }

    /**
     * Whether a payload that others have supplied is this track's own. Among look-alikes, the track's values must
     * decode to it with some help, which is too little to outweigh the few bits in which a look-alike differs.
     */
    public boolean confirms(SoftValues own, ArrivalGroup alliance, UserCode code, Payload payload) {
        if (!alliance.hasLookAlikes) {
            return true;
        }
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

    /** Whether an open track is too faint to be told from a false alarm. */
    public boolean isHopeless(SoftValues own, ArrivalGroup alliance) {
        return snr(own, alliance) < MUTE_SNR * codeRate;
    }

    private float[] pool(SoftValues own, ArrivalGroup alliance) {
        System.arraycopy(own.llr, 0, pooled, 0, pooled.length);
        for (SoftValues ally : alliance.others) {
            for (int n = 0; n < pooled.length; n++) {
                pooled[n] += ally.llr[n];
            }
        }
        return pooled;
    }

    private static float snr(SoftValues own, ArrivalGroup alliance) {
        float snr = own.snr;
        for (SoftValues ally : alliance.others) {
            snr += ally.snr;
        }
        return snr;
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
