package org.otolith.pipeline.option;

import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.check.Require;
import picocli.CommandLine.Option;

/** The ports for the metrics and the Flink web page of {@code run}. A cluster has its own settings for these. */
public final class MonitoringOptions {
    @Option(
            names = "--metrics-port",
            paramLabel = "PORT",
            description = "Serve metrics for Prometheus at /metrics, on loopback. Not on a cluster.")
    private @Nullable Integer metricsPort;

    @Option(
            names = "--flink-port",
            paramLabel = "PORT",
            description = "Serve Flink's own page, read-only and on loopback. Not on a cluster.")
    private @Nullable Integer flinkPort;

    public OptionalInt metricsPort() {
        return checked("metrics-port", metricsPort);
    }

    public OptionalInt flinkPort() {
        return checked("flink-port", flinkPort);
    }

    void checkApartFrom(OptionalInt kafkaPort) {
        checkApart("metrics-port", metricsPort(), "flink-port", flinkPort());
        checkApart("metrics-port", metricsPort(), "kafka-port", kafkaPort);
        checkApart("flink-port", flinkPort(), "kafka-port", kafkaPort);
    }

    private static void checkApart(String name, OptionalInt port, String otherName, OptionalInt other) {
        Require.that(
                port.isEmpty() || !port.equals(other),
                "%s and %s are both %s; give each a port of its own.".formatted(name, otherName, port.orElse(0)));
    }

    private static OptionalInt checked(String name, @Nullable Integer port) {
        if (port == null) {
            return OptionalInt.empty();
        }
        Require.inRange(name, port, 1, 65_535);
        return OptionalInt.of(port);
    }
}
