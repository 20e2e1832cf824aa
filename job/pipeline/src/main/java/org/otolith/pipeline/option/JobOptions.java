package org.otolith.pipeline.option;

import java.time.Duration;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.setting.ArraySet;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.pipeline.kafka.Delivery;
import org.otolith.pipeline.kafka.OutputEncoding;
import picocli.CommandLine.Option;

/** The options that give the {@link JobSettings}: parallelism, checkpoints, delivery and timeouts. */
public final class JobOptions {
    static final String LINKS = "--links";

    @Option(
            names = "--parallelism",
            paramLabel = "N",
            description = "Instances of each operator. By default 1, or a cluster's own setting.")
    private @Nullable Integer parallelism;

    @Option(names = "--max-parallelism", paramLabel = "N", description = "The most that the job can be scaled to.")
    private int maxParallelism = JobSettings.DEFAULT_MAX_PARALLELISM;

    @Option(
            names = "--checkpoint-interval",
            paramLabel = "TIME",
            defaultValue = "2s",
            description = "The time between checkpoints.")
    private Duration checkpointInterval = JobSettings.DEFAULT_CHECKPOINT_INTERVAL;

    @Option(
            names = "--delivery",
            paramLabel = "NAME",
            defaultValue = "exactly-once",
            description = "exactly-once, or at-least-once, which does not hold packets for a checkpoint.")
    private Delivery delivery = Delivery.EXACTLY_ONCE;

    @Option(
            names = "--output-encoding",
            paramLabel = "NAME",
            defaultValue = "avro",
            description = "For the output topics: avro or json.")
    private OutputEncoding outputEncoding = OutputEncoding.AVRO;

    @Option(
            names = "--reorder-window",
            paramLabel = "TIME",
            defaultValue = "2s",
            description = "How far out of order blocks may come.")
    private Duration reorderWindow = StreamSettings.DEFAULT.reorderWindow();

    @Option(
            names = "--idle-flush",
            paramLabel = "TIME",
            defaultValue = "2s",
            description = "When blocks stop for this long, what has come is decoded.")
    private Duration idleFlush = StreamSettings.DEFAULT.idleFlush();

    @Option(
            names = "--forget-after",
            paramLabel = "TIME",
            defaultValue = "1d",
            description = "How long a silent hydrophone and an ended run are remembered.")
    private Duration forgetAfter = StreamSettings.DEFAULT.forgetAfter();

    @Option(
            names = LINKS,
            fallbackValue = "true",
            description = "Writes each sender's losses at each hydrophone, with their cause, to the links topic.")
    private boolean links;

    @Option(
            names = "--node-metrics",
            fallbackValue = "true",
            description =
                    "Adds metrics for each node: its latest values, when it was last heard, and its share delivered.")
    private boolean nodeMetrics;

    public JobSettings settings(ArraySet arrays) {
        return settings(arrays, maxParallelism, idleFlush);
    }

    /** Refuses only a value that is wrong by itself. An option that limits another is replaced by its widest value. */
    void checkEach() {
        boolean forgetsSoon = forgetAfter.compareTo(StreamSettings.DEFAULT.idleFlush()) < 0;
        settings(
                ArraySet.NONE,
                parallelism == null ? maxParallelism : JobSettings.HIGHEST_MAX_PARALLELISM,
                forgetsSoon ? StreamSettings.SHORTEST_IDLE_FLUSH : idleFlush);
    }

    private JobSettings settings(ArraySet arrays, int maxInstances, Duration flushAfter) {
        OptionalInt instances = parallelism == null ? OptionalInt.empty() : OptionalInt.of(parallelism);
        StreamSettings stream = new StreamSettings(
                reorderWindow, flushAfter, forgetAfter, arrays, NodeSet.NONE, links, nodeMetrics, null);
        return new JobSettings(instances, maxInstances, checkpointInterval, delivery, outputEncoding, stream);
    }
}
