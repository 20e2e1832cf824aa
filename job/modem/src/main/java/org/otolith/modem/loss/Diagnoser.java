package org.otolith.modem.loss;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.CopyRule;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.Clues;
import org.otolith.modem.track.Interference;
import org.otolith.modem.track.Track;
import org.otolith.modem.track.TrackSteps;
import org.otolith.modem.waveform.Profile;

/** Finds the cause for one pilot that is still in the residual. It tests the causes that can be proved first. */
final class Diagnoser {
    /** A lone packet under this SNR failed for the noise. With no fading they decode down to −1 dB. */
    private static final double FAINT_SNR_DB = 6;

    /** Clipping for a smaller share of a packet does it no harm. */
    private static final double CLIPPED_SHARE = 0.02;

    /** Echoes are the cause if this share of the packet's power still arrives after its span's last tap. */
    private static final double LATE_SHARE = 0.1;

    /** A payload matches if its data gives this share of the pilot's peak. Other packets' fits absorb the rest. */
    private static final double MATCHING_SHARE = 0.2;

    /** Under other packets, a matching arrival is an echo up to this lag. Later, it is more likely the next message. */
    private static final double COVERED_ECHO_S = 0.5;

    /** A lone one is an echo if it has at most this share of the packet's power. */
    private static final double FAINTER_SHARE = 0.8;

    /** The detector still finds a pilot this many cycles over the packet beyond its last Doppler bin. */
    private static final double SPEED_SLACK_CYCLES = 0.5;

    /** The same lag for a user that sends copies, in packets' lengths. A copy comes after a pause. */
    private static final double COVERED_TAIL_PACKETS = 1.5;

    private static final int MIRRORED_UPDATES = 6;

    private final ReceiverSettings settings;
    private final Profile profile;
    private final Geometry geometry;
    private final CopyRule copies;
    private final Kernels kernels;
    private final PilotProbe probe;
    private final BurstDetector meter;
    private @Nullable TrackSteps steps;

    /** The residual's power over a packet, and that of the noise before it. */
    private record Powers(float during, float before) {
        double signal() {
            return Math.max(during - before, 0.1 * before);
        }

        double snrDb() {
            return 10 * Math.log10(Math.min(1e8, signal() / before));
        }
    }

    Diagnoser(ReceiverSettings settings, Kernels kernels, PilotProbe probe, BurstDetector meter) {
        this.settings = settings;
        this.kernels = kernels;
        this.probe = probe;
        this.meter = meter;
        profile = settings.profile();
        geometry = Geometry.of(profile);
        copies = CopyRule.of(settings);
    }

    /** Takes whether another user's undecoded packet overlaps this one. */
    Finding diagnose(LossState state, Candidate pilot, boolean overlapsALoss) {
        Optional<DecodedPacket> loudest = state.known.stream()
                .filter(other ->
                        other.user() != pilot.user() && other.candidate().collides(pilot, geometry))
                .max(Comparator.comparingDouble(other -> other.measurements().levelDbfs()));
        Optional<Powers> alone =
                loudest.isPresent() || overlapsALoss ? Optional.empty() : Optional.of(powers(state.residual, pilot));
        for (DecodedPacket earlier : state.known) {
            if (isEchoOf(state.residual, pilot, earlier, alone)) {
                return new Finding.Echo(pilot.user(), pilot.sample(), lagS(pilot, earlier));
            }
        }
        return new Finding.Loss(
                pilot.user(),
                pilot.sample(),
                cause(state, pilot, alone),
                alone.stream().mapToDouble(Powers::snrDb).findAny(),
                (float) profile.speedMps(pilot.dopplerHz()),
                loudest.stream().mapToInt(DecodedPacket::user).findAny());
    }

