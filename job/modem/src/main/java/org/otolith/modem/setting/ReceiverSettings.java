package org.otolith.modem.setting;

import java.io.Serializable;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.check.Require;
import org.otolith.modem.waveform.GoldPilot;
import org.otolith.modem.waveform.Profile;

/**
 * What to listen for, and how hard to try.
 *
 * @param users the senders to search for
 * @param maxSpeedMps the greatest speed of a sender toward or away from the hydrophone
 * @param equalizer the equaliser of the paper's receiver
 * @param maxEcho how long after a packet's arrival the same payload is its echo; null for one packet's length
 * @param copiesWithin for each user that sends copies of its frames, the time from the first copy to the last
 */
public record ReceiverSettings(
        Profile profile,
        List<Integer> users,
        double maxSpeedMps,
        ReceiverKind kind,
        EqualizerKind equalizer,
        Iterations iterations,
        @Nullable Duration maxEcho,
        Map<Integer, Duration> copiesWithin)
        implements Serializable {
    public static final List<Integer> ALL_USERS =
            IntStream.rangeClosed(1, GoldPilot.MAX_USER).boxed().toList();
    public static final double MAX_SPEED_LIMIT_MPS = 10;
    public static final int MAX_ECHO_LIMIT_S = 2;

    /** For more users than this, all are tested at once. That pays from fewer at light load than at heavy. */
    private static final int MAX_REPLICA_USERS = 48;

    /** Of replicas, in each stage that searches. */
    private static final double MAX_SEARCH_BYTES = 1e9;

    public ReceiverSettings {
        users = users.stream().distinct().sorted().toList();
        Require.that(!users.isEmpty(), "No user is named; name at least one.");
        users.forEach(Profile::checkUser);
        Require.inRange("max-speed", maxSpeedMps, 0, MAX_SPEED_LIMIT_MPS);
        Require.inRange("max-echo", maxEcho == null ? 0 : maxEcho.toMillis() / 1000.0, 0, MAX_ECHO_LIMIT_S);
        copiesWithin = Map.copyOf(copiesWithin);
        copiesWithin.forEach((user, within) -> Require.that(
                !within.isNegative(), "copies-within is negative for user %d; set it to 0 or more.".formatted(user)));
    }

    /** For users that send no copies. */
    public ReceiverSettings(
            Profile profile,
            List<Integer> users,
            double maxSpeedMps,
            ReceiverKind kind,
            EqualizerKind equalizer,
            Iterations iterations,
            @Nullable Duration maxEcho) {
        this(profile, users, maxSpeedMps, kind, equalizer, iterations, maxEcho, Map.of());
    }

    /** A receiver's defaults: the default waveform, users 1 to 16, and up to 2 m/s. */
    public static ReceiverSettings of(ReceiverKind kind) {
        return new ReceiverSettings(
                Profile.DEFAULT,
                IntStream.rangeClosed(1, 16).boxed().toList(),
                2,
                kind,
                EqualizerKind.IC_RAKE,
                kind == ReceiverKind.PAPER ? Iterations.PAPER : Iterations.JOINT,
                null);
    }

    /** Refuses a profile, a speed and users that are each legal, and cannot work together. */
    public void checkTogether() {
        double dopplerHz = profile.dopplerHz(maxSpeedMps);
        Require.that(
                2 * dopplerHz < profile.symbolRateHz(),
                String.format(
                        Locale.ROOT,
                        "At %s m/s the carrier shifts by %.0f Hz, which %d symbols a second "
                                + "cannot tell from other shifts; set max-speed under %.3f.",
                        maxSpeedMps,
                        dopplerHz,
                        profile.symbolRateHz(),
                        profile.speedMps(profile.symbolRateHz() / 2.0)));
        double shifts = 1 + 2 * dopplerHz * profile.packetSeconds();
        // The search for many users holds a carrier for each shift, about as large as one replica.
        int replicas = Math.max(1, usersWithReplicas().size());
        double bytes = replicas * shifts * Geometry.of(profile).fftSize() * 2 * Float.BYTES;
        Require.that(
                bytes <= MAX_SEARCH_BYTES,
                String.format(
                        Locale.ROOT,
                        "Packets of %.1f s at this carrier need %.0f Doppler shifts for each of %d users, "
                                + "which is %.1f GB of search, over 1 GB; lower max-speed or users, "
                                + "or shorten the packets.",
                        profile.packetSeconds(),
                        shifts,
                        replicas,
                        bytes / 1e9));
    }

    /** The users whose pilots are searched for one by one. The others' Gold codes are tested all at once. */
    public List<Integer> usersWithReplicas() {
        return kind == ReceiverKind.JOINT && users.size() > MAX_REPLICA_USERS
                ? users.stream().filter(profile.explicitUsers()::containsKey).toList()
                : users;
    }

    public ReceiverSettings withProfile(Profile newProfile) {
        return new ReceiverSettings(newProfile, users, maxSpeedMps, kind, equalizer, iterations, maxEcho, copiesWithin);
    }

    public ReceiverSettings withUsers(List<Integer> newUsers) {
        return new ReceiverSettings(profile, newUsers, maxSpeedMps, kind, equalizer, iterations, maxEcho, copiesWithin);
    }

    public ReceiverSettings withMaxSpeedMps(double newMaxSpeedMps) {
        return new ReceiverSettings(profile, users, newMaxSpeedMps, kind, equalizer, iterations, maxEcho, copiesWithin);
    }

    public ReceiverSettings withEqualizer(EqualizerKind newEqualizer) {
        return new ReceiverSettings(profile, users, maxSpeedMps, kind, newEqualizer, iterations, maxEcho, copiesWithin);
    }

    public ReceiverSettings withIterations(Iterations newIterations) {
        return new ReceiverSettings(profile, users, maxSpeedMps, kind, equalizer, newIterations, maxEcho, copiesWithin);
    }

    public ReceiverSettings withMaxEcho(@Nullable Duration newMaxEcho) {
        return new ReceiverSettings(profile, users, maxSpeedMps, kind, equalizer, iterations, newMaxEcho, copiesWithin);
    }

    public ReceiverSettings withCopiesWithin(Map<Integer, Duration> byUser) {
        return new ReceiverSettings(profile, users, maxSpeedMps, kind, equalizer, iterations, maxEcho, byUser);
    }
}
