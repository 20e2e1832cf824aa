package org.otolith.pipeline.option;

import org.otolith.pipeline.kafka.Retention;
import org.otolith.pipeline.kafka.TopicLayout;
import picocli.CommandLine.Option;

/** The options for the topics that a command creates if they are missing. */
public final class TopicOptions {
    @Option(names = "--partitions", paramLabel = "N", description = "Partitions of a topic that has to be created.")
    private int partitions = 12;

    @Option(
            names = "--retention-hours",
            paramLabel = "H",
            description = "How long a new samples topic keeps its records. A hydrophone writes 33 GB a day.")
    private int retentionHours = 24;

    @Option(
            names = "--output-retention",
            paramLabel = "TIME",
            defaultValue = "forever",
            description = "How long a new topic of packets, transmissions or readings keeps them: a time, or forever.")
    private Retention outputRetention = Retention.FOREVER;

    public TopicLayout layout() {
        return new TopicLayout(partitions, retentionHours, outputRetention);
    }
}
