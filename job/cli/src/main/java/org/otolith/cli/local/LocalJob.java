package org.otolith.cli.local;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.apache.flink.api.common.JobID;
import org.apache.flink.runtime.execution.ExecutionState;
import org.apache.flink.runtime.executiongraph.AccessExecutionGraph;
import org.apache.flink.runtime.executiongraph.ErrorInfo;
import org.apache.flink.runtime.jobmaster.JobResult;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.otolith.cli.text.CliException;
import org.otolith.cli.text.SafeText;

/** The job on a {@link LocalCluster}. It ends with its input or with the cluster. */
public final class LocalJob {
    private final MiniCluster cluster;
    private final BooleanSupplier closing;
    private final JobID id;
    private final CompletableFuture<JobResult> result;
    private final CountDownLatch done = new CountDownLatch(1);
    private long reportedFailureMillis;

    LocalJob(MiniCluster cluster, BooleanSupplier closing, JobID id) {
        this.cluster = cluster;
        this.closing = closing;
        this.id = id;
        result = cluster.requestJobResult(id).whenComplete((ended, failure) -> done.countDown());
    }

    /** Returns once the job has read all its input. */
    public void awaitEnd(PrintWriter err) throws ExecutionException, InterruptedException {
        boolean ended = false;
        while (!ended) {
            ended = awaitEnd(Duration.ofSeconds(2), err);
        }
    }

    /** Returns once every task runs, or the job has ended. */
    public void awaitRunning(PrintWriter err) throws ExecutionException, InterruptedException {
        while (!awaitEnd(Duration.ZERO, err)
                && !allRunning(cluster.getExecutionGraph(id).get())) {
            Thread.sleep(100);
        }
    }

    public long largestCheckpointBytes() throws ExecutionException, InterruptedException {
        var stats = cluster.getExecutionGraph(id).get().getCheckpointStatsSnapshot();
        return stats == null ? 0 : stats.getSummaryStats().getStateSizeStats().getMaximum();
    }

    /**
     * Waits up to a time for the job to read all its input, and says whether it has. It tells of a restart, and throws
     * if the job has failed for good.
     */
    public boolean awaitEnd(Duration patience, PrintWriter err) throws ExecutionException, InterruptedException {
        if (done.await(patience.toMillis(), TimeUnit.MILLISECONDS)) {
            // Flink also calls it a success when the cluster shuts down under a job.
            if (result.get().isSuccess() && !closing.getAsBoolean()) {
                return true;
            }
            String cause = result.get()
                    .getSerializedThrowable()
                    .map(CliException::rootMessage)
                    .orElse("it was cancelled");
            throw CliException.failed("The job failed (%s); see the log in the data folder.".formatted(cause), null);
        }
        ErrorInfo failure = cluster.getExecutionGraph(id).get().getFailureInfo();
        if (failure != null && !closing.getAsBoolean() && failure.getTimestamp() > reportedFailureMillis) {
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
}
