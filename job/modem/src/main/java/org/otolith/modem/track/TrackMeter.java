package org.otolith.modem.track;

import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.channel.Channel;
import org.otolith.modem.channel.ChannelFilter;
import org.otolith.modem.channel.FadingChannel;
import org.otolith.modem.channel.PacketMeter;
import org.otolith.modem.channel.TapSurvey;
import org.otolith.modem.channel.Taps;
import org.otolith.modem.decode.SoftDecoder;
import org.otolith.modem.decode.SoftSymbols;
import org.otolith.modem.decode.SoftValues;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.link.DelayProfile;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.FittedTaps;
import org.otolith.modem.segment.Measurements;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.waveform.Profile;

/** Reads a track's measurements off its fitted channel. It changes nothing that decoding uses. */
public final class TrackMeter {
    /**
     * The correction for what a fit has left assumes symbols with a flat spectrum. It is held within this share, for
     * payloads that have none.
     */
    private static final float MAX_CORRECTION = 0.5f;

    /**
     * With the residual this far down (20 dB), no change is left that is worth remembering. Less misses slow fading.
     */
    private static final float STEADY_SNR = 100;

    /**
     * Further terms are looked at if the slope reaches this ρ anywhere. Noise seldom does. Less costs time and state.
     */
    private static final float FADING_RATIO = 10;

    /** A tap is kept for later passes above this share of its estimate's noise. Less keeps more state, to no gain. */
    private static final float KEPT_TAP_SHARE = 0.25f;

    private final Geometry geometry;
    private final Algebra algebra;
    private final TrackSpan span;
    private final ChannelFilter filter;
    private final TapSurvey survey;
    private final SoftEqualizer equalizer;
    private final SoftDecoder decoder;
    private final PacketMeter meter;
    private final SoftValues alone;
    private final float[][] power;

    /** What a decoded packet's fit shows: for its user, and of its link. */
    public record Reading(Measurements measurements, DelayProfile profile) {}

    TrackMeter(
            Profile profile,
            Algebra algebra,
            TrackSpan span,
            FadingChannel.Fitting fitting,
            SoftEqualizer equalizer,
            SoftDecoder decoder) {
        geometry = Geometry.of(profile);
        this.algebra = algebra;
        this.span = span;
        filter = fitting.filter;
        survey = fitting.survey;
        this.equalizer = equalizer;
        this.decoder = decoder;
        meter = new PacketMeter(profile);
        power = new float[DelayProfile.TERMS][geometry.taps()];
        alone = new SoftValues(profile.symbols());
    }

    /** Takes the factor by which the segment was scaled. */
    public Reading measure(Candidate candidate, SignalEstimate estimate, Baseband shared, float scale) {
        span.open(candidate, estimate.signal, shared, null);
        Taps taps = estimate.channel.taps();
        survey.take(taps, span.residual, span.weights, span.trust, 0);
        if (estimate.dominant) {
            survey.extend(taps, Math.min(DelayProfile.TERMS, Math.max(DelayProfile.USUAL_TERMS, taps.active + 1)));
        } else if (snr(estimate.channel) <= STEADY_SNR) {
            survey.extend(taps, 2);
            boolean fades = taps.active > 1 || algebra.peak(survey.ratios[1]) > FADING_RATIO;
            survey.extend(taps, fades ? DelayProfile.USUAL_TERMS : 2);
        }
        ComplexArray response = new ComplexArray(geometry.taps());
        ComplexArray unexplained = new ComplexArray(geometry.taps());
        // The fit has shrunk some taps and passed over others. That passes for noise, and is missing from the taps.
        float leftover = 0;
        float missing = 0;
        float energy = 0;
        for (int q = taps.active - 1; q >= 0; q--) {
            filter.response(taps.term(q), response);
            algebra.weigh(survey.correlations[q], survey.inverseEnergy, unexplained);
            leftover += algebra.dot(unexplained, unexplained);
            for (float variance : survey.noise) {
                leftover -= variance;
            }
            missing += 2 * algebra.dot(unexplained, response);
            energy += algebra.dot(response, response);
        }
        energy *= bounded(1 + (leftover + missing) / energy);
        float noisePower = span.noisePower() * bounded(1 - leftover / span.noisePower());
        algebra.addScaled(unexplained, 1, response, unexplained);
        unexplained.scale(1 / scale);
        response.scale((float) Math.sqrt(energy / algebra.dot(response, response)) / scale);
        return new Reading(
                meter.measure(
                        candidate,
                        estimate.dopplerHz,
                        byDelay(response),
                        byDelay(unexplained),
                        noisePower / scale / scale),
                profile(energy));
    }

