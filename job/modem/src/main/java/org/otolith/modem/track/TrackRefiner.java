package org.otolith.modem.track;

import java.util.Optional;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.channel.Channel;
import org.otolith.modem.decode.CarrierTone;
import org.otolith.modem.decode.SoftDecoder;
import org.otolith.modem.decode.SoftSymbols;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.waveform.Payload;

/**
 * One track's turn, which is steps 1 and 3 to 9 in order: refit its channel, decode it if it is still open, follow its
 * Doppler shift, and replace its copy in the shared residual. It assumes that the other tracks stand still meanwhile.
 */
public final class TrackRefiner {
    /** Above this Es/N0 (7 dB) a deep fit looks for change within the packet. Lower spends time, and finds none. */
    private static final float CHANGE_SNR = 5;

    /** Refits of a decoded packet go on while each takes this share off the residual. Less cancels deeper, for time. */
    private static final float WORTHWHILE_GAIN = 0.3f;

    /** With its residue this far down (22 dB), a packet hides no other within 30 dB of it. SNRs above it read low. */
    private static final float SHALLOW_SNR = 150;

    /** In one turn. It bounds the time that one very strong packet takes. */
    private static final int MAX_REFITS = 3;

    /** An open track is fitted thoroughly after this many turns. Fewer spends time on packets that decode without. */
    private static final int STEADY_TURNS = 3;

    private final TrackSpan span;
    private final SoftEqualizer equalizer;
    private final SoftDecoder decoder;
    private final DopplerTracker doppler;
    private final TrackMeter meter;

    TrackRefiner(
            TrackSpan span, SoftEqualizer equalizer, SoftDecoder decoder, DopplerTracker doppler, TrackMeter meter) {
        this.span = span;
        this.equalizer = equalizer;
        this.decoder = decoder;
        this.doppler = doppler;
        this.meter = meter;
    }

    /** Returns Δ: how much the copy changed, against the noise and over one packet's samples. */
    public float turn(Track track, Baseband shared, Interference around) {
        SignalEstimate estimate = track.estimate;
        span.open(track.candidate, estimate.copy, shared);
        if (track.schedule.turns == 0 && track.known == null) {
            estimate.channel.drive(track.symbols.mean, estimate.dopplerHz);
        }
        if (!track.decoded()) {
            estimate.channel.refine(
                    span.residual,
                    span.weights,
                    new Channel.Fit(false, track.schedule.turns >= STEADY_TURNS, false, around.freedom));
            equalizer.equalize(track.symbols, estimate, span, around, track.evidence);
            decoder.decode(track.evidence, track.alliance, track.symbols);
            if (!track.decoded()) {
                CarrierTone.lean(track.evidence, track.symbols);
            }
            equalizer.measureLeak(track.symbols, estimate.channel, estimate.leak);
            estimate.dopplerHz += doppler.stepHz(span);
            span.cancel(estimate.channel, track.symbols, estimate.dopplerHz);
        }
        if (track.decoded()) {
            refit(track, around.anyOpen || around.inTail, around);
        }
        return span.close(track.candidate, estimate.copy, shared);
    }

    /** Fits a track that has just been given its payload. Returns the change, as {@link #turn} does. */
    public float settle(Track track, Baseband shared, Interference around) {
        span.open(track.candidate, track.estimate.copy, shared);
        span.cancel(track.estimate.channel, track.symbols, track.estimate.dopplerHz);
        refit(track, true, around);
        return span.close(track.candidate, track.estimate.copy, shared);
    }

    /** The payload that a decoded track's own samples decode to, with the channel that it now has, if they do. */
    public Optional<Payload> secondOpinion(Track track, Baseband shared, Interference around) {
        span.open(track.candidate, track.estimate.copy, shared);
        equalizer.equalize(track.symbols, track.estimate, span, around, track.evidence);
        SoftSymbols fresh = new SoftSymbols(track.symbols.code);
        decoder.decodeByList(track.evidence, new ArrivalGroup(), fresh);
        track.symbols.wrongFrames.addAll(fresh.wrongFrames);
        return Optional.ofNullable(fresh.payload());
    }

    /** Sets the copy to what the taps give, for a packet whose copy is already out of the residual. */
    void recall(SoftSymbols symbols, SignalEstimate estimate) {
        span.own.clear();
        span.cancel(estimate.channel, symbols, estimate.dopplerHz);
        estimate.copy.add(span.residual, 0, -1);
        estimate.earlierCopy = estimate.copy.copy();
    }

    /** Fits the channel and the Doppler shift to the symbols as they stand, and decodes nothing. */
    void fit(Candidate candidate, SoftSymbols symbols, SignalEstimate estimate, Baseband shared) {
        span.open(candidate, estimate.copy, shared);
        span.cancel(estimate.channel, symbols, estimate.dopplerHz);
        estimate.channel.refine(span.residual, span.weights, new Channel.Fit(symbols.decoded(), true, false, 0));
        estimate.dopplerHz += doppler.stepHz(span);
        span.cancel(estimate.channel, symbols, estimate.dopplerHz);
        span.close(candidate, estimate.copy, shared);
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
