package org.otolith.pipeline.option;

import java.time.Duration;
import java.util.OptionalInt;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.configuration.ExternalizedCheckpointRetention;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.core.execution.CheckpointingMode;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.setting.ArraySet;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.engine.site.Site;
import org.otolith.modem.check.Require;
import org.otolith.pipeline.kafka.Delivery;
import org.otolith.pipeline.kafka.OutputEncoding;

/**
 * The job's settings other than the receiver's.
 *
 * @param parallelism instances of each operator; if empty, the cluster decides
 * @param maxParallelism the highest possible parallelism; it cannot change when a checkpoint is restored
 */
public record JobSettings(
        OptionalInt parallelism,
        int maxParallelism,
        Duration checkpointInterval,
        Delivery delivery,
        OutputEncoding outputEncoding,
        StreamSettings stream) {
    /** It has many divisors, so hydrophones spread evenly at most parallelisms. */
    public static final int DEFAULT_MAX_PARALLELISM = 720;

    static final int HIGHEST_MAX_PARALLELISM = 32_768;

    /** With the idle flush, it has a stream's last packet out within 5 s. */
    static final Duration DEFAULT_CHECKPOINT_INTERVAL = Duration.ofSeconds(2);

    /** Each of the graph's hops waits this long to fill a buffer; Flink's 100 ms would add a third of a second. */
    private static final Duration BUFFER_TIMEOUT = Duration.ofMillis(10);

    /** Where packets wait for a checkpoint anyway, fewer wake-ups are worth a longer one. */
    private static final Duration EXACTLY_ONCE_BUFFER_TIMEOUT = Duration.ofMillis(40);

    public JobSettings {
        Require.inRange("max-parallelism", maxParallelism, 1, HIGHEST_MAX_PARALLELISM);
        Require.inRange("parallelism", parallelism.orElse(1), 1, maxParallelism);
        Require.inRange("checkpoint-interval", checkpointInterval.toMillis() / 1000.0, 0.1, 600);
    }

    /** The defaults in all else. */
    public static JobSettings of(int parallelism, Delivery delivery) {
        return new JobSettings(
                OptionalInt.of(parallelism),
                DEFAULT_MAX_PARALLELISM,
                DEFAULT_CHECKPOINT_INTERVAL,
                delivery,
                OutputEncoding.AVRO,
                StreamSettings.DEFAULT);
    }

    public JobSettings withArrays(ArraySet arrays) {
        return new JobSettings(
                parallelism, maxParallelism, checkpointInterval, delivery, outputEncoding, stream.withArrays(arrays));
    }

    public JobSettings withNodes(NodeSet nodes) {
        return new JobSettings(
                parallelism, maxParallelism, checkpointInterval, delivery, outputEncoding, stream.withNodes(nodes));
    }

    public JobSettings withLinks() {
        return new JobSettings(
                parallelism, maxParallelism, checkpointInterval, delivery, outputEncoding, stream.withLinks());
    }

    public Configuration toFlink() {
        Configuration config = new Configuration()
                .set(PipelineOptions.NAME, "otolith")
                .set(PipelineOptions.MAX_PARALLELISM, maxParallelism)
                .set(PipelineOptions.GENERIC_TYPES, false)
                .set(PipelineOptions.AUTO_GENERATE_UIDS, false)
                .set(ExecutionOptions.RUNTIME_MODE, RuntimeExecutionMode.STREAMING)
                .set(
                        ExecutionOptions.BUFFER_TIMEOUT,
                        delivery == Delivery.EXACTLY_ONCE ? EXACTLY_ONCE_BUFFER_TIMEOUT : BUFFER_TIMEOUT)
                .set(CheckpointingOptions.CHECKPOINTING_INTERVAL, checkpointInterval)
                .set(CheckpointingOptions.CHECKPOINTING_CONSISTENCY_MODE, CheckpointingMode.EXACTLY_ONCE)
                .set(
                        CheckpointingOptions.EXTERNALIZED_CHECKPOINT_RETENTION,
                        ExternalizedCheckpointRetention.RETAIN_ON_CANCELLATION);
        parallelism.ifPresent(count -> config.set(CoreOptions.DEFAULT_PARALLELISM, count));
        return config;
    }

    public JobSettings withSite(Site site) {
        return new JobSettings(
                parallelism, maxParallelism, checkpointInterval, delivery, outputEncoding, stream.withSite(site));
    }
}
