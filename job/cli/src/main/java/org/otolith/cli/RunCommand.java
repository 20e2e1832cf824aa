package org.otolith.cli;

import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.otolith.cli.client.TopicReader;
import org.otolith.cli.local.DataDir;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.local.LocalCluster;
import org.otolith.cli.local.LocalJob;
import org.otolith.cli.local.Monitoring;
import org.otolith.cli.local.ResourceScope;
import org.otolith.cli.local.SavedState;
import org.otolith.cli.text.CliException;
import org.otolith.modem.check.SettingException;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.pipeline.KafkaJob;
import org.otolith.pipeline.kafka.BrokerAdmin;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.pipeline.kafka.TopicLayout;
import org.otolith.pipeline.kafka.connector.OffsetRange;
import org.otolith.pipeline.option.JobSettings;
import org.otolith.pipeline.option.MonitoringOptions;
import org.otolith.pipeline.option.RunOptions;
import org.otolith.pipeline.restore.Snapshot;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code otolith run}. */
@Command(
        name = "run",
        description = "Runs the job: sample blocks from Kafka in, packets to Kafka out. It goes on from where it last "
                + "stopped, and starts a broker of its own unless one is named.")
final class RunCommand extends Subcommand {
    /** A bounded run looks at its progress this often, or less where a look is slow. */
    private static final Duration LOOK = Duration.ofMillis(500);

    @Option(names = "--fresh", description = "Delete the checkpoints and start again. Packets may then come again.")
    private boolean fresh;

    @Mixin
    private RunOptions options;

    @Override
    public Integer call() throws Exception {
        ReceiverSettings receiver = options.receiver();
        JobSettings settings = options.job();
        int parallelism = LocalCluster.slots(settings);
        TopicLayout layout = options.topics().layout();
        KafkaAccess kafka = options.kafkaAccess();
        MonitoringOptions ports = options.monitoring();
        DataDir dir = DataDir.open(options.local().dataDir(), "run.log");
        try (ResourceScope resources = new ResourceScope(err())) {
            resources.own(() -> dir.lock("job"));
            Monitoring monitoring = resources.own(() -> Monitoring.open(ports));
            if (!options.namesBroker()) {
                resources.own(() -> EmbeddedBroker.start(dir, options.local().kafkaPort()));
            }
            BrokerAdmin broker = resources.own(() -> new BrokerAdmin(kafka));
            broker.createMissingTopics(KafkaJob.topics(settings), layout);
            Map<TopicPartition, Long> end = broker.endOfSamples();
            KafkaJob job = new KafkaJob(
                            receiver, settings, kafka, options.fromEnd() ? OffsetRange.from(end) : OffsetRange.all())
                    .fittedTo(broker, err()::println);
            Optional<Snapshot> from = resumePoint(dir, job);
            LocalJob running = resources
                    .own(() -> LocalCluster.start(dir, settings, receiver, monitoring))
                    .submit(job, from, options.bounded(), err());
            resources.<AutoCloseable>own(() -> running::stop);
            running.awaitRunning();
            err().printf(
                            "Running: %s to %s at %s, parallelism %s, kernels: %s.%n",
                            kafka.nameOf(Topic.SAMPLES),
                            kafka.nameOf(Topic.PACKETS),
                            kafka.bootstrapServers(),
                            parallelism,
                            Kernels.best().description());
            monitoring.metricsUrl().ifPresent(url -> err().println("Metrics: " + url));
            monitoring.pageUrl().ifPresent(url -> err().println("Flink's page: " + url));
            if (options.bounded()) {
                stopAt(end, running, kafka);
                err().println("Reached the end of the samples.");
            } else {
                err().println("Send samples with 'otolith publish', "
                        + "and read packets with 'otolith tail'. Ctrl-C stops.");
                running.awaitEnd();
            }
        }
        return 0;
    }

    private Optional<Snapshot> resumePoint(DataDir dir, KafkaJob job) throws IOException {
        SavedState saved = new SavedState(dir);
        if (fresh) {
            saved.discard();
        }
        Optional<Snapshot> latest = saved.keepLatest();
        if (latest.isPresent()) {
            try {
                job.checkCanRestore(latest.get());
            } catch (SettingException e) {
                throw CliException.wrongInput(
                        String.valueOf(e.getMessage()).replaceFirst("afresh\\.$", "again with --fresh."), e);
            }
            err().printf("Going on from checkpoint %s.%n", latest.get().number());
        }
        return latest;
    }

    /**
     * The source itself stays unbounded. A bounded one never ends once restored (FLINK-31006), and leaves no state for
     * the next run.
     */
    private static void stopAt(Map<TopicPartition, Long> end, LocalJob running, KafkaAccess kafka) throws Exception {
        try (KafkaConsumer<byte[], byte[]> samples = kafka.reader()) {
            Duration pause = LOOK;
            while (!running.awaitEnd(pause)) {
                long startNanos = System.nanoTime();
                Optional<Snapshot> now = running.checkpoint();
                if (now.isPresent() && hasReached(end, now.get(), samples) && running.drain()) {
                    running.awaitEnd();
                }
                pause = LOOK.plusNanos(2 * (System.nanoTime() - startNanos));
            }
        }
    }

    private static boolean hasReached(
            Map<TopicPartition, Long> end, Snapshot now, KafkaConsumer<byte[], byte[]> samples) {
        try {
            return TopicReader.isEmptyBetween(samples, now.positions(), end);
        } catch (IOException | RetriableException e) {
            // A newer checkpoint has replaced this one, or the broker is away for now.
            return false;
        }
    }
}
