package org.otolith.modem.inspect;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;

/**
 * What to change in a node, or in the recording of it, in plain words. The limits lie where the simulator's nodes
 * lose about twice as many packets as perfect ones: see "The verdict" in docs/inspect.md.
 *
 * @param faults each names a fault and its remedy. With none, the node is good
 * @param remarks what was seen and needs no change
 */
public record Verdict(List<String> faults, List<String> remarks) {
    /** The clock error that sounds like the receiver's default {@code max-speed}. */
    private static final double DEFAULT_SEARCH_PPM =
            1e6 * ReceiverSettings.of(ReceiverKind.JOINT).maxSpeedMps() / Profile.SOUND_SPEED_MPS;

    /** Losses rise just inside the edge of that search. */
    private static final double MAX_CLOCK_PPM = 1200;

    /** Room in a suggested {@code max-speed} for the clock's drift with temperature, and for a mooring's sway. */
    private static final double SPARE_MPS = 0.5;

    /** Over this the amplifier saturates. */
    private static final double SATURATED_DB = -20;

    /** A bridge stays under this, so more distortion has another cause. */
    private static final double MAX_DISTORTION_DB = -14;

    private static final double MAX_SAG_DB = 6;
    private static final double MAX_TILT_DB = 4;

    /** Under this SNR, noise hides even a distortion of {@link #MAX_DISTORTION_DB}. */
    private static final double MIN_SNR_DB = 12;

    /** Over this SNR, noise is not what stops a lone packet from decoding. */
    private static final double UNDECODED_SNR_DB = 6;

    public static Verdict of(BenchPacket packet) {
        if (packet.cutShort()) {
            return new Verdict(List.of("The recording holds only a part of this packet. Record all of it."), List.of());
        }
        List<String> faults = new ArrayList<>();
        List<String> remarks = new ArrayList<>();
        clock(packet.clockPpm()).ifPresent(faults::add);
        if (packet.content().filter(BenchPacket.Content::mirrored).isPresent()) {
            faults.add("The spectrum is mirrored, so no receiver decodes it. Negate the Q samples, or the phase.");
        }
        if (packet.clipped()) {
            faults.add("The recording is clipped, which hides the node's own distortion. Lower the recorder's gain.");
        } else if (packet.snrDb() < MIN_SNR_DB && (packet.content().isPresent() || packet.snrDb() < UNDECODED_SNR_DB)) {
            faults.add("The packet is too faint to judge its distortion. Move the node closer, or lower the noise.");
        } else {
            packet.content().ifPresent(content -> distortion(content, faults, remarks));
        }
        if (packet.content().isEmpty() && packet.snrDb() >= UNDECODED_SNR_DB) {
            faults.add("The pilot is right, but the data does not decode. Check that the node has the profile's CRC, "
                    + "code and interleaver, and that no other node sends at the same time.");
        }
        if (Math.abs(packet.sagDb()) > MAX_SAG_DB) {
            faults.add(sag(packet.sagDb()));
        }
        if (Math.abs(packet.tiltDb()) > MAX_TILT_DB) {
            faults.add(tilt(packet.tiltDb()));
        }
        if (packet.diffuse()) {
            remarks.add(
                    "No path stands out from the echoes, so a receiver may miss packets here. Move the node closer.");
        }
        return new Verdict(List.copyOf(faults), List.copyOf(remarks));
    }

    private static Optional<String> clock(double ppm) {
        if (Math.abs(ppm) <= MAX_CLOCK_PPM) {
            return Optional.empty();
        }
        double speedMps = Math.ceil(Math.abs(ppm) / 1e6 * Profile.SOUND_SPEED_MPS + SPARE_MPS);
        return Optional.of(String.format(
                Locale.ROOT,
                "The clock is %.0f ppm %s, and a receiver's default search ends at %.0f ppm. Use a crystal, or "
                        + "correct the timer's period%s.",
                Math.abs(ppm),
                ppm > 0 ? "fast" : "slow",
                DEFAULT_SEARCH_PPM,
                speedMps > ReceiverSettings.MAX_SPEED_LIMIT_MPS
                        ? ""
                        : ", or receive with --max-speed " + (int) speedMps));
    }

    private static String sag(double db) {
        String remedy = db > 0
                ? "Give the amplifier a larger capacitor or a stronger supply."
                : "Switch the amplifier on earlier, and turn off any automatic gain.";
        return "The level %s by %s dB within the packet. %s"
                .formatted(db > 0 ? "falls" : "rises", Math.round(Math.abs(db)), remedy);
    }

    private static String tilt(double db) {
        String remedy = db > 0 ? "lower, or raise" : "higher, or lower";
        return ("The %s half of the band is %s dB weaker. If that stays when you move the hydrophone, tune the "
                        + "transducer %s the carrier.")
                .formatted(db > 0 ? "lower" : "upper", Math.round(Math.abs(db)), remedy);
    }

    private static void distortion(BenchPacket.Content content, List<String> faults, List<String> remarks) {
        if (content.distortionDb() <= SATURATED_DB) {
            return;
        }
        if (!content.distortionIsSure()) {
            remarks.add("Noise or echoes may be the cause of the distortion. To measure it, move the node closer, and "
                    + "record a longer pause after each packet.");
        } else if (content.distortionDb() > MAX_DISTORTION_DB) {
            faults.add(
                    "The packet is more distorted than a bridge makes it. Check that no sample is late or overflows, "
                            + "that the clock is steady, and that nothing moves.");
        } else {
            remarks.add("The amplifier saturates. A bridge always does; if it is a linear one, lower its drive.");
        }
    }

    public boolean isGood() {
        return faults.isEmpty();
    }

    /** It starts with "Good." if there is no fault. */
    public String text() {
        List<String> sentences = new ArrayList<>(isGood() ? List.of("Good.") : faults);
        sentences.addAll(remarks);
        return String.join(" ", sentences);
    }
}
