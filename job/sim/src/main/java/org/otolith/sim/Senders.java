package org.otolith.sim;

import org.otolith.modem.check.Require;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.GoldPilot;
import org.otolith.modem.waveform.Profile;

/**
 * A scenario's nodes, which are the users from 1 up, when they send and move, and their hardware.
 *
 * @param paddingBytes how many of a payload's last bytes are zero; the others are random
 * @param maxSpeedMps each packet's speed is drawn up to this, toward or away
 */
public record Senders(
        int users, Traffic traffic, int paddingBytes, double maxSpeedMps, Moves moves, Hardware hardware) {
    public Senders {
        Require.inRange("users", users, 1, GoldPilot.MAX_USER);
        Require.inRange("max-speed", maxSpeedMps, 0, ReceiverSettings.MAX_SPEED_LIMIT_MPS);
        Require.that(paddingBytes >= 0, "padding-bytes is %d; set it to 0 or more.".formatted(paddingBytes));
        if (traffic instanceof Traffic.RandomAccess access) {
            int needed = (int) Math.floor(access.load() * Traffic.RandomAccess.MIN_SPACING) + 1;
            Require.that(
                    users >= needed,
                    "A load of %s needs at least %d users, since a user's own packets never overlap."
                            .formatted(access.load(), needed));
        }
    }

    /** Nodes with perfect hardware. */
    public Senders(int users, Traffic traffic, int paddingBytes, double maxSpeedMps, Moves moves) {
        this(users, traffic, paddingBytes, maxSpeedMps, moves, Hardware.PERFECT);
    }

    /** The speed whose Doppler shift is as large as that of the fastest node with the worst clock. */
    double maxApparentSpeedMps() {
        return maxSpeedMps + hardware.maxClockError() * (Profile.SOUND_SPEED_MPS + maxSpeedMps);
    }
}
