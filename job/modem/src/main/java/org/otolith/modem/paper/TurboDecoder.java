package org.otolith.modem.paper;

import java.util.Arrays;
import java.util.Optional;
import org.otolith.modem.baseband.DopplerCorrector;
import org.otolith.modem.decode.ViterbiDecoder;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Framer;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.UserCode;

/**
 * The turbo iterations (I1) on one packet: Doppler correction, two branches, combining and Viterbi decoding, with each
 * decision serving as extra pilot in the next round.
 */
final class TurboDecoder {
    private final ReceiverSettings settings;
    private final Geometry geometry;
    private final DopplerCorrector doppler;
    private final SparseChannelEstimator estimator;
    private final Branch even;
    private final Branch odd;
    private final ViterbiDecoder viterbi;

    /** The last iteration's ŝ(n), right or wrong; the payload if the CRC held; the Doppler shift; and SNR_MRC. */
    record Decision(ComplexArray symbols, Optional<Payload> payload, double dopplerHz, double snr) {}

    TurboDecoder(ReceiverSettings settings, Kernels kernels) {
        this.settings = settings;
        geometry = Geometry.of(settings.profile());
        doppler = new DopplerCorrector(settings.profile());
        estimator = new SparseChannelEstimator(geometry, kernels);
        even = new Branch(0, settings, kernels);
        odd = new Branch(1, settings, kernels);
        viterbi = new ViterbiDecoder(settings.profile(), kernels);
    }

    Decision decode(ComplexArray span, UserCode user, double coarseDopplerHz) {
        Profile profile = settings.profile();
        ComplexArray corrected = new ComplexArray(span.length());
        ComplexArray sent = user.pilotSymbols();
        double dopplerHz = coarseDopplerHz;
        for (int iteration = 1; ; iteration++) {
            doppler.remove(span, dopplerHz, corrected);
            var reference = estimator.reference(sent.slice(-geometry.leadSymbols(), geometry.fftSize()));
            Equalized combined = MaximalRatioCombiner.combine(
                    even.equalize(corrected, user, sent, reference),
                    odd.equalize(corrected, user, sent, reference),
                    user);
            dopplerHz += combined.fineDopplerHz();
            byte[] frame = viterbi.decode(user, combined.symbols().im);
            ComplexArray decided = user.symbols(frame);
            if (Framer.isValid(profile, frame)) {
                return new Decision(decided, Optional.of(Framer.payload(profile, frame)), dopplerHz, combined.snr());
            }
            boolean settled = Arrays.equals(decided.im, sent.im);
            if (settled || iteration == settings.iterations().turbo()) {
                return new Decision(decided, Optional.empty(), dopplerHz, combined.snr());
            }
            sent = decided;
        }
    }
}
