package org.otolith.cli.local;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.runtime.dispatcher.DispatcherGateway;
import org.apache.flink.runtime.dispatcher.DispatcherRestEndpoint;
import org.apache.flink.runtime.rest.HttpMethodWrapper;
import org.apache.flink.runtime.rest.RestEndpointFactory;
import org.apache.flink.runtime.rest.handler.RestHandlerConfiguration;
import org.apache.flink.runtime.rest.handler.RestHandlerSpecification;
import org.apache.flink.runtime.rest.handler.job.JobCancellationHandler;
import org.apache.flink.runtime.webmonitor.WebMonitorEndpoint;
import org.apache.flink.shaded.netty4.io.netty.channel.ChannelInboundHandler;
import org.jspecify.annotations.Nullable;

/**
 * Makes Flink's web page and REST interface read-only. Flink's own settings only hide buttons and the upload of jars.
 * With those alone, anyone who reached the port could still submit a job, and so run code as this user.
 */
@SuppressWarnings("try") // Flink declares a close() that may be interrupted.
final class FlinkPage {
    private final boolean wanted;
    private @Nullable WebMonitorEndpoint<DispatcherGateway> endpoint;

    FlinkPage(boolean wanted) {
        this.wanted = wanted;
    }

    RestEndpointFactory<DispatcherGateway> endpointFactory() {
        return (config, dispatcher, resourceManager, blobs, executor, metrics, election, onFatalError) -> {
            RestHandlerConfiguration rest = RestHandlerConfiguration.fromConfiguration(config);
            endpoint =
                    new DispatcherRestEndpoint(
                            dispatcher,
                            config,
                            rest,
                            resourceManager,
                            blobs,
                            executor,
                            metrics,
                            election,
                            RestEndpointFactory.createExecutionGraphCache(rest),
                            onFatalError) {
                        @Override
                        protected List<Tuple2<RestHandlerSpecification, ChannelInboundHandler>> initializeHandlers(
                                CompletableFuture<String> address) {
                            // Flink sorts the list in place.
                            List<Tuple2<RestHandlerSpecification, ChannelInboundHandler>> handlers =
                                    wanted ? super.initializeHandlers(address) : new ArrayList<>();
                            handlers.removeIf(route -> !onlyReads(route.f0, route.f1));
                            return handlers;
                        }
                    };
            return endpoint;
        };
    }

    /** A MiniCluster cannot start without opening the port. */
    void closeUnlessWanted() {
        if (!wanted && endpoint != null) {
            endpoint.closeAsync().join();
        }
    }

    /** For YARN's sake, a GET can cancel a job too. */
    private static boolean onlyReads(RestHandlerSpecification route, ChannelInboundHandler handler) {
        return route.getHttpMethod() == HttpMethodWrapper.GET && !(handler instanceof JobCancellationHandler);
    }
}
