package org.otolith.modem.notch;

import java.util.ArrayList;
import java.util.List;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;

/**
 * Decides which spectral lines are machines' tones. Away from the carrier, a line is a tone if it lasts. Near the
 * carrier, packets with payloads of zeros make a line too. That line is never much louder than the packets' pilots, and
 * it jumps as each packet starts and ends. So there a tone must also keep its level and its frequency.
 */
final class LineTracker {
    /**
     * A line starts this many times over the floor, which is 9 dB under the band. Less takes a channel's peaks for
     * lines.
     */
    private static final float CLEAR_RATIO = 20;

    /** It is followed down to this. Less follows noise. */
    private static final float FOLLOWED_RATIO = 8;

    /** A line that would stand this high and is not there is missed. Lower, it may only be covered by a packet. */
    private static final float VISIBLE_RATIO = 16;

    /** Peaks this far under the highest are its own side lobes and spurs. */
    private static final float SPUR_SHARE = 1e-6f;

    /** How far a line may move between frames (2 kHz a second). More lets chance peaks form a line. */
    private static final int MAX_STEP_BINS = 2;

    /** Clear frames that make a machine (0.26 s). Fewer catches shorter bursts, and in the end a packet's own peaks. */
    private static final int PROOF_FRAMES = 12;

    /** Steady frames that do near the carrier (1 s). Fewer, and the zeros of a busy network pass now and then. */
    private static final int CARRIER_PROOF_FRAMES = 48;

    /** They last at least this many packets, too. */
    private static final int CARRIER_PROOF_PACKETS = 10;

    /** A line with this many times the rest of the band's power is hardly a packet's own. */
    private static final float DOMINANT_POWER = 6;

    /**
     * Back to back, packets of zeros can make a steady line, but it has no more power than their pilots. So a line must
     * once have this many times the rest of the band's. Less notches such a train on an echo's peak.
     */
    private static final float MAX_OWN_POWER = 2;

    /**
     * Or else it must stay as it was while the rest rises by this factor. Less takes the floor's own jitter for that.
     */
    private static final float BAND_RISE = 2.5f;

    /** A dominant frame counts this many times. */
    private static final int DOMINANT_VOTES = 4;

    /** A steady line's amplitude stays within this share, and this many times the floor's. More passes packets. */
    private static final float STEADY_SHARE = 0.1f;

    private static final float STEADY_FLOORS = 2;

    /** Its place does likewise. Where one packet follows straight on another, the phase jumps, and moves the peak. */
    private static final float STEADY_BINS = 0.1f;

    private static final float STEADY_BIN_FLOORS = 2.5f;

    /** Misses in a row that end a line. More bridges a tone's fades, and holds the samples back for longer. */
    private static final int MAX_MISSES = 2;

    /** A machine that is covered for this many frames (2 s) is taken to have stopped. */
    private static final int MAX_UNSEEN_FRAMES = 96;

    /** A trial takes at most this many frames more than it needs, which bounds the delay and the state. */
    private static final int MAX_COVERED_FRAMES = 24;

    /** Covered frames in a row, for each that a line on trial has shown. More holds samples back for chance peaks. */
    private static final float COVERED_SHARE = 2;

    /** The latest frame's share of a line's amplitude. More follows a fade, and takes a jump for steady. */
    private static final float AMPLITUDE_STEP = 0.125f;

    /** What is left of the top ratio after a frame. Less narrows the notch under a long packet. */
    private static final float TOP_DECAY = 0.98f;

    /** A notch reaches at least over the window's main lobe, and at most this far. */
    private static final int MAX_REACH_BINS = 16;

    /** With more lines than this, the band is lost anyway. */
    private static final int MAX_LINES = 32;

    private final float carrierReachBins;
    private final int carrierProofFrames;

    LineTracker(Profile profile) {
        double binHz = (double) profile.basebandRateHz() / ToneNotch.FRAME;
        carrierReachBins = (float) (profile.dopplerHz(ReceiverSettings.MAX_SPEED_LIMIT_MPS) / binHz) + MAX_STEP_BINS;
        carrierProofFrames =
                Math.max(CARRIER_PROOF_FRAMES, CARRIER_PROOF_PACKETS * profile.packetSamples() / ToneNotch.HOP);
    }

    int longestTrialFrames() {
        return carrierProofFrames + MAX_COVERED_FRAMES;
    }

