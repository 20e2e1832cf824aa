package org.otolith.cli.local;

import java.util.concurrent.ExecutionException;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.otolith.cli.text.CliException;
import org.otolith.modem.receive.ReceiverSettings;
import org.otolith.pipeline.JobSettings;
import org.otolith.pipeline.KafkaJob;
import org.otolith.pipeline.kafka.Extent;
import org.otolith.pipeline.kafka.KafkaAccess;

/** A Flink MiniCluster with room for one job at a time. */
public final class LocalCluster implements AutoCloseable {
    /** Flink's network memory grows with the square of this, all in one JVM. */
    public static final int MAX_PARALLELISM = 64;

    private static final String LOOPBACK = "127.0.0.1";

    /** A job with an end gives up after this many restarts; one without keeps trying. */
    private static final int BOUNDED_RESTARTS = 3;

    private final Configuration config;
    private final JobSettings job;
    private final ReceiverSettings receiver;
    private final MiniCluster cluster;
    private volatile boolean closing;

    private LocalCluster(DataDir dir, JobSettings job, ReceiverSettings receiver) {
        this.job = job;
        this.receiver = receiver;
        config = configuration(dir, job, receiver.iterations().signal());
        cluster = new MiniCluster(new MiniClusterConfiguration.Builder()
                .setConfiguration(config)
                .setNumSlotsPerTaskManager(job.parallelism())
                .build());
    }

    public static LocalCluster start(DataDir dir, JobSettings job, ReceiverSettings receiver) {
        LocalCluster local = new LocalCluster(dir, job, receiver);
        try {
            local.cluster.start();
            return local;
        } catch (Exception e) {
            local.close();
            throw CliException.failed(
                    "Flink did not start (%s); see the log in the data folder.".formatted(CliException.rootMessage(e)),
                    e);
        }
    }

    public LocalJob submit(KafkaAccess kafka, Extent extent) throws InterruptedException {
        Configuration own = new Configuration(config);
        if (extent.stop().isPresent()) {
            own.set(RestartStrategyOptions.RESTART_STRATEGY, "fixed-delay")
                    .set(RestartStrategyOptions.RESTART_STRATEGY_FIXED_DELAY_ATTEMPTS, BOUNDED_RESTARTS);
        }
        StreamExecutionEnvironment env = new StreamExecutionEnvironment(own);
        KafkaJob.define(env, receiver, kafka, extent, job.delivery());
        try {
            return new LocalJob(
                    cluster,
                    () -> closing,
                    cluster.submitJob(env.getStreamGraph().getJobGraph()).get().getJobID());
        } catch (ExecutionException e) {
            throw CliException.failed(
                    "The job did not start (%s); see the log in the data folder."
                            .formatted(CliException.rootMessage(e)),
                    e);
        }
    }

    private static Configuration configuration(DataDir dir, JobSettings job, int passes) {
        // Three all-to-all edges a pass and one before them, with three 32 kB buffers for each pair of instances.
        long networkBytes = (64L << 20) + (3L * passes + 1) * job.parallelism() * job.parallelism() * (3 << 15);
        return job.toFlink()
                .set(
                        CheckpointingOptions.CHECKPOINTS_DIRECTORY,
                        dir.resolve("checkpoints").toUri().toString())
                .set(TaskManagerOptions.NETWORK_MEMORY_MIN, new MemorySize(networkBytes))
                .set(TaskManagerOptions.NETWORK_MEMORY_MAX, new MemorySize(networkBytes))
                .set(RestOptions.BIND_ADDRESS, LOOPBACK)
                .set(RestOptions.ADDRESS, LOOPBACK)
                .set(RestOptions.BIND_PORT, "0")
                .set(JobManagerOptions.BIND_HOST, LOOPBACK)
                .set(TaskManagerOptions.BIND_HOST, LOOPBACK)
                .set(TaskManagerOptions.HOST, LOOPBACK);
    }

    @Override
    public void close() {
        closing = true;
        cluster.closeAsync().join();
    }
}
