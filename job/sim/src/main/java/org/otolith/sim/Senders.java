package org.otolith.sim;

import java.util.Locale;
import org.otolith.modem.check.Require;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.GoldPilot;
import org.otolith.modem.waveform.Profile;

/**
 * A scenario's nodes, which are the users from 1 up, when they send and move, and their hardware.
 *
 * @param traffic of the messages. A load counts the packets that they need, without further copies or spare parts
 * @param paddingBytes how many of a payload's last bytes are zero; the others are random
 * @param maxSpeedMps each packet's speed is drawn up to this, toward or away
 */
public record Senders(
        int users,
        Traffic traffic,
        int paddingBytes,
        double maxSpeedMps,
        Moves moves,
        Hardware hardware,
        Sending sending) {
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

    /** Nodes with perfect hardware, which send each message as one packet. */
    public Senders(int users, Traffic traffic, int paddingBytes, double maxSpeedMps, Moves moves) {
        this(users, traffic, paddingBytes, maxSpeedMps, moves, Hardware.PERFECT, Sending.once());
    }

    Senders withUsers(int count) {
        return new Senders(count, traffic, paddingBytes, maxSpeedMps, moves, hardware, sending);
    }

    Senders withTraffic(Traffic other) {
        return new Senders(users, other, paddingBytes, maxSpeedMps, moves, hardware, sending);
    }

    Senders withMaxSpeedMps(double speedMps) {
        return new Senders(users, traffic, paddingBytes, speedMps, moves, hardware, sending);
    }

    Senders withMoves(Moves other) {
        return new Senders(users, traffic, paddingBytes, maxSpeedMps, other, hardware, sending);
    }

    Senders withHardware(Hardware other) {
        return new Senders(users, traffic, paddingBytes, maxSpeedMps, moves, other, sending);
    }

    Senders withSending(Sending other) {
        return new Senders(users, traffic, paddingBytes, maxSpeedMps, moves, hardware, other);
    }

    /** When the messages start. */
    Traffic messageTraffic() {
        return traffic instanceof Traffic.RandomAccess access
                ? new Traffic.RandomAccess(access.load() / sending.needed())
                : traffic;
    }

    /** The mean rate of all users together. */
    public double messagesPerS(double packetSeconds) {
        return messageTraffic().packetsPerS(users, packetSeconds);
    }

    /** Refuses what cannot be done with this waveform. */
    public void check(Profile profile, int sampleRateHz) {
        Require.inRange("padding-bytes", paddingBytes, 0, profile.payloadBytes());
        if (traffic instanceof Traffic.Reports reports) {
            reports.check(users, profile.packetSeconds());
        }
        checkKeepsUp(profile.packetSeconds());
        hardware.check(profile, sampleRateHz);
    }

    /** Refuses messages that come faster than a node can send them. */
    private void checkKeepsUp(double packetSeconds) {
        double busyS = (sending.packets() - 1) * sending.waitS(packetSeconds).middle()
                + Traffic.RandomAccess.MIN_SPACING * packetSeconds;
        double intervalS = users / messagesPerS(packetSeconds);
        Require.that(
                sending.packets() == 1 || busyS < intervalS,
                String.format(
                        Locale.ROOT,
                        "A node takes %.2f s to send a message, and has one every %.2f s; "
                                + "lower the traffic, or send fewer copies or parts.",
                        busyS,
                        intervalS));
    }

    /** The speed whose Doppler shift is as large as that of the fastest node with the worst clock. */
    double maxApparentSpeedMps() {
        return maxSpeedMps + hardware.maxClockError() * (Profile.SOUND_SPEED_MPS + maxSpeedMps);
    }
}
