package org.otolith.cli.local;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.OptionalInt;
import org.apache.flink.metrics.reporter.MetricReporter;
import org.jspecify.annotations.Nullable;
import org.otolith.pipeline.option.MonitoringOptions;

/** What a {@link LocalCluster} shows of itself, on loopback: its metrics, Flink's page, both or neither. */
public final class Monitoring implements AutoCloseable {
    static final Monitoring NONE = new Monitoring(null, OptionalInt.empty());

    private final @Nullable MetricsServer metrics;
    private final OptionalInt pagePort;

    private Monitoring(@Nullable MetricsServer metrics, OptionalInt pagePort) {
        this.metrics = metrics;
        this.pagePort = pagePort;
    }

    /** Takes the metrics' port and tries the page's, which Flink opens only after the broker has started. */
    public static Monitoring open(MonitoringOptions options) {
        OptionalInt pagePort = options.flinkPort();
        pagePort.ifPresent(port -> EmbeddedBroker.requireFree(port, "--flink-port"));
        OptionalInt metricsPort = options.metricsPort();
        return new Monitoring(metricsPort.isPresent() ? serveMetrics(metricsPort.getAsInt()) : null, pagePort);
    }

    public Optional<String> metricsUrl() {
        return Optional.ofNullable(metrics).map(server -> origin(server.port()) + "/metrics");
    }

    public Optional<String> pageUrl() {
        return pagePort.stream().mapToObj(port -> origin(port) + "/").findFirst();
    }

    Optional<MetricReporter> reporter() {
        return Optional.ofNullable(metrics).map(MetricsServer::reporter);
    }

    OptionalInt pagePort() {
        return pagePort;
    }

    static String origin(int port) {
        return "http://" + EmbeddedBroker.LOOPBACK + ":" + port;
    }

    private static MetricsServer serveMetrics(int port) {
        try {
            return new MetricsServer(new InetSocketAddress(EmbeddedBroker.LOOPBACK, port));
        } catch (IOException e) {
            throw EmbeddedBroker.portInUse(port, "--metrics-port", e);
        }
    }

    @Override
    public void close() {
        if (metrics != null) {
            metrics.close();
        }
    }
}
