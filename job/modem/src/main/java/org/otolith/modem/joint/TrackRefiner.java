package org.otolith.modem.joint;

import java.util.Arrays;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.receive.Baseband;
import org.otolith.modem.receive.Geometry;
import org.otolith.modem.receive.Measurements;
import org.otolith.modem.receive.PacketMeter;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;

/** One track's turn: refit its channel and Doppler, decode it if it is still open, and replace its estimate. */
final class TrackRefiner {
    /** A Doppler step is at most this times the inverse of the packet's length, where the linear model holds. */
    private static final double MAX_DOPPLER_STEP = 0.3;

    /** Above this SNR the channel's change within a packet stands out of the noise. */
    private static final float DRIFT_SNR = 20;

    /** Refits of a decoded packet go on while each takes this share off the residual. */
    private static final float WORTHWHILE_GAIN = 0.3f;

    /** With its residue this far down, a packet hides no other that is within 30 dB of it. SNRs above it read low. */
    private static final float SHALLOW_SNR = 150;

    private static final int MAX_REFITS = 3;

    private final Profile profile;
    private final Geometry geometry;
    private final Algebra algebra;
    private final SymbolClock clock;
    private final LocalPower localPower;
    private final ChannelFitter fitter;
    private final SoftEqualizer equalizer;
    private final SoftDecoder decoder;
    private final PacketMeter meter;
    private final ComplexArray own;
    private final ComplexArray residual;
    private final ComplexArray work;
    private final ComplexArray weighted;
    private final ComplexArray shaped;
    private final float[] weights;
    private final float[] lever;
    private final float[] ramp;
    private final float[] level;
    private final float[] llr;

    TrackRefiner(Profile profile, Kernels kernels) {
        this.profile = profile;
        geometry = Geometry.of(profile);
        int span = geometry.spanSamples();
        Fft fft = kernels.fft(span);
        algebra = kernels.algebra();
        clock = new SymbolClock(profile, fft);
        localPower = new LocalPower(span, algebra);
        fitter = new ChannelFitter(profile, algebra, fft);
        equalizer = new SoftEqualizer(profile, algebra, fft, fitter.pulse);
        decoder = new SoftDecoder(profile, kernels);
        meter = new PacketMeter(profile);
        own = new ComplexArray(span);
        residual = new ComplexArray(span);
        work = new ComplexArray(span);
        weighted = new ComplexArray(span);
        shaped = new ComplexArray(profile.symbols());
        level = new float[profile.symbols()];
        Arrays.fill(level, 1);
        weights = new float[span];
        lever = new float[span];
        for (int m = 0; m < span; m++) {
            lever[m] =
                    (float) (2 * Math.PI * (m - geometry.leadSamples() - profile.symbols()) / profile.basebandRateHz());
        }
        ramp = new float[profile.symbols()];
        for (int n = 0; n < ramp.length; n++) {
            ramp[n] = 2f * n / ramp.length - 1;
        }
        llr = new float[profile.symbols()];
    }

    /** Returns how much the estimate changed, against the noise and over one packet's samples. */
    float step(Track track, Baseband shared, Surroundings around) {
        begin(track, shared);
        if (track.steps++ == 0) {
            drive(track);
        }
        if (!track.decoded()) {
            fitter.refine(track.channel, residual, weights, ChannelFitter.Density.SPARSE);
            track.dataSnr = equalizer.equalize(track, residual, weights, around, track.llr);
            decoder.decode(track);
            if (!track.decoded()) {
                CarrierTone.lean(track);
            }
            equalizer.measureLeak(track);
            followDoppler(track);
            resynthesise(track);
        }
        if (track.decoded()) {
            refit(track, around.anyOpen);
        }
        return end(track, shared);
    }

    /** List decoding on the track's last values. Returns the change, as {@link #step} does. */
    float lastTry(Track track, Baseband shared) {
        decoder.decodeByList(track);
        return track.decoded() ? settle(track, shared) : 0;
    }

    /** Fits a track that has just been given its payload. Returns the change, as {@link #step} does. */
    float settle(Track track, Baseband shared) {
        begin(track, shared);
        resynthesise(track);
        refit(track, true);
        return end(track, shared);
    }

    /** Fits the channel and the Doppler shift to the symbols as they stand, and decodes nothing. */
    void fit(Track track, Baseband shared) {
        begin(track, shared);
        resynthesise(track);
        fitter.refine(
                track.channel,
                residual,
                weights,
                track.decoded() ? ChannelFitter.Density.DENSE : ChannelFitter.Density.SPARSE);
        followDoppler(track);
        resynthesise(track);
        end(track, shared);
    }

    ComplexArray response(Track track) {
        return fitter.symbolResponse(track.channel);
    }

    ComplexArray constellation(Track track, Baseband shared) {
        begin(track, shared);
        return equalizer.constellation(track, residual, weights, new Surroundings(geometry));
    }

    boolean confirms(Track track, Payload payload) {
        return decoder.confirms(track, payload);
    }

    /** Whether an open track is too faint to be told from a false alarm. */
    boolean isHopeless(Track track) {
        return decoder.isHopeless(track);
    }

