package org.otolith.pipeline;

import java.time.Duration;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.configuration.PipelineOptions;
import org.otolith.modem.check.Require;
import org.otolith.pipeline.kafka.Delivery;

/**
 * How the job runs, apart from what it receives.
 *
 * @param parallelism instances of each operator
 * @param maxParallelism the most that the job can ever be scaled to; a checkpoint freezes it
 * @param checkpointInterval the time between checkpoints
 * @param delivery the output topics' guarantee
 */
public record JobSettings(int parallelism, int maxParallelism, Duration checkpointInterval, Delivery delivery) {
    /** It has many divisors, so hydrophones spread evenly at most parallelisms. */
    public static final int DEFAULT_MAX_PARALLELISM = 720;

    /** Each of the graph's hops waits this long to fill a buffer; Flink's 100 ms would add a third of a second. */
    private static final Duration BUFFER_TIMEOUT = Duration.ofMillis(10);

    public JobSettings {
        Require.inRange("max-parallelism", maxParallelism, 1, 32_768);
        Require.inRange("parallelism", parallelism, 1, maxParallelism);
        Require.inRange("checkpoint-interval", checkpointInterval.toMillis() / 1000.0, 0.1, 600);
    }

    public Configuration toFlink() {
        return new Configuration()
                .set(CoreOptions.DEFAULT_PARALLELISM, parallelism)
                .set(PipelineOptions.NAME, "otolith")
                .set(PipelineOptions.MAX_PARALLELISM, maxParallelism)
                .set(PipelineOptions.GENERIC_TYPES, false)
                .set(PipelineOptions.AUTO_GENERATE_UIDS, false)
                .set(ExecutionOptions.BUFFER_TIMEOUT, BUFFER_TIMEOUT)
                .set(CheckpointingOptions.CHECKPOINTING_INTERVAL, checkpointInterval);
    }
}
