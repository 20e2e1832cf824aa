package org.otolith.cli;

import java.util.Map;
import java.util.concurrent.CountDownLatch;
import org.otolith.cli.local.DataDir;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.local.Headroom;
import org.otolith.cli.local.ResourceScope;
import org.otolith.pipeline.kafka.BrokerAdmin;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.TopicLayout;
import org.otolith.pipeline.option.LocalOptions;
import org.otolith.pipeline.option.TopicOptions;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code otolith broker}. */
@Command(name = "broker", description = "Runs the embedded Kafka broker alone, on loopback.")
final class BrokerCommand extends Subcommand {
    @Mixin
    private LocalOptions local;

    @Mixin
    private TopicOptions topics;

    @Override
    public Integer call() throws Exception {
        TopicLayout layout = topics.layout();
        int port = local.kafkaPort();
        DataDir dir = DataDir.open(local.dataDir(), "broker.log");
        try (ResourceScope resources = new ResourceScope(err())) {
            resources.own(() -> Headroom.watch(dir, err()::println));
            resources.own(() -> EmbeddedBroker.start(dir, port));
            BrokerAdmin.createMissingTopics(
                    new KafkaAccess(KafkaAccess.loopback(port), Map.of(), KafkaAccess.DEFAULT_PREFIX).patient(),
                    layout);
            err().println("Running: Kafka at " + KafkaAccess.loopback(port) + ". Ctrl-C stops.");
            new CountDownLatch(1).await();
        }
        return 0;
    }
}
