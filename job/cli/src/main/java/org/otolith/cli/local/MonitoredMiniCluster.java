package org.otolith.cli.local;

import java.util.List;
import java.util.Map;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.WebOptions;
import org.apache.flink.metrics.MetricConfig;
import org.apache.flink.runtime.dispatcher.SessionDispatcherFactory;
import org.apache.flink.runtime.dispatcher.runner.DefaultDispatcherRunnerFactory;
import org.apache.flink.runtime.entrypoint.component.DefaultDispatcherResourceManagerComponentFactory;
import org.apache.flink.runtime.entrypoint.component.DispatcherResourceManagerComponentFactory;
import org.apache.flink.runtime.metrics.MetricRegistryConfiguration;
import org.apache.flink.runtime.metrics.MetricRegistryImpl;
import org.apache.flink.runtime.metrics.ReporterSetup;
import org.apache.flink.runtime.metrics.filter.ReporterFilter;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.runtime.resourcemanager.StandaloneResourceManagerFactory;

/** A MiniCluster that serves only the metrics and the web page that its {@link Monitoring} asks for. */
@SuppressWarnings("try") // Flink declares a close() that may be interrupted.
final class MonitoredMiniCluster extends MiniCluster {
    private final Monitoring monitoring;
    private final FlinkPage page;

    MonitoredMiniCluster(Configuration config, int slots, Monitoring monitoring) {
        super(new MiniClusterConfiguration.Builder()
                .setConfiguration(withPage(config, monitoring.pagePort().orElse(0)))
                .setNumSlotsPerTaskManager(slots)
                .build());
        this.monitoring = monitoring;
        page = new FlinkPage(monitoring.pagePort().isPresent());
    }

    private static Configuration withPage(Configuration config, int port) {
        return new Configuration(config)
                .set(RestOptions.BIND_ADDRESS, EmbeddedBroker.LOOPBACK)
                .set(RestOptions.ADDRESS, EmbeddedBroker.LOOPBACK)
                .set(RestOptions.BIND_PORT, String.valueOf(port))
                // By default a script of any site may read the answers.
                .set(WebOptions.ACCESS_CONTROL_ALLOW_ORIGIN, Monitoring.origin(port))
                .set(WebOptions.SUBMIT_ENABLE, false)
                .set(WebOptions.CANCEL_ENABLE, false)
                .set(WebOptions.RESCALE_ENABLE, false);
    }

    @Override
    public void start() throws Exception {
        super.start();
        page.closeUnlessWanted();
    }

    @Override
    protected MetricRegistryImpl createMetricRegistry(Configuration config, long maximumMessageBytes) {
        List<ReporterSetup> reporters = monitoring.reporter().stream()
                .map(reporter -> new ReporterSetup(
                        "prometheus", new MetricConfig(), reporter, ReporterFilter.getNoOpFilter(), Map.of()))
                .toList();
        return new MetricRegistryImpl(
                MetricRegistryConfiguration.fromConfiguration(config, maximumMessageBytes), reporters);
    }

    @Override
    protected DispatcherResourceManagerComponentFactory createDispatcherResourceManagerComponentFactory() {
        return new DefaultDispatcherResourceManagerComponentFactory(
                DefaultDispatcherRunnerFactory.createSessionRunner(SessionDispatcherFactory.INSTANCE),
                StandaloneResourceManagerFactory.getInstance(),
                page.endpointFactory());
    }
}