    /** Takes the next frame, and adds to the state's bands what it proves. */
    void follow(NotchState state, FrameSpectrum spectrum) {
        List<Line> alive = new ArrayList<>();
        for (Line line : state.lines) {
            if (!isTaken(alive, Math.round(line.bin)) && follow(line, spectrum)) {
                alive.add(line);
            }
        }
        float least = Math.max(CLEAR_RATIO * spectrum.floor, SPUR_SHARE * spectrum.peak);
        for (int bin = -FrameSpectrum.REACH_BINS; spectrum.peak > least && bin <= FrameSpectrum.REACH_BINS; bin++) {
            if (spectrum.power(bin) > least
                    && alive.size() < MAX_LINES
                    && spectrum.strongestNear(bin, MAX_STEP_BINS) == bin
                    && !isTaken(alive, bin)) {
                Line line = new Line();
                line.bin = bin;
                line.amplitude = spectrum.amplitude(bin);
                follow(line, spectrum);
                alive.add(line);
            }
        }
        for (Line line : alive) {
            float ratio = line.amplitude * line.amplitude / spectrum.floor;
            line.onTrial.add(new NotchBand(state.nextFrame, line.bin, reachBins(line.topRatio), ratio));
            if (line.isMachine()) {
                state.bands.addAll(line.onTrial);
                line.onTrial.clear();
            }
        }
        state.lines.clear();
        state.lines.addAll(alive);
    }

    private static boolean isTaken(List<Line> lines, int bin) {
        return lines.stream().anyMatch(line -> Math.abs(line.bin - bin) < MAX_STEP_BINS);
    }

    /** Returns whether the line goes on. */
    private boolean follow(Line line, FrameSpectrum spectrum) {
        int bin = spectrum.strongestNear(Math.round(line.bin), MAX_STEP_BINS);
        float ratio = spectrum.power(bin) / spectrum.floor;
        float amplitude = spectrum.amplitude(bin);
        boolean visible = line.amplitude * line.amplitude > VISIBLE_RATIO * spectrum.floor;
        boolean shows = ratio > FOLLOWED_RATIO && spectrum.power(bin) > SPUR_SHARE * spectrum.peak;
        int needed = PROOF_FRAMES;
        if (!line.isMachine() && Math.abs(bin) <= carrierReachBins) {
            needed = carrierProofFrames;
            double tolerance = STEADY_SHARE * line.amplitude + STEADY_FLOORS * Math.sqrt(spectrum.floor);
            double leap = line.proof == 0 ? 0 : Math.abs(spectrum.peakBetweenBins(bin) - line.bin);
            if (Math.abs(amplitude - line.amplitude) > tolerance
                    || leap > STEADY_BINS + STEADY_BIN_FLOORS / Math.sqrt(ratio)) {
                return false;
            }
            boolean dominant = amplitude * amplitude > DOMINANT_POWER * spectrum.bandPower();
            line.standsAlone |= amplitude * amplitude > MAX_OWN_POWER * spectrum.bandPower()
                    || BAND_RISE * amplitude * amplitude < line.topRatio * spectrum.floor;
            line.proof += shows ? (dominant ? DOMINANT_VOTES : 1f) / needed : 0;
        } else if (!line.isMachine() && ratio > CLEAR_RATIO) {
            line.standsAlone = true;
            line.proof += 1f / needed;
        }
        line.topRatio = Math.max(TOP_DECAY * line.topRatio, ratio);
        if (shows) {
            line.bin = spectrum.peakBetweenBins(bin);
            line.amplitude += AMPLITUDE_STEP * (amplitude - line.amplitude);
        }
        line.misses = shows || !visible ? 0 : line.misses + 1;
        line.unseen = shows ? 0 : line.unseen + 1;
        // A line on trial may be covered for longer, the longer it has shown.
        float patience = line.isMachine() ? MAX_UNSEEN_FRAMES : COVERED_SHARE * line.proof * needed;
        return line.misses < MAX_MISSES && line.unseen < patience && line.onTrial.size() < needed + MAX_COVERED_FRAMES;
    }

    /** As far as the Hann window's side lobes, 1 / (π d (d² − 1)) in amplitude, stand over the floor. */
    private static float reachBins(float ratio) {
        return (float) Math.min(MAX_REACH_BINS, Math.max(2, Math.cbrt(Math.sqrt(ratio) / Math.PI) + 0.2));
    }
}
