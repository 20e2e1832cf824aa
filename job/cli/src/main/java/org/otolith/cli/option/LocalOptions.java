package org.otolith.cli.option;

import java.nio.file.Path;
import org.otolith.modem.check.Require;
import picocli.CommandLine.Option;

/** Where the embedded broker and cluster live. */
public final class LocalOptions {
    @Option(
            names = "--data-dir",
            paramLabel = "DIR",
            description = "For the broker's records, checkpoints and the log.")
    private Path dataDir = Path.of("otolith-data");

    @Option(names = "--kafka-port", paramLabel = "PORT", description = "The embedded broker's port, on loopback.")
    private int kafkaPort = KafkaOptions.DEFAULT_PORT;

    public Path dataDir() {
        return dataDir;
    }

    public int kafkaPort() {
        Require.inRange("kafka-port", kafkaPort, 1, 65_535);
        return kafkaPort;
    }
}
