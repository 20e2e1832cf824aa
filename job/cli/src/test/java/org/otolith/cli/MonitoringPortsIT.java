package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.Processes;

/** What {@code run} says of a port that it cannot use. */
@Timeout(120)
class MonitoringPortsIT {
    @TempDir
    private Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"metrics-port", "flink-port"})
    void aPortInUseIsRefusedBeforeTheBrokerStarts(String key) throws Exception {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"));
                Processes processes = new Processes(folder)) {
            Path config = Files.writeString(folder.resolve("otolith.yaml"), key + ": " + taken.getLocalPort());
            assertThat(processes
                            .otolith("run", "--config", config, "--kafka-port", EmbeddedBroker.freePort())
                            .fails())
                    .endsWith("otolith: Port %s is in use or not allowed; choose another with --%s.\n"
                            .formatted(taken.getLocalPort(), key));
            assertThat(folder.resolve("otolith-data/kafka")).doesNotExist();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "--metrics-port=0, --flink-port=8081, metrics-port",
        "--metrics-port=9249, --flink-port=65536, flink-port",
        "--metrics-port=9249, --flink-port=9249, metrics-port and flink-port are both 9249",
        "--metrics-port=9092, --flink-port=8081, metrics-port and kafka-port are both 9092",
        "--kafka-port=8081, --flink-port=8081, flink-port and kafka-port are both 8081"
    })
    void aPortThatCannotWorkIsWrongUsage(String one, String other, String words) {
        Outcome.of("run", "--data-dir", folder, one, other).assertRefused(2, words);
    }

    @Test
    void aWrongPortInAFileIsNamedWithItsLine() throws IOException {
        Path config = Files.writeString(folder.resolve("otolith.yaml"), "users: 1-3\nflink-port: 0\n");
        Outcome.of("run", "--data-dir", folder, "--config", config).assertRefused(2, "flink-port", "line 2");
    }
}
