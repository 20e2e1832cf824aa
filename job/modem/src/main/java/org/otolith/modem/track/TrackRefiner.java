package org.otolith.modem.track;

import java.util.Optional;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.channel.Channel;
import org.otolith.modem.decode.CarrierTone;
import org.otolith.modem.decode.SoftDecoder;
import org.otolith.modem.decode.SoftSymbols;
import org.otolith.modem.decode.SoftValues;
import org.otolith.modem.link.DelayProfile;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.waveform.Payload;

/**
 * One update of a track: steps 1 and 3 to 9 of docs/receiver.md. It refits the channel, tries to decode, corrects the
 * Doppler shift, and subtracts the new regenerated signal from the shared residual in place of the old one.
 */
public record TrackRefiner(
        TrackSpan span, SoftEqualizer equalizer, SoftDecoder decoder, DopplerTracker doppler, TrackMeter meter) {
    /** Above this Es/N0 (7 dB) a deep fit looks for change within the packet. Lower spends time, and finds none. */
    private static final float CHANGE_SNR = 5;

    /** Refits of a decoded packet go on while each takes this share off the residual. Less cancels deeper, for time. */
    private static final float WORTHWHILE_GAIN = 0.3f;

    /** With its residue this far down (22 dB), a packet hides no other within 30 dB of it. SNRs above it read low. */
    private static final float SHALLOW_SNR = 150;

    /** In one update. It bounds the time that one very strong packet takes. */
    private static final int MAX_REFITS = 3;

    /** The same two limits for a dominant packet, which has more terms to find. */
    private static final int MAX_DOMINANT_REFITS = 5;

    private static final float DOMINANT_GAIN = 0.15f;

    /** A dominant packet is this far over the noise (17 dB). Less also loses packets among equals. */
    private static final float DOMINANT_SNR = 50;

    /** The residual under it is this many times the noise. Less spends time where nothing can be hidden. */
    private static final float LOUD_RESIDUAL = 3;

    /** It is this many times an undecoded neighbour's leakage, which makes it about 9 dB stronger. */
    private static final float OVER_LEAKAGE = 16;

    /** With no such neighbour, its fit has stalled under this SNR (14 dB). More spends time in calm water. */
    private static final float HIDING_SNR = 25;

    /** And a further term would remove this share of the residual. Less spends time on collisions of equals. */
    private static final float MIN_FADING_SHARE = 0.05f;

    /**
     * An undecoded track is fitted thoroughly after this many updates. Fewer spends time on packets that decode
     * without.
     */
    private static final int STEADY_UPDATES = 3;

    /** Returns Δ: how much the regenerated signal changed, against the noise and over one packet's samples. */
    float update(Track track, Baseband shared, Interference around) {
        SignalEstimate estimate = track.estimate;
        span.open(track.candidate, estimate.signal, shared, around.shadow);
        if (track.schedule.updates == 0 && !(track.origin instanceof Track.Subtracted)) {
            estimate.channel.drive(track.symbols.mean, estimate.dopplerHz);
        }
        if (!track.decoded()) {
            estimate.channel.refine(
                    span.residual,
                    span.weights,
                    span.trust,
                    new Channel.Fit(
                            false, track.schedule.updates >= STEADY_UPDATES, false, false, around.plainFreedom()));
            equalizer.equalize(track.symbols, estimate, span, around, track.softValues);
            track.group.decode(track, decoder);
            if (!track.decoded()) {
                CarrierTone.addPrior(track.softValues, track.symbols);
            }
            equalizer.measureLeakage(track.symbols, estimate);
            estimate.dopplerHz += doppler.stepHz(span);
            span.cancel(estimate.channel, track.symbols, estimate.dopplerHz);
        }
        if (track.decoded()) {
            // A packet of an earlier pass shows by its terms that it was dominant there.
            estimate.dominant |= estimate.channel.taps().active > DelayProfile.USUAL_TERMS;
            refit(track, estimate.dominant || around.hindersAnother || around.inTail, around);
            if (!estimate.dominant && dominates(estimate, around)) {
                estimate.dominant = true;
                refit(track, true, around);
            }
        }
        return span.close(track.candidate, estimate.signal, shared);
    }

    /** It dominates an undecoded neighbour, or its residue alone is loud enough to hide a packet from the search. */
    private boolean dominates(SignalEstimate estimate, Interference around) {
        float power = meter.power(estimate.channel);
        float left = span.noisePower();
        return power > DOMINANT_SNR * around.noiseFloor
                && left > LOUD_RESIDUAL * around.noiseFloor
                && power > OVER_LEAKAGE * around.strongestLeakage
                && (around.hindersAnother || (power < HIDING_SNR * left && leavesItsOwnFading(estimate.channel)));
    }

    /** Else what is left is another packet that has not been found yet, and more terms would only absorb that. */
    private boolean leavesItsOwnFading(Channel channel) {
        return channel.taps().active > 1
                || channel.fadingShare(span.residual, span.weights, span.trust) > MIN_FADING_SHARE;
    }

    /** Fits a track that has just been given its payload. Returns the change, as {@link #update} does. */
    public float settle(Track track, Baseband shared, Interference around) {
        span.open(track.candidate, track.estimate.signal, shared, around.shadow);
        span.cancel(track.estimate.channel, track.symbols, track.estimate.dopplerHz);
        refit(track, true, around);
        return span.close(track.candidate, track.estimate.signal, shared);
    }

    /** The payload that a decoded track's own samples decode to, with the channel that it now has, if they do. */
    public Optional<Payload> decodeAlone(Track track, Baseband shared, Interference around) {
        span.open(track.candidate, track.estimate.signal, shared, around.shadow);
        SoftValues values = new SoftValues(track.softValues.llr.length);
        equalizer.equalize(track.symbols, track.estimate, span, around, values);
        SoftSymbols fresh = new SoftSymbols(track.symbols.code);
        decoder.decodeByList(values, fresh, payload -> true);
        track.symbols.wrongFrames.addAll(fresh.wrongFrames);
        return Optional.ofNullable(fresh.payload());
    }

    /** Regenerates the signal from the taps, for a packet that is already subtracted from the residual. */
    void recall(SoftSymbols symbols, SignalEstimate estimate) {
        span.own.clear();
        span.cancel(estimate.channel, symbols, estimate.dopplerHz);
        estimate.signal.add(span.residual, 0, -1);
        estimate.subtracted = estimate.signal.copy();
    }

    /** Fits the channel and the Doppler shift to the symbols as they stand, and decodes nothing. */
    void fit(Candidate candidate, SoftSymbols symbols, SignalEstimate estimate, Baseband shared) {
        span.open(candidate, estimate.signal, shared, null);
        span.cancel(estimate.channel, symbols, estimate.dopplerHz);
        estimate.channel.refine(
                span.residual, span.weights, span.trust, new Channel.Fit(symbols.decoded(), true, false, false, 0));
        estimate.dopplerHz += doppler.stepHz(span);
        span.cancel(estimate.channel, symbols, estimate.dopplerHz);
        span.close(candidate, estimate.signal, shared);
    }

    /** A deep fit goes on for as long as it gains; any other only until the packet is out of a search's way. */
    private void refit(Track track, boolean deep, Interference around) {
        SignalEstimate estimate = track.estimate;
        estimate.deep |= deep;
        span.reweigh();
        for (int round = 0; round < (estimate.dominant ? MAX_DOMINANT_REFITS : MAX_REFITS); round++) {
            float before = span.weightedEnergy();
            estimate.channel.refine(
                    span.residual,
                    span.weights,
                    span.trust,
                    new Channel.Fit(
                            true,
                            estimate.dominant || (deep && meter.snr(estimate.channel) > CHANGE_SNR),
                            around.inTail,
                            estimate.dominant,
                            around.plainFreedom()));
            if (deep && (round == 0 || estimate.channel.taps().saturation > 0)) {
                estimate.channel.fitSaturation(track.symbols.mean, estimate.dopplerHz, span.residual, span.weights);
            }
            estimate.dopplerHz += doppler.stepHz(span);
            span.cancel(estimate.channel, track.symbols, estimate.dopplerHz);
            if (span.weightedEnergy() > (1 - (estimate.dominant ? DOMINANT_GAIN : WORTHWHILE_GAIN)) * before) {
                return;
            }
            span.reweigh();
            if (!deep && meter.snr(estimate.channel) > SHALLOW_SNR) {
                return;
            }
        }
    }
}
