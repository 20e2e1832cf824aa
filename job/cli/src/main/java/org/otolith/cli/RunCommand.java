package org.otolith.cli;

import java.io.PrintWriter;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.otolith.cli.client.TopicLayout;
import org.otolith.cli.local.DataDir;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.local.Lifetime;
import org.otolith.cli.local.LocalCluster;
import org.otolith.cli.local.LocalJob;
import org.otolith.cli.option.JobOptions;
import org.otolith.cli.option.KafkaOptions;
import org.otolith.cli.option.LocalOptions;
import org.otolith.cli.option.ReceiverOptions;
import org.otolith.cli.option.TopicOptions;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.receive.ReceiverSettings;
import org.otolith.pipeline.JobSettings;
import org.otolith.pipeline.kafka.Extent;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code otolith run}. */
@Command(
        name = "run",
        description = "Runs the job: sample blocks from Kafka in, packets to Kafka out. It starts a broker "
                + "of its own unless one is named.")
final class RunCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Mixin
    private JobOptions jobOptions;

    @Option(names = "--from-end", description = "Skip the blocks that the topic already holds.")
    private boolean fromEnd;

    @Option(names = "--bounded", description = "Stop at the topic's present end.")
    private boolean bounded;

    @Mixin
    private ReceiverOptions receiver;

    @Mixin
    private LocalOptions local;

    @Mixin
    private KafkaOptions kafkaOptions;

    @Mixin
    private TopicOptions topics;

    @Override
    public Integer call() throws Exception {
        ReceiverSettings settings = receiver.settings();
        JobSettings job = jobOptions.settings();
        TopicLayout layout = topics.layout();
        Optional<KafkaAccess> named = kafkaOptions.named();
        KafkaAccess kafka = named.orElse(kafkaOptions.local(local.kafkaPort()));
        PrintWriter err = spec.commandLine().getErr();
        DataDir dir = DataDir.open(local.dataDir(), "run.log");
        try (Lifetime lifetime = new Lifetime(err)) {
            lifetime.own(() -> dir.lock("job"));
            if (named.isEmpty()) {
                lifetime.own(() -> EmbeddedBroker.start(dir, local.kafkaPort()));
            }
            layout.ensure(kafka);
            LocalJob running = lifetime.own(() -> LocalCluster.start(dir, job, settings))
                    .submit(kafka, Extent.of(fromEnd, bounded));
            running.awaitRunning(err);
            err.printf(
                    "Running: %s to %s at %s, parallelism %s, kernels: %s.%n",
                    kafka.nameOf(Topic.SAMPLES),
                    kafka.nameOf(Topic.PACKETS),
                    kafka.bootstrapServers(),
                    job.parallelism(),
                    Kernels.best().description());
            if (!bounded) {
                err.println("Send samples with 'otolith publish', and read packets with 'otolith tail'. Ctrl-C stops.");
            }
            running.awaitEnd(err);
            err.println("Reached the end of the samples.");
        }
        return 0;
    }
}