    /** The last survey, as shares of the channel's energy. */
    private DelayProfile profile(float energy) {
        float unit = 1 / energy;
        float[] noise = survey.noise;
        for (int q = 0; q < survey.terms; q++) {
            float[] ratio = survey.ratios[q];
            float[] term = power[q];
            for (int k = 0; k < term.length; k++) {
                term[k] = (ratio[k] - 1) * noise[k] * unit;
            }
        }
        return DelayProfile.of(power, survey.terms, survey.typicalNoise() * unit);
    }

    /** The taps that stand out of the noise, at the scale of the baseband. */
    public FittedTaps fittedTaps(SignalEstimate estimate, float scale) {
        Taps taps = estimate.channel.taps();
        return taps.store(KEPT_TAP_SHARE * taps.noise, 1 / scale);
    }

    private ComplexArray byDelay(ComplexArray byTap) {
        return byTap.slice(-geometry.padSamples(), geometry.delaySamples());
    }

    private static float bounded(float correction) {
        return correction > 1 - MAX_CORRECTION ? Math.min(correction, 1 + MAX_CORRECTION) : 1 - MAX_CORRECTION;
    }

    /** The power that a packet arrives with. */
    float power(Channel channel) {
        return 2 * filter.gain(channel.taps());
    }

    /** A quick Es/N0, as a ratio, of the track whose span is open. */
    float snr(Channel channel) {
        return power(channel) / span.noisePower();
    }

    /** Whether a decoded packet would have decoded with nothing cancelled, even knowing its channel. */
    public boolean decodesUncancelled(SoftSymbols decoded, SignalEstimate estimate, ComplexArray uncancelled) {
        span.own.place(uncancelled, 0);
        SoftSymbols pilot = new SoftSymbols(decoded.code);
        // The distortion depends on the data, which is not known here.
        Taps taps = estimate.channel.taps();
        float saturation = taps.saturation;
        taps.saturation = 0;
        span.cancel(estimate.channel, pilot, estimate.dopplerHz);
        taps.saturation = saturation;
        span.shade(null);
        equalizer.equalize(pilot, estimate, span, new Interference(geometry), alone);
        estimate.channel.drive(decoded.mean, estimate.dopplerHz);
        return decoder.likeliest(decoded.code, alone).equals(decoded.payload());
    }

    /** The power of the response to one symbol, pulse included, by delay from the span's start. */
    float[] powerByDelay(Channel channel) {
        float[] sum = new float[geometry.delaySamples()];
        ComplexArray response = new ComplexArray(geometry.taps());
        for (int q = 0; q < channel.taps().active; q++) {
            filter.response(channel.taps().term(q), response);
            for (int k = 0; k < response.length(); k++) {
                sum[geometry.padSamples() + k] += response.power(k);
            }
        }
        return sum;
    }

    /** The equalised symbols, for a person to look at. */
    ComplexArray constellation(Candidate candidate, SoftSymbols symbols, SignalEstimate estimate, Baseband shared) {
        span.open(candidate, estimate.signal, shared, null);
        return equalizer.constellation(symbols, estimate, span, new Interference(geometry));
    }
}