    private Cause cause(LossState state, Candidate pilot, Optional<Powers> alone) {
        double maxHz = profile.dopplerHz(settings.maxSpeedMps()) + SPEED_SLACK_CYCLES / profile.packetSeconds();
        if (Math.abs(pilot.dopplerHz()) > maxHz) {
            return Cause.TOO_FAST;
        } else if (!settings.users().contains(pilot.user())) {
            return Cause.UNLISTED;
        } else if (decodesMirrored(state.residual, pilot)) {
            return Cause.MIRRORED;
        } else if (clippedS(state.clues, pilot) > CLIPPED_SHARE * profile.packetSeconds()) {
            return Cause.CLIPPING;
        } else if (alone.isEmpty()) {
            return Cause.COLLISION;
        } else if (alone.get().snrDb() < FAINT_SNR_DB) {
            return Cause.FAINT;
        }
        return hasLateEchoes(state, pilot, alone.get()) ? Cause.ECHO : Cause.UNKNOWN;
    }

    private Powers powers(Baseband residual, Candidate pilot) {
        int length = geometry.packetSamples();
        long first = geometry.spanStart(pilot.sample());
        // A packet or a click just before it would raise the one, and its own echoes the other.
        float noise = Math.min(
                meter.medianPower(residual, first - length / 2, length / 2),
                meter.medianPower(residual, pilot.sample() + 2L * length, length / 2));
        return new Powers(meter.medianPower(residual, pilot.sample(), length), Math.max(noise, Float.MIN_NORMAL));
    }

    private boolean hasLateEchoes(LossState state, Candidate pilot, Powers powers) {
        long from =
                pilot.sample() + geometry.packetSamples() + geometry.tapLags().to();
        float late = meter.medianPower(state.residual, from, geometry.packetSamples() / 4);
        return late - powers.before > LATE_SHARE * powers.signal();
    }

    private boolean isEchoOf(Baseband residual, Candidate pilot, DecodedPacket packet, Optional<Powers> alone) {
        double lagS = lagS(pilot, packet);
        boolean mayBeACopy = copies.mayBeCopies(pilot, packet.candidate());
        double fainterShare = mayBeACopy ? Math.pow(10, -CopyRule.ECHO_FAINTER_DB / 10) : FAINTER_SHARE;
        boolean fainter = alone.map(powers ->
                        powers.signal() < fainterShare * packet.measurements().power())
                .orElse(Math.abs(lagS)
                        < (mayBeACopy ? COVERED_TAIL_PACKETS * profile.packetSeconds() : COVERED_ECHO_S));
        return packet.user() == pilot.user()
                && !packet.kind().isEcho()
                && lagS > -profile.packetSeconds()
                && fainter
                && probe.dataStrength(residual, pilot, packet.payload())
                        > Math.max(PilotProbe.PROMISING_STRENGTH, MATCHING_SHARE * pilot.strength());
    }

    private double lagS(Candidate pilot, DecodedPacket packet) {
        return (double) (pilot.sample() - packet.sample()) / profile.basebandRateHz();
    }

    private double clippedS(Clues clues, Candidate pilot) {
        SampleRange packet = new SampleRange(pilot.sample(), pilot.sample() + geometry.packetSamples());
        return clues.clippings().stream()
                .filter(clipping -> packet.contains(clipping.sample()))
                .mapToDouble(Clues.Clipping::seconds)
                .sum();
    }

    /** The pilot is real, so mirroring leaves it as it is and negates only the data. */
    private boolean decodesMirrored(Baseband residual, Candidate pilot) {
        ComplexArray span =
                probe.stillSpan(residual, pilot.sample(), pilot.dopplerHz()).conjugate();
        steps = steps == null ? new TrackSteps(profile, kernels) : steps;
        Baseband mirrored = new Baseband(geometry.spanStart(pilot.sample()), span);
        Track track = steps.track(
                new Candidate(pilot.user(), pilot.sample(), 0, pilot.strength()), new Track.Detected(), List.of());
        Interference none = new Interference(geometry);
        for (; track.schedule.updates < MIRRORED_UPDATES && !track.decoded(); track.schedule.updates++) {
            steps.update(track, mirrored, 1, none);
        }
        return track.decoded();
    }
}
