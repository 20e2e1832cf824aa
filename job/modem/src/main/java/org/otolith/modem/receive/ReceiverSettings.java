package org.otolith.modem.receive;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import org.otolith.modem.check.Require;
import org.otolith.modem.waveform.Profile;

/**
 * What to listen for, and how hard to try.
 *
 * @param profile the waveform
 * @param users the senders to search for
 * @param maxSpeedMps the greatest speed of a sender toward or away from the hydrophone
 * @param kind the algorithm
 * @param equalizer the equaliser of the paper's receiver
 * @param iterations the limits of the loops
 */
public record ReceiverSettings(
        Profile profile,
        List<Integer> users,
        double maxSpeedMps,
        ReceiverKind kind,
        EqualizerKind equalizer,
        Iterations iterations)
        implements Serializable {
    public static final double MAX_SPEED_LIMIT_MPS = 10;

    public ReceiverSettings {
        users = users.stream().distinct().sorted().toList();
        Require.that(!users.isEmpty(), "No user is named; name at least one.");
        users.forEach(Profile::checkUser);
        Require.inRange("max-speed", maxSpeedMps, 0, MAX_SPEED_LIMIT_MPS);
    }

    /** A receiver's defaults: the default waveform, users 1 to 16, and up to 2 m/s. */
    public static ReceiverSettings of(ReceiverKind kind) {
        return new ReceiverSettings(
                Profile.DEFAULT,
                IntStream.rangeClosed(1, 16).boxed().toList(),
                2,
                kind,
                EqualizerKind.IC_RAKE,
                kind == ReceiverKind.PAPER ? Iterations.PAPER : Iterations.JOINT);
    }

    public ReceiverSettings withProfile(Profile newProfile) {
        return new ReceiverSettings(newProfile, users, maxSpeedMps, kind, equalizer, iterations);
    }

    public ReceiverSettings withUsers(List<Integer> newUsers) {
        return new ReceiverSettings(profile, newUsers, maxSpeedMps, kind, equalizer, iterations);
    }

    public ReceiverSettings withMaxSpeedMps(double newMaxSpeedMps) {
        return new ReceiverSettings(profile, users, newMaxSpeedMps, kind, equalizer, iterations);
    }

    public ReceiverSettings withEqualizer(EqualizerKind newEqualizer) {
        return new ReceiverSettings(profile, users, maxSpeedMps, kind, newEqualizer, iterations);
    }

    public ReceiverSettings withIterations(Iterations newIterations) {
        return new ReceiverSettings(profile, users, maxSpeedMps, kind, equalizer, newIterations);
    }
}
