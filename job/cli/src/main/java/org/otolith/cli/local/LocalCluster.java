package org.otolith.cli.local;

import java.io.PrintWriter;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.configuration.WebOptions;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobgraph.SavepointRestoreSettings;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.otolith.cli.text.CliException;
import org.otolith.modem.check.Require;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.pipeline.KafkaJob;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.connector.OffsetRange;
import org.otolith.pipeline.option.JobSettings;
import org.otolith.pipeline.restore.Snapshot;
import org.otolith.pipeline.text.Causes;

/** A Flink MiniCluster with room for one job at a time. */
public final class LocalCluster implements AutoCloseable {
    /** Flink's network memory grows with the square of this, all in one JVM. */
    public static final int MAX_PARALLELISM = 64;

    /** A job with an end gives up after this many restarts; one without keeps trying. */
    private static final int BOUNDED_RESTARTS = 5;

    /** The earlier ones are for a newest that turns out damaged. */
    private static final int RETAINED_CHECKPOINTS = 3;

    private final Configuration config;
    private final JobSettings job;
    private final ReceiverSettings receiver;
    private final MiniCluster cluster;
    private volatile boolean closing;

    private LocalCluster(DataDir dir, JobSettings job, ReceiverSettings receiver, Monitoring monitoring) {
        this.job = job;
        this.receiver = receiver;
        config = configuration(dir, job, receiver.iterations().signal());
        cluster = new MonitoredMiniCluster(config, slots(job), monitoring);
    }

    public static int slots(JobSettings job) {
        Require.inRange("parallelism", job.parallelism().orElse(1), 1, MAX_PARALLELISM);
        return job.parallelism().orElse(1);
    }

    public static LocalCluster start(DataDir dir, JobSettings job, ReceiverSettings receiver) {
        return start(dir, job, receiver, Monitoring.NONE);
    }

    public static LocalCluster start(DataDir dir, JobSettings job, ReceiverSettings receiver, Monitoring monitoring) {
        LocalCluster local = new LocalCluster(dir, job, receiver, monitoring);
        try {
            local.cluster.start();
            return local;
        } catch (Exception e) {
            local.close();
            throw CliException.failed(
                    "Flink did not start (%s); see the log in the data folder.".formatted(Causes.rootMessage(e)), e);
        }
    }

    /** Starts a job that has no checkpoint. */
    public LocalJob submit(KafkaAccess kafka, OffsetRange extent, PrintWriter err) throws InterruptedException {
        return submit(
                new KafkaJob(receiver, job, kafka, extent),
                Optional.empty(),
                extent.stop().isPresent(),
                err);
    }

    /**
     * Starts a job.
     *
     * @param givesUp whether repeated failures end it
     * @param err is told of restarts
     */
    public LocalJob submit(KafkaJob definition, Optional<Snapshot> from, boolean givesUp, PrintWriter err)
            throws InterruptedException {
        Configuration own = new Configuration(config);
        if (givesUp) {
            own.set(RestartStrategyOptions.RESTART_STRATEGY_EXPONENTIAL_DELAY_ATTEMPTS, BOUNDED_RESTARTS);
        }
        StreamExecutionEnvironment env = new StreamExecutionEnvironment(own);
        definition.define(env);
        JobGraph graph = env.getStreamGraph().getJobGraph();
        // Only arrays and nodes that are no longer configured leave state behind; FixedSettings refuses the rest.
        from.ifPresent(snapshot ->
                graph.setSavepointRestoreSettings(SavepointRestoreSettings.forPath(snapshot.location(), true)));
        try {
            return new LocalJob(
                    cluster, () -> closing, cluster.submitJob(graph).get().getJobID(), err);
        } catch (ExecutionException e) {
            throw CliException.failed(
                    "The job did not start (%s); see the log in the data folder.".formatted(Causes.rootMessage(e)), e);
        }
    }

    private static Configuration configuration(DataDir dir, JobSettings job, int passes) {
        int slots = slots(job);
        // Four all-to-all edges a pass and six more, with three 32 kB buffers for each pair of instances.
        long networkBytes = (64L << 20) + (4L * passes + 6) * slots * slots * (3 << 15);
        String scratch = dir.emptyScratch().toString();
        return job.toFlink()
                .set(
                        CheckpointingOptions.CHECKPOINTS_DIRECTORY,
                        dir.checkpoints().toUri().toString())
                .set(
                        CheckpointingOptions.SAVEPOINT_DIRECTORY,
                        dir.checkpoints().toUri().toString())
                .set(CheckpointingOptions.MAX_RETAINED_CHECKPOINTS, RETAINED_CHECKPOINTS)
                .set(CoreOptions.TMP_DIRS, scratch)
                .set(WebOptions.TMP_DIR, scratch)
                .set(RestartStrategyOptions.RESTART_STRATEGY, "exponential-delay")
                .set(TaskManagerOptions.NETWORK_MEMORY_MIN, new MemorySize(networkBytes))
                .set(TaskManagerOptions.NETWORK_MEMORY_MAX, new MemorySize(networkBytes))
                .set(JobManagerOptions.BIND_HOST, EmbeddedBroker.LOOPBACK)
                .set(TaskManagerOptions.BIND_HOST, EmbeddedBroker.LOOPBACK)
                .set(TaskManagerOptions.HOST, EmbeddedBroker.LOOPBACK);
    }

    @Override
    public void close() {
        closing = true;
        cluster.closeAsync().join();
    }
}
