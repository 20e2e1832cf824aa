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
import org.apache.flink.runtime.state.BackendBuildingException;
import org.apache.flink.util.SerializedThrowable;
import org.otolith.cli.client.TopicReader;
import org.otolith.cli.text.CliException;
import org.otolith.cli.text.SafeText;
import org.otolith.engine.record.RawRecord;
import org.otolith.pipeline.kafka.BrokerException;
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
     * if the job has failed for good: a {@link RestoreException} if another checkpoint may help.
     */
    public boolean awaitEnd(Duration patience) throws ExecutionException, InterruptedException {
        if (done.await(patience.toMillis(), TimeUnit.MILLISECONDS)) {
            // Flink also calls it a success when the cluster shuts down under a job.
            if (result.get().isSuccess() && !closing.getAsBoolean() && !stopping) {
                return true;
            }
            Optional<Throwable> failure = result.get().getSerializedThrowable().map(LocalJob::original);
            if (failure.isPresent()) {
                refuseIfHopeless(
                        failure.get(), cluster.getArchivedExecutionGraph(id).get());
            }
            throw CliException.failed(
                    "The job failed (%s); see the log in the data folder."
                            .formatted(failure.map(Causes::rootMessage).orElse("it was cancelled")),
                    null);
        }
        AccessExecutionGraph graph = cluster.getExecutionGraph(id).get();
        ErrorInfo failure = graph.getFailureInfo();
        if (failure != null && !closing.getAsBoolean() && failure.getTimestamp() > reportedFailureMillis) {
            reportedFailureMillis = failure.getTimestamp();
            Throwable cause = original(failure.getException());
            refuseIfHopeless(cause, graph);
            err.println("otolith: the job restarts after a failure: " + SafeText.of(Causes.rootMessage(cause)));
        }
        return false;
    }

    private static Throwable original(Throwable failure) {
        return SerializedThrowable.get(failure, LocalJob.class.getClassLoader());
    }

    /** Ends the job and throws, if no restart can cure this failure. */
    private void refuseIfHopeless(Throwable failure, AccessExecutionGraph graph) throws InterruptedException {
        Optional<BrokerException> remade =
                find(failure, BrokerException.class).filter(refusal -> refusal.kind() == BrokerException.Kind.REMADE);
        if (remade.isPresent()) {
            throw remade.get();
        }
        // Before the next test, since a restore that lacks memory says nothing of the checkpoint.
        if (find(failure, OutOfMemoryError.class).filter(Headroom::isOfHeap).isPresent()) {
            cancel();
            throw CliException.failed(Headroom.heapAdvice("is full"), null);
        }
        var stats = graph.getCheckpointStatsSnapshot();
        var restored = stats == null ? null : stats.getLatestRestoredCheckpoint();
        if (restored != null && find(failure, BackendBuildingException.class).isPresent()) {
            cancel();
            throw new RestoreException(restored.getCheckpointId(), Causes.rootMessage(failure));
        }
    }

    private static <T extends Throwable> Optional<T> find(Throwable failure, Class<T> type) {
        if (type.isInstance(failure)) {
            return Optional.of(type.cast(failure));
        }
        return Optional.ofNullable(failure.getCause()).flatMap(cause -> find(original(cause), type));
    }

    /** Leaves the checkpoints on the disk. */
    @SuppressWarnings("FutureReturnValueIgnored") // The request fails only for a job that has ended already.
    private void cancel() throws InterruptedException {
        cluster.cancelJob(id);
        done.await(STOP_PATIENCE_S, TimeUnit.SECONDS);
    }

    private static boolean allRunning(AccessExecutionGraph graph) {
        return !graph.getAllVertices().isEmpty()
                && graph.getAllVertices().values().stream()
                        .flatMap(vertex -> Arrays.stream(vertex.getTaskVertices()))
                        .map(task -> task.getExecutionState())
                        .allMatch(state -> state == ExecutionState.RUNNING || state == ExecutionState.FINISHED);
    }
}
