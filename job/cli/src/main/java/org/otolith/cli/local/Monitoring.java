package org.otolith.cli.local;

import io.prometheus.client.CollectorRegistry;
import io.prometheus.client.exporter.HTTPServer;
import java.io.IOException;
import java.lang.reflect.Field;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.OptionalInt;
import org.apache.flink.metrics.prometheus.AbstractPrometheusReporter;
import org.apache.flink.metrics.reporter.MetricReporter;
import org.jspecify.annotations.Nullable;
import org.otolith.pipeline.option.MonitoringOptions;

/** The optional ports of a {@link LocalCluster}, both on loopback: Prometheus metrics and Flink's web page. */
public record Monitoring(@Nullable MetricsServer metrics, OptionalInt pagePort) implements AutoCloseable {
    static final Monitoring NONE = new Monitoring(null, OptionalInt.empty());

    record MetricsServer(MetricReporter reporter, HTTPServer http) {}

    /** Takes the metrics' port and tries the page's, which Flink opens only after the broker has started. */
    public static Monitoring open(MonitoringOptions options) {
        OptionalInt pagePort = options.flinkPort();
        pagePort.ifPresent(port -> EmbeddedBroker.requireFree(port, "--flink-port"));
        OptionalInt metricsPort = options.metricsPort();
        return new Monitoring(metricsPort.isPresent() ? serveMetrics(metricsPort.getAsInt()) : null, pagePort);
    }

    public Optional<String> metricsUrl() {
        return Optional.ofNullable(metrics).map(server -> origin(server.http().getPort()) + "/metrics");
    }

    public Optional<String> pageUrl() {
        return pagePort.stream().mapToObj(port -> origin(port) + "/").findFirst();
    }

    Optional<MetricReporter> reporter() {
        return Optional.ofNullable(metrics).map(MetricsServer::reporter);
    }

    static String origin(int port) {
        return "http://" + EmbeddedBroker.LOOPBACK + ":" + port;
    }

    /** Serves metrics under the names that a cluster gives them. Flink's own server would listen on every interface. */
    private static MetricsServer serveMetrics(int port) {
        AbstractPrometheusReporter reporter = new AbstractPrometheusReporter() {};
        try {
            InetSocketAddress address = EmbeddedBroker.loopback(port);
            // Flink shows the registry only to its own package.
            Field registry = AbstractPrometheusReporter.class.getDeclaredField("registry");
            registry.setAccessible(true);
            return new MetricsServer(
                    reporter, new HTTPServer(address, (CollectorRegistry) registry.get(reporter), true));
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("This Flink's Prometheus reporter keeps its metrics elsewhere.", e);
        } catch (IOException e) {
            throw EmbeddedBroker.portInUse(port, "--metrics-port", e);
        }
    }

    @Override
    public void close() {
        if (metrics != null) {
            metrics.http().stop();
        }
    }
}