    /** Takes the factor by which the segment was scaled. */
    Measurements measure(Track track, Baseband shared, float scale) {
        begin(track, shared);
        ComplexArray response = fitter.symbolResponse(track.channel);
        ChannelFitter.Leftover leftover = fitter.leftover(track.channel, residual, weights, response);
        // The correction assumes symbols with a flat spectrum, and is held in bounds for payloads that have none.
        float signalGain = bounded(1 + leftover.missingFromTaps() / algebra.dot(response, response));
        float noisePower = noisePower() * bounded(1 - leftover.inResidual() / noisePower());
        response.scale((float) Math.sqrt(signalGain) / scale);
        return meter.measure(track.candidate, track.dopplerHz, response, noisePower / scale / scale);
    }

    private static float bounded(float correction) {
        return correction > 0.5f ? Math.min(correction, 1.5f) : 0.5f;
    }

    /**
     * Whether a decoded track would have decoded with nothing cancelled, even knowing its channel. It spoils the track.
     */
    boolean decodesAlone(Track track, Baseband uncancelled) {
        uncancelled.read(geometry.spanStart(track.candidate.sample()), own);
        Arrays.fill(track.symbols.im, 0);
        track.drift = null;
        resynthesise(track);
        localPower.weigh(residual, weights);
        equalizer.equalize(track, residual, weights, new Surroundings(geometry), llr);
        return decoder.wouldDecode(track, llr);
    }

    private void begin(Track track, Baseband shared) {
        shared.read(geometry.spanStart(track.candidate.sample()), residual);
        algebra.addScaled(residual, 1, track.copy, own);
        localPower.weigh(residual, weights);
    }

    private float end(Track track, Baseband shared) {
        algebra.addScaled(own, -1, residual, own);
        algebra.addScaled(own, -1, track.copy, work);
        track.copy.place(own, 0);
        shared.write(geometry.spanStart(track.candidate.sample()), residual);
        algebra.weigh(work, weights, own);
        return algebra.dot(own, work) / geometry.packetSamples();
    }

    /** A deep fit goes on for as long as it gains; any other only until the packet is out of a search's way. */
    private void refit(Track track, boolean deep) {
        track.deep |= deep;
        localPower.weigh(residual, weights);
        for (int round = 0; round < MAX_REFITS; round++) {
            float before = weightedResidual();
            fitter.refine(track.channel, residual, weights, ChannelFitter.Density.DENSE);
            if (track.known == null) {
                followDoppler(track);
            }
            if (deep && track.drift == null && snr(track) > DRIFT_SNR) {
                track.drift = new Channel(geometry);
            }
            resynthesise(track);
            if (track.drift != null) {
                fitter.refine(track.drift, residual, weights, ChannelFitter.Density.SPARSE);
            }
            if (weightedResidual() > (1 - WORTHWHILE_GAIN) * before) {
                return;
            }
            localPower.weigh(residual, weights);
            if (!deep && snr(track) > SHALLOW_SNR) {
                return;
            }
        }
    }

    private float snr(Track track) {
        if (track.known != null) {
            return (float) Math.pow(10, track.known.measurements().snrDb() / 10);
        }
        algebra.weigh(track.channel.response, fitter.pulse, work);
        return 2 * algebra.dot(work, track.channel.response) / work.length() / noisePower();
    }

    private float weightedResidual() {
        algebra.weigh(residual, weights, work);
        return algebra.dot(work, residual);
    }

    /** The harmonic mean over the packet, which is what the weighted receiver suffers: a click counts for little. */
    private float noisePower() {
        float sum = 0;
        for (int m = geometry.leadSamples(); m < geometry.leadSamples() + geometry.packetSamples(); m += 4) {
            sum += weights[m];
        }
        return geometry.packetSamples() / 4f / sum;
    }

    /** A Gauss-Newton step: a frequency error shows in the residual as the estimate times j · lever. */
    private void followDoppler(Track track) {
        algebra.addScaled(own, -1, residual, work);
        algebra.weigh(work, lever, work);
        algebra.weigh(work, weights, weighted);
        double slope = algebra.dot(residual.im, weighted.re) - algebra.dot(residual.re, weighted.im);
        double limitHz = MAX_DOPPLER_STEP / profile.packetSeconds();
        track.dopplerHz += Math.max(-limitHz, Math.min(limitHz, slope / (algebra.dot(weighted, work) + 1e-20)));
    }

    private void drive(Track track) {
        drive(track, track.channel, level);
    }

    /** Gives a channel the track's symbols, each times its gain. */
    private void drive(Track track, Channel channel, float[] gains) {
        algebra.weigh(track.symbols, gains, shaped);
        clock.spectrum(shaped, track.dopplerHz, channel.input);
        float mean = algebra.dot(track.symbols.im, level) / level.length;
        if (CarrierTone.isPresent(mean, level.length, 1)) {
            for (int n = 0; n < gains.length; n++) {
                shaped.im[n] -= mean * gains[n];
            }
            channel.probe = channel.probe == channel.input ? new ComplexArray(geometry.spanSamples()) : channel.probe;
            clock.spectrum(shaped, track.dopplerHz, channel.probe);
        } else {
            channel.probe = channel.input;
        }
        channel.inputEnergy = algebra.dot(shaped, shaped);
    }

    /** Brings the residual in line with new symbols or a new Doppler shift. */
    private void resynthesise(Track track) {
        drive(track);
        fitter.synthesise(track.channel, work);
        algebra.addScaled(own, -1, work, residual);
        Channel drift = track.drift;
        if (drift != null) {
            drive(track, drift, ramp);
            fitter.synthesise(drift, work);
            algebra.addScaled(residual, -1, work, residual);
        }
    }
}
