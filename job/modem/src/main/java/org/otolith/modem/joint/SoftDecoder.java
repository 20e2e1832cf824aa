package org.otolith.modem.joint;

import java.util.Arrays;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.receive.ListDecoder;
import org.otolith.modem.receive.ViterbiDecoder;
import org.otolith.modem.waveform.Framer;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;

/**
 * Decodes a track's log-likelihood ratios, and guards against invented packets. A wrong frame passes a 16-bit CRC once
 * in 65,536 tries, so the CRC is asked only about frames that are likely to be right.
 */
final class SoftDecoder {
    /** Max-log values are too sure of themselves, and the loop would feed on that. */
    private static final float EXTRINSIC_SCALE = 0.35f;

    /**
     * A little of a symbol's own value goes back with the extrinsic one. It gives the other packets relief before the
     * code has anything to say; at full weight, as a posterior, the symbol's noise would come back as news.
     */
    private static final float OWN_SCALE = 0.2f;

    /** Another hydrophone's noise is its own, but its values too have heard the last guess. */
    private static final float ALLY_SCALE = 0.6f;

    /** Of the track's own mean evidence. More confirms fainter packets, and more look-alikes by mistake. */
    private static final float HELP = 0.45f;

    /** Signal-to-noise ratios, for each unit of code rate: under the first the code is mute, under the second wrong. */
    private static final float MUTE_SNR = 0.45f;

    private static final float FRAME_SNR = 1.8f;

    /**
     * A frame must agree with the evidence better than a code of this many times the rate could agree with noise: by
     * 80 % and 78 % at rate 1/3. While the loop runs a right frame can wait; the last try must take what there is.
     */
    private static final double LOOP_RATE_MARGIN = 1.2;

    private static final double LIST_RATE_MARGIN = 1.12;

    /** A longer list recovers little more, and every frame on it is a chance to invent a packet. */
    private static final int LIST_FRAMES = 16;

    private static final double LIST_LOSS_NATS = 6;

    private final float codeRate;
    private final Profile profile;
    private final ViterbiDecoder viterbi;

    /** Apart from {@link #viterbi}, whose metrics are still needed when it is asked. */
    private final ViterbiDecoder judge;

    private final ListDecoder list;
    private final float[] extrinsic;

    /** The values of a track and its allies, summed. Each is already in proportion to its reliability. */
    private final float[] evidence;

    SoftDecoder(Profile profile, Kernels kernels) {
        this.profile = profile;
        codeRate = 1f / profile.code().outputs();
        viterbi = new ViterbiDecoder(profile, kernels);
        judge = new ViterbiDecoder(profile, kernels);
        list = new ListDecoder(profile, kernels);
        extrinsic = new float[profile.symbols()];
        evidence = new float[profile.symbols()];
    }

    /** Sets the track's payload if it decodes, and its symbols either way. */
    void decode(Track track) {
        if (isHopeless(track)) {
            Arrays.fill(track.symbols.im, 0);
            return;
        }
        byte[] best = viterbi.decode(track.code, gather(track));
        if (track.leads && accepts(track, best, LOOP_RATE_MARGIN)) {
            return;
        }
        viterbi.extrinsic(track.code, extrinsic);
        for (int n = 0; n < extrinsic.length; n++) {
            float allies = ALLY_SCALE * (evidence[n] - track.llr[n]);
            track.symbols.im[n] = tanh(0.5f * (EXTRINSIC_SCALE * extrinsic[n] + OWN_SCALE * track.llr[n] + allies));
        }
    }

    /** The last try: the runners-up among the frames. */
    void decodeByList(Track track) {
        if (!track.leads || snr(track) < FRAME_SNR * codeRate) {
            return;
        }
        byte[] best = viterbi.decode(track.code, gather(track));
        viterbi.extrinsic(track.code, extrinsic);
        for (byte[] frame : list.decode(track.code, evidence, best, extrinsic, LIST_FRAMES, LIST_LOSS_NATS)) {
            if (accepts(track, frame, LIST_RATE_MARGIN)) {
                return;
            }
        }
    }

    /** Whether the track's payload is the likeliest frame for these values. */
    boolean wouldDecode(Track track, float[] llr) {
        return Framer.payload(profile, viterbi.decode(track.code, llr)).equals(track.payload);
    }

    private boolean accepts(Track track, byte[] frame, double rateMargin) {
        ComplexArray symbols = track.code.symbols(frame);
        float agreement = 0;
        float total = 0;
        for (int n = 0; n < track.llr.length; n++) {
            agreement += symbols.im[n] * evidence[n];
            total += Math.abs(evidence[n]);
        }
        if (snr(track) < FRAME_SNR * codeRate || agreement <= chanceAgreement(rateMargin * codeRate) * total) {
            return false;
        }
        if (!Framer.isValid(profile, frame)) {
            track.wrongFrames.add(Arrays.hashCode(frame));
            return false;
        }
        Payload payload = Framer.payload(profile, frame);
        if (!track.allies.isEmpty() && !confirms(track, payload)) {
            return false;
        }
        track.payload = payload;
        track.symbols.place(symbols, 0);
        return true;
    }

    /**
     * Whether a payload that others have supplied is this track's own. Among look-alikes, the track's values must
     * decode to it with some help, which is too little to outweigh the few bits in which a look-alike differs.
     */
    boolean confirms(Track track, Payload payload) {
        if (!track.hasLookAlikes) {
            return true;
        }
        float[] data = track.code.symbols(payload).im;
        float mean = 0;
        for (int n = 0; n < data.length; n++) {
            mean += data[n] * track.llr[n] / data.length;
        }
        for (int n = 0; n < data.length; n++) {
            data[n] = track.llr[n] + HELP * mean * data[n];
        }
        return Arrays.equals(judge.decode(track.code, data), Framer.frame(profile, payload));
    }

    boolean isHopeless(Track track) {
        return snr(track) < MUTE_SNR * codeRate;
    }

    private float[] gather(Track track) {
        System.arraycopy(track.llr, 0, evidence, 0, evidence.length);
        for (Track ally : track.allies) {
            for (int n = 0; n < evidence.length; n++) {
                evidence[n] += ally.llr[n];
            }
        }
        return evidence;
    }

    private static float snr(Track track) {
        float snr = track.dataSnr;
        for (Track ally : track.allies) {
            snr += ally.dataSnr;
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
