package org.otolith.cli.option;

import java.time.Duration;
import org.otolith.cli.local.LocalCluster;
import org.otolith.modem.check.Require;
import org.otolith.pipeline.JobSettings;
import org.otolith.pipeline.kafka.Delivery;
import picocli.CommandLine.Option;

/** How the job runs. */
public final class JobOptions {
    @Option(names = "--parallelism", paramLabel = "N", description = "Instances of each operator.")
    private int parallelism = 1;

    @Option(names = "--max-parallelism", paramLabel = "N", description = "The most that the job can be scaled to.")
    private int maxParallelism = JobSettings.DEFAULT_MAX_PARALLELISM;

    @Option(names = "--checkpoint-interval", paramLabel = "SECONDS", description = "The time between checkpoints.")
    private double checkpointIntervalS = 5;

    @Option(
            names = "--delivery",
            paramLabel = "NAME",
            defaultValue = "at-least-once",
            description = "at-least-once, or exactly-once, which holds packets until their checkpoint.")
    private Delivery delivery = Delivery.AT_LEAST_ONCE;

    public JobSettings settings() {
        Require.inRange("parallelism", parallelism, 1, LocalCluster.MAX_PARALLELISM);
        return new JobSettings(
                parallelism, maxParallelism, Duration.ofMillis(Math.round(1000 * checkpointIntervalS)), delivery);
    }
}
