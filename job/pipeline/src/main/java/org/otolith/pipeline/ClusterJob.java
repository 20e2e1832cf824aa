package org.otolith.pipeline;

import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.common.TopicPartition;
import org.otolith.modem.check.Require;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.pipeline.kafka.BrokerAdmin;
import org.otolith.pipeline.kafka.BrokerWait;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.TopicLayout;
import org.otolith.pipeline.kafka.connector.OffsetRange;
import org.otolith.pipeline.option.JobSettings;
import org.otolith.pipeline.option.Parsing;
import org.otolith.pipeline.option.RunOptions;
import org.otolith.pipeline.restore.Snapshot;
import org.otolith.pipeline.text.Causes;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** The cluster jar's entry point, for {@code flink run}. */
@Command(
        name = "flink run otolith-job.jar",
        description = "Runs the job on a Flink cluster, with the options of otolith run.",
        mixinStandardHelpOptions = true,
        showDefaultValues = true,
        sortOptions = false)
public final class ClusterJob {
    @Mixin
    private RunOptions options;

    private ClusterJob() {}

    /** Flink's client prints what is thrown here, and a job manager would not survive an exit. */
    public static void main(String[] args) throws Exception {
        ClusterJob job = new ClusterJob();
        if (!CommandLine.printHelpIfRequested(Parsing.parser(job).parseArgs(args))) {
            job.submit();
        }
    }

    private void submit() throws Exception {
        ReceiverSettings receiver = options.receiver();
        JobSettings settings = options.job();
        KafkaAccess kafka = options.kafkaAccess();
        Configuration config = settings.toFlink();
        options.local()
                .namedDataDir()
                .ifPresent(dir -> config.set(
                        CheckpointingOptions.CHECKPOINTS_DIRECTORY,
                        dir.resolve("checkpoints").toUri().toString()));
        StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment(config);
        Optional<String> savepoint = env.getConfiguration().getOptional(StateRecoveryOptions.SAVEPOINT_PATH);
        Require.that(
                savepoint.isEmpty() || !options.bounded(),
                "A bounded job that starts from a savepoint never ends on a cluster; leave out --bounded.");
        if (env.getConfiguration()
                .getOptional(CheckpointingOptions.CHECKPOINTS_DIRECTORY)
                .isEmpty()) {
            System.err.println("otolith: checkpoints stay in the job manager's memory, which holds some 50 "
                    + "hydrophones; set execution.checkpointing.dir.");
        }
        TopicLayout layout = options.topics().layout();
        KafkaJob whole = new KafkaJob(receiver, settings, kafka, OffsetRange.all());
        // In application mode this runs again at each failover, and to give up would end the job for good.
        KafkaJob job = BrokerWait.forEver(kafka, System.err::println, broker -> fit(whole, layout, broker));
        savepoint.ifPresent(location -> checkEarly(job, location));
        job.define(env);
        env.execute();
    }

    private KafkaJob fit(KafkaJob job, TopicLayout layout, BrokerAdmin broker) throws InterruptedException {
        broker.createMissingTopics(KafkaJob.topics(job.settings()), layout);
        Map<TopicPartition, Long> end = broker.endOfSamples();
        OffsetRange extent = options.fromEnd() ? OffsetRange.from(end) : OffsetRange.all();
        return new KafkaJob(job.receiver(), job.settings(), job.kafka(), options.bounded() ? extent.until(end) : extent)
                .fittedTo(broker, System.err::println);
    }

    /** The job checks too, but Flink would refuse some changes first, and not by their names. */
    private static void checkEarly(KafkaJob job, String savepoint) {
        try {
            job.checkCanRestore(Snapshot.read(savepoint));
        } catch (IOException e) {
            System.err.println("otolith: the savepoint cannot be read from here, so the cluster will check it: "
                    + Causes.rootMessage(e));
        }
    }
}
