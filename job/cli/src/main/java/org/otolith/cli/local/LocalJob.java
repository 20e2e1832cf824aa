package org.otolith.cli.local;

import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.apache.flink.api.common.JobID;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.execution.ExecutionState;
import org.apache.flink.runtime.executiongraph.AccessExecutionGraph;
import org.apache.flink.runtime.executiongraph.ErrorInfo;
import org.apache.flink.runtime.jobmaster.JobResult;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.otolith.cli.client.TopicReader;
import org.otolith.cli.text.CliException;
import org.otolith.cli.text.SafeText;
import org.otolith.engine.record.RawRecord;
import org.otolith.pipeline.restore.Snapshot;
import org.otolith.pipeline.text.Causes;

/** A job that runs on a {@link LocalCluster}. It ends when its input ends or the cluster stops. */
public final class LocalJob {
    private static final int STOP_PATIENCE_S = 20;

    private final MiniCluster cluster;
    private final BooleanSupplier closing;
    private final JobID id;
    private final CompletableFuture<JobResult> result;
    private final CountDownLatch done = new CountDownLatch(1);
    private final PrintWriter err;
    private long reportedFailureMillis;
    private volatile boolean stopping;

    LocalJob(MiniCluster cluster, BooleanSupplier closing, JobID id, PrintWriter err) {
        this.err = err;
        this.cluster = cluster;
        this.closing = closing;
        this.id = id;
        result = cluster.requestJobResult(id).whenComplete((ended, failure) -> done.countDown());
    }

    /** Returns once the job has read all its input. */
    public void awaitEnd() throws ExecutionException, InterruptedException {
        boolean ended = false;
        while (!ended) {
            ended = awaitEnd(Duration.ofSeconds(2));
        }
    }

    /** Passes on a topic's records until the job has ended and all of them have been read. */
    public void readToEnd(TopicReader reader, Consumer<RawRecord> use) throws ExecutionException, InterruptedException {
        while (!awaitEnd(Duration.ZERO)) {
            reader.poll(use);
        }
        reader.drain(use);
    }

    /** Returns once every task runs, or the job has ended. */
    public void awaitRunning() throws ExecutionException, InterruptedException {
        while (!awaitEnd(Duration.ZERO)
                && !allRunning(cluster.getExecutionGraph(id).get())) {
            Thread.sleep(100);
        }
    }

    /** Takes a checkpoint now. Empty if the job cannot, as while it restarts. */
    public Optional<Snapshot> checkpoint() throws InterruptedException {
        try {
            return Optional.of(Snapshot.read(cluster.triggerCheckpoint(id).get()));
        } catch (ExecutionException | IOException e) {
            return Optional.empty();
        }
    }

    /** Flushes every hydrophone as at the end of input, and stops with a savepoint. False if the job runs on. */
    public boolean drain() throws InterruptedException {
        try {
            cluster.stopWithSavepoint(id, null, true, SavepointFormatType.CANONICAL)
                    .get();
            return true;
        } catch (ExecutionException e) {
            return false;
        }
    }

    /** Stops with a savepoint, which commits all that has been decoded. */
    public void stop() throws InterruptedException {
        if (result.isDone()) {
            return;
        }
        stopping = true;
        try {
            cluster.stopWithSavepoint(id, null, false, SavepointFormatType.CANONICAL)
                    .get(STOP_PATIENCE_S, TimeUnit.SECONDS);
            err.println("Saved the job's state; the next run goes on from here.");
        } catch (ExecutionException | TimeoutException e) {
            err.println("The job took no savepoint; the next run goes on from its last checkpoint, and loses nothing.");
        }
    }

    public long latestCheckpointBytes() throws ExecutionException, InterruptedException {
        var stats = cluster.getExecutionGraph(id).get().getCheckpointStatsSnapshot();
        var latest = stats == null ? null : stats.getHistory().getLatestCompletedCheckpoint();
        return latest == null ? 0 : latest.getStateSize();
    }

    public long largestCheckpointBytes() throws ExecutionException, InterruptedException {
        var stats = cluster.getExecutionGraph(id).get().getCheckpointStatsSnapshot();
        return stats == null ? 0 : stats.getSummaryStats().getStateSizeStats().getMaximum();
    }

    /**
     * Waits up to a time for the job to read all its input, and says whether it has. It tells of a restart, and throws
     * if the job has failed for good.
     */
    public boolean awaitEnd(Duration patience) throws ExecutionException, InterruptedException {
        if (done.await(patience.toMillis(), TimeUnit.MILLISECONDS)) {
            // Flink also calls it a success when the cluster shuts down under a job.
            if (result.get().isSuccess() && !closing.getAsBoolean() && !stopping) {
                return true;
            }
            String cause = result.get()
                    .getSerializedThrowable()
                    .map(Causes::rootMessage)
                    .orElse("it was cancelled");
            throw CliException.failed("The job failed (%s); see the log in the data folder.".formatted(cause), null);
        }
        ErrorInfo failure = cluster.getExecutionGraph(id).get().getFailureInfo();
        if (failure != null && !closing.getAsBoolean() && failure.getTimestamp() > reportedFailureMillis) {
            reportedFailureMillis = failure.getTimestamp();
            err.println("otolith: the job restarts after a failure: "
                    + SafeText.of(Causes.rootMessage(failure.getException())));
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
