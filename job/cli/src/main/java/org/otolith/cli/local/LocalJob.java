package org.otolith.cli.local;

import java.io.PrintWriter;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.apache.flink.api.common.JobID;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.runtime.execution.ExecutionState;
import org.apache.flink.runtime.executiongraph.AccessExecutionGraph;
import org.apache.flink.runtime.executiongraph.ErrorInfo;
import org.apache.flink.runtime.jobmaster.JobResult;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.otolith.cli.text.CliException;
import org.otolith.cli.text.SafeText;
import org.otolith.modem.receive.ReceiverSettings;
import org.otolith.pipeline.JobSettings;
import org.otolith.pipeline.KafkaJob;
import org.otolith.pipeline.kafka.Extent;
import org.otolith.pipeline.kafka.KafkaAccess;

/** The job, running on a Flink MiniCluster of its own. */
public final class LocalJob implements AutoCloseable {
    /** Flink's network memory grows with the square of this, all in one JVM. */
    public static final int MAX_PARALLELISM = 64;

    private static final String LOOPBACK = "127.0.0.1";

    /** A job with an end gives up after this many restarts; one without keeps trying. */
    private static final int BOUNDED_RESTARTS = 3;

    private final MiniCluster cluster;
    private final JobID id;
    private final CompletableFuture<JobResult> result;
    private long reportedFailureMillis;

    private LocalJob(MiniCluster cluster, JobID id) {
        this.cluster = cluster;
        this.id = id;
        result = cluster.requestJobResult(id);
    }

    public static LocalJob start(
            DataDir dir, JobSettings job, ReceiverSettings receiver, KafkaAccess kafka, Extent extent)
            throws Exception {
        Configuration config = configuration(dir, job, receiver.iterations().signal());
        if (extent.stop().isPresent()) {
            config.set(RestartStrategyOptions.RESTART_STRATEGY, "fixed-delay")
                    .set(RestartStrategyOptions.RESTART_STRATEGY_FIXED_DELAY_ATTEMPTS, BOUNDED_RESTARTS);
        }
        StreamExecutionEnvironment env = new StreamExecutionEnvironment(config);
        KafkaJob.define(env, receiver, kafka, extent);
        MiniCluster cluster = new MiniCluster(new MiniClusterConfiguration.Builder()
                .setConfiguration(config)
                .setNumSlotsPerTaskManager(job.parallelism())
                .build());
        try {
            cluster.start();
            return new LocalJob(
                    cluster,
                    cluster.submitJob(env.getStreamGraph().getJobGraph()).get().getJobID());
        } catch (Exception e) {
            cluster.close();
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

    /** Returns once every task runs, or the job has ended. */
    public void awaitRunning(PrintWriter err) throws ExecutionException, InterruptedException {
        while (!hasEnded(err) && !allRunning(cluster.getExecutionGraph(id).get())) {
            Thread.sleep(100);
        }
    }

    /** Whether the job has read all its input. It tells of a restart, and throws if the job has failed for good. */
    public boolean hasEnded(PrintWriter err) throws ExecutionException, InterruptedException {
        if (result.isDone()) {
            if (result.get().isSuccess()) {
                return true;
            }
            String cause = result.get()
                    .getSerializedThrowable()
                    .map(CliException::rootMessage)
                    .orElse("it was cancelled");
            throw CliException.failed("The job failed (%s); see the log in the data folder.".formatted(cause), null);
        }
        ErrorInfo failure = cluster.getExecutionGraph(id).get().getFailureInfo();
        if (failure != null && failure.getTimestamp() > reportedFailureMillis) {
            reportedFailureMillis = failure.getTimestamp();
            err.println("otolith: the job restarts after a failure: "
                    + SafeText.of(CliException.rootMessage(failure.getException())));
        }
        return false;
    }

    private static boolean allRunning(AccessExecutionGraph graph) {
        return !graph.getAllVertices().isEmpty()
                && graph.getAllVertices().values().stream()
                        .flatMap(vertex -> Arrays.stream(vertex.getTaskVertices()))
                        .map(task -> task.getExecutionState())
                        .allMatch(state -> state == ExecutionState.RUNNING || state == ExecutionState.FINISHED);
    }

    @Override
    public void close() {
        cluster.closeAsync().join();
    }
}
