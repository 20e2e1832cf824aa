package org.otolith.modem.track;

import java.util.Optional;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.channel.Channel;
import org.otolith.modem.decode.CarrierTone;
import org.otolith.modem.decode.SoftDecoder;
import org.otolith.modem.decode.SoftSymbols;
import org.otolith.modem.decode.SoftValues;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.waveform.Payload;

/**
 * One update of a track, which is steps 1 and 3 to 9. It refits the channel, tries to decode, corrects the Doppler
 * shift, and replaces the track's regenerated signal in the shared residual. The other tracks do not change meanwhile.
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

    /**
     * An undecoded track is fitted thoroughly after this many updates. Fewer spends time on packets that decode
     * without.
     */
    private static final int STEADY_UPDATES = 3;

    /** Returns Δ: how much the regenerated signal changed, against the noise and over one packet's samples. */
    float update(Track track, Baseband shared, Interference around) {
        SignalEstimate estimate = track.estimate;
        span.open(track.candidate, estimate.signal, shared);
        if (track.schedule.updates == 0 && !(track.origin instanceof Track.Subtracted)) {
            estimate.channel.drive(track.symbols.mean, estimate.dopplerHz);
        }
        if (!track.decoded()) {
            estimate.channel.refine(
                    span.residual,
                    span.weights,
                    new Channel.Fit(false, track.schedule.updates >= STEADY_UPDATES, false, around.freedom));
            equalizer.equalize(track.symbols, estimate, span, around, track.softValues);
            track.group.decode(track, decoder);
            if (!track.decoded()) {
                CarrierTone.addPrior(track.softValues, track.symbols);
            }
            equalizer.measureLeakage(track.symbols, estimate.channel, estimate.leakage);
            estimate.dopplerHz += doppler.stepHz(span);
            span.cancel(estimate.channel, track.symbols, estimate.dopplerHz);
        }
        if (track.decoded()) {
            refit(track, around.hindersAnother || around.inTail, around);
        }
        return span.close(track.candidate, estimate.signal, shared);
    }

    /** Fits a track that has just been given its payload. Returns the change, as {@link #update} does. */
    public float settle(Track track, Baseband shared, Interference around) {
        span.open(track.candidate, track.estimate.signal, shared);
        span.cancel(track.estimate.channel, track.symbols, track.estimate.dopplerHz);
        refit(track, true, around);
        return span.close(track.candidate, track.estimate.signal, shared);
    }

    /** The payload that a decoded track's own samples decode to, with the channel that it now has, if they do. */
    public Optional<Payload> decodeAlone(Track track, Baseband shared, Interference around) {
        span.open(track.candidate, track.estimate.signal, shared);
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
        span.open(candidate, estimate.signal, shared);
        span.cancel(estimate.channel, symbols, estimate.dopplerHz);
        estimate.channel.refine(span.residual, span.weights, new Channel.Fit(symbols.decoded(), true, false, 0));
        estimate.dopplerHz += doppler.stepHz(span);
        span.cancel(estimate.channel, symbols, estimate.dopplerHz);
        span.close(candidate, estimate.signal, shared);
    }

    /** A deep fit goes on for as long as it gains; any other only until the packet is out of a search's way. */
    private void refit(Track track, boolean deep, Interference around) {
        SignalEstimate estimate = track.estimate;
        estimate.deep |= deep;
        span.reweigh();
        for (int round = 0; round < MAX_REFITS; round++) {
            float before = span.weightedEnergy();
            estimate.channel.refine(
                    span.residual,
                    span.weights,
                    new Channel.Fit(
                            true, deep && meter.snr(estimate.channel) > CHANGE_SNR, around.inTail, around.freedom));
            estimate.dopplerHz += doppler.stepHz(span);
            span.cancel(estimate.channel, track.symbols, estimate.dopplerHz);
            if (span.weightedEnergy() > (1 - WORTHWHILE_GAIN) * before) {
                return;
            }
            span.reweigh();
            if (!deep && meter.snr(estimate.channel) > SHALLOW_SNR) {
                return;
            }
        }
    }
}
