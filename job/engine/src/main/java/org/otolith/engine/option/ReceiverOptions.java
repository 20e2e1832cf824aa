package org.otolith.engine.option;

import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.setting.EqualizerKind;
import org.otolith.modem.setting.Iterations;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import picocli.CommandLine.Option;

/** The receiver's settings, the same on every command. */
public final class ReceiverOptions {
    @Option(
            names = "--users",
            paramLabel = "LIST",
            description = "Senders to listen for, as in 1-3,7, or all. By default 1-16.")
    private @Nullable String users;

    @Option(
            names = "--max-speed",
            paramLabel = "M/S",
            description = "The fastest that a sender closes or leaves, up to 10. By default 2.")
    private @Nullable Double maxSpeedMps;

    @Option(
            names = "--max-echo",
            paramLabel = "TIME",
            description = "How long after a packet's start the same payload is its echo, up to 2s. "
                    + "By default a packet's length.")
    private @Nullable Duration maxEcho;

    @Option(names = "--receiver", paramLabel = "NAME", description = "joint, the default, or paper.")
    private @Nullable ReceiverKind kind;

    @Option(
            names = "--equalizer",
            paramLabel = "NAME",
            defaultValue = "ic-rake",
            description = "For the paper's receiver: ic-rake, rake or linear.")
    private EqualizerKind equalizer = EqualizerKind.IC_RAKE;

    @Option(names = "--turbo-iterations", paramLabel = "N", description = "Most rounds of decoding one packet (I1).")
    private @Nullable Integer turboIterations;

    @Option(
            names = "--packet-iterations",
            paramLabel = "N",
            description = "Rounds of cancellation within a collision (I2).")
    private @Nullable Integer packetIterations;

    @Option(names = "--signal-iterations", paramLabel = "N", description = "Passes of search and subtraction (I3).")
    private @Nullable Integer signalIterations;

    public ReceiverSettings settings() {
        return settings(ReceiverSettings.of(Objects.requireNonNullElse(kind, ReceiverKind.JOINT)));
    }

    /** The receiver that the user named, or else all of them. */
    public List<ReceiverKind> kinds() {
        return kind == null ? List.of(ReceiverKind.values()) : List.of(kind);
    }

    /** Lays the options over a receiver's defaults. */
    public ReceiverSettings settings(ReceiverSettings defaults) {
        Iterations usual = defaults.iterations();
        return defaults.withUsers(users == null ? defaults.users() : UserList.parse(users))
                .withMaxSpeedMps(Objects.requireNonNullElse(maxSpeedMps, defaults.maxSpeedMps()))
                .withMaxEcho(maxEcho == null ? defaults.maxEcho() : maxEcho)
                .withEqualizer(equalizer)
                .withIterations(new Iterations(
                        Objects.requireNonNullElse(turboIterations, usual.turbo()),
                        Objects.requireNonNullElse(packetIterations, usual.packet()),
                        Objects.requireNonNullElse(signalIterations, usual.signal())));
    }
}
