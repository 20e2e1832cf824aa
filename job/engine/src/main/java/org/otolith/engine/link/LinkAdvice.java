package org.otolith.engine.link;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.otolith.modem.loss.Cause;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;

/** The words for each cause, and for what to do about it. Advice is a clause, with no capital and no full stop. */
public final class LinkAdvice {
    static final String FOR_COLLISIONS =
            "send less often, send each message twice, or add a hydrophone to form an array";
    static final String FOR_ARRAYS =
            "the array delivers as many of its packets as are heard here, so these failures need no action";

    /** The advised {@code max-speed} covers all but this share of the speeds at each end, which may be outliers. */
    private static final double OUTLIER_SHARE = 0.05;

    /** And it is this much higher, since a speed varies. */
    private static final double SPEED_MARGIN = 1.1;

    private static final int MAX_LOUDER = 5;

    private LinkAdvice() {}

    /** A cause as the records name it. */
    public static String nameOf(Cause cause) {
        return switch (cause) {
            case COLLISION -> "collision";
            case FAINT -> "faint";
            case TOO_FAST -> "too-fast";
            case MIRRORED -> "mirrored";
            case ECHO -> "echo";
            case CLIPPING -> "clipping";
            case UNLISTED, UNKNOWN -> "unknown";
        };
    }

    static String of(Cause cause, LinkCounts link, Profile profile) {
        return switch (cause) {
            case COLLISION -> "other packets overlap the lost ones: " + FOR_COLLISIONS;
            case FAINT -> faint(link.snrDb().orElseThrow());
            case TOO_FAST -> tooFast(link.tally().excessiveSpeedsMps, profile);
            case MIRRORED ->
                "its spectrum is mirrored: change the sign before the sine in its transmitter, or swap I and Q";
            case ECHO ->
                "much of its sound arrives too late, as echoes: move the node or the hydrophone away from walls, "
                        + "or use a --profile with a lower symbol rate";
            case CLIPPING -> "the samples are clipped during its packets: lower the recorder's gain";
            case UNLISTED -> "--users leaves it out: add %s, or give --users all".formatted(link.user());
            case UNKNOWN ->
                link.tally().decoded > 0
                        ? "its other packets decode, so its settings are right: if this goes on, check it "
                                + "with inspect, or send each message twice"
                        : "its pilot is clear but its data does not decode: check that the node has the same code, "
                                + "interleavers and payload size as --profile";
        };
    }

    static String of(PowerCut cut) {
        return String.format(
                Locale.ROOT,
                "%d packets of weaker nodes were lost under its packets at %s: turn it down by %d dB, "
                        + "which takes its SNR at %s from %.0f to about %d dB",
                cut.drowned(),
                cut.hydrophone(),
                cut.cutDb(),
                cut.bestHydrophone(),
                Math.floor(cut.bestSnrDb()),
                PowerCut.ENOUGH_SNR_DB);
    }

    static String toTurnDown(List<PowerCut> louder) {
        return "most of the lost packets lie under nodes that are louder than they need to be: turn down "
                + louder.stream()
                        .limit(MAX_LOUDER)
                        .map(cut -> "user " + cut.user())
                        .collect(Collectors.joining(", "));
    }

    static String sentence(String clause) {
        return Character.toUpperCase(clause.charAt(0)) + clause.substring(1) + ".";
    }

    private static String faint(double snrDb) {
        long missingDb = PowerCut.ENOUGH_SNR_DB - Math.round(snrDb);
        String level = missingDb > 0
                ? "which is %s dB under the %s dB that is enough at sea".formatted(missingDb, PowerCut.ENOUGH_SNR_DB)
                : "but at times it falls to near the noise";
        return "its median SNR is %s dB, %s: raise its power, or bring it and the hydrophone closer"
                .formatted(Math.round(snrDb), level);
    }

    private static String tooFast(Histogram speedsMps, Profile profile) {
        double speedMps = speedsMps.median().orElseThrow();
        double highestMps = Math.max(
                -speedsMps.quantile(OUTLIER_SHARE).orElseThrow(),
                speedsMps.quantile(1 - OUTLIER_SHARE).orElseThrow());
        double limitMps = ReceiverSettings.MAX_SPEED_LIMIT_MPS;
        String remedy = highestMps <= limitMps
                ? "give --max-speed %s, or correct its clock"
                        .formatted((int) Math.min(limitMps, Math.ceil(SPEED_MARGIN * highestMps)))
                : "correct its clock, since --max-speed ends at %s m/s".formatted((int) limitMps);
        return String.format(
                Locale.ROOT,
                "it moves %s at %.1f m/s, or its clock is %d ppm %s: %s",
                speedMps > 0 ? "closer" : "away",
                Math.abs(speedMps),
                10 * Math.round(1e5 * profile.dopplerHz(Math.abs(speedMps)) / profile.carrierHz()),
                speedMps > 0 ? "fast" : "slow",
                remedy);
    }
}
