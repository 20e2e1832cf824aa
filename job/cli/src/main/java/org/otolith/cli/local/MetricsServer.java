package org.otolith.cli.local;

import io.prometheus.client.CollectorRegistry;
import io.prometheus.client.exporter.HTTPServer;
import java.io.IOException;
import java.lang.reflect.Field;
import java.net.InetSocketAddress;
import org.apache.flink.metrics.prometheus.AbstractPrometheusReporter;
import org.apache.flink.metrics.reporter.MetricReporter;

/** Serves metrics under the names that a cluster gives them. Flink's own server would listen on every interface. */
final class MetricsServer implements AutoCloseable {
    private final AbstractPrometheusReporter reporter = new AbstractPrometheusReporter() {};
    private final HTTPServer server;

    MetricsServer(InetSocketAddress address) throws IOException {
        server = new HTTPServer(address, registryOf(reporter), true);
    }

    MetricReporter reporter() {
        return reporter;
    }

    int port() {
        return server.getPort();
    }

    /** Flink shows the registry only to its own package. */
    private static CollectorRegistry registryOf(AbstractPrometheusReporter reporter) {
        try {
            Field registry = AbstractPrometheusReporter.class.getDeclaredField("registry");
            registry.setAccessible(true);
            return (CollectorRegistry) registry.get(reporter);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("This Flink's Prometheus reporter keeps its metrics elsewhere.", e);
        }
    }

    @Override
    public void close() {
        server.stop();
    }
}
