package org.otolith.cli.option;

import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.receive.EqualizerKind;
import org.otolith.modem.receive.Iterations;
import org.otolith.modem.receive.ReceiverKind;
import org.otolith.modem.receive.ReceiverSettings;
import picocli.CommandLine.Option;

/** The receiver's settings, the same on every command. */
public final class ReceiverOptions {
    @Option(names = "--users", paramLabel = "LIST", description = "Senders to listen for, as in 1-3,7.")
    private String users = "1-16";

    @Option(
            names = "--max-speed",
            paramLabel = "M/S",
            description = "The fastest that a sender closes or leaves, up to 10.")
    private double maxSpeedMps = 2;

    @Option(names = "--receiver", paramLabel = "NAME", defaultValue = "paper", description = "paper.")
    private ReceiverKind kind = ReceiverKind.PAPER;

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

    @Option(
            names = ConfigOption.NAME,
            paramLabel = "FILE",
            description = "The options above in a YAML file. A flag wins over it.")
    @Nullable
    Path config;

    public ReceiverSettings settings() {
        ReceiverSettings defaults = ReceiverSettings.of(kind);
        return defaults.withUsers(UserList.parse(users))
                .withMaxSpeedMps(maxSpeedMps)
                .withEqualizer(equalizer)
                .withIterations(new Iterations(
                        Objects.requireNonNullElse(
                                turboIterations, defaults.iterations().turbo()),
                        Objects.requireNonNullElse(
                                packetIterations, defaults.iterations().packet()),
                        Objects.requireNonNullElse(
                                signalIterations, defaults.iterations().signal())));
    }
}
