package org.otolith.pipeline.option;

import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.check.Require;
import picocli.CommandLine.Option;

/** The options for the data folder and the port of the embedded broker. */
public final class LocalOptions {
    @Option(
            names = "--data-dir",
            paramLabel = "DIR",
            description = "For checkpoints, the embedded broker's records and the log. By default otolith-data.")
    private @Nullable Path dataDir;

    @Option(names = "--kafka-port", paramLabel = "PORT", description = "The embedded broker's port, on loopback.")
    private int kafkaPort = KafkaOptions.DEFAULT_PORT;

    public Optional<Path> namedDataDir() {
        return Optional.ofNullable(dataDir);
    }

    public Path dataDir() {
        return namedDataDir().orElse(Path.of("otolith-data"));
    }

    public int kafkaPort() {
        Require.inRange("kafka-port", kafkaPort, 1, 65_535);
        return kafkaPort;
    }
}
