package org.otolith.pipeline.option;

import java.util.OptionalInt;
import org.otolith.engine.option.ProfileOption;
import org.otolith.engine.option.ReceiverOptions;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.pipeline.kafka.KafkaAccess;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Every option of {@code run} and of the cluster jar, and so every key of a config file. */
public final class RunOptions {
    @Mixin
    private JobOptions job;

    @Option(
            names = "--from-end",
            fallbackValue = "true",
            description = "With no checkpoint, skip the blocks that the topic already holds.")
    private boolean fromEnd;

    @Option(names = "--bounded", fallbackValue = "true", description = "Stop at the topic's present end.")
    private boolean bounded;

    @Mixin
    private ReceiverOptions receiver;

    @Mixin
    private ProfileOption profile;

    @Mixin
    private LocalOptions local;

    @Mixin
    private MonitoringOptions monitoring;

    @Mixin
    private KafkaOptions kafka;

    @Mixin
    private TopicOptions topics;

    @Mixin
    ConfigOption config = new ConfigOption();

    public JobSettings job() {
        JobSettings settings = job.settings(config.arrays()).withNodes(config.nodes(profile.profile()));
        return config.site().map(settings::withSite).orElse(settings);
    }

    public boolean fromEnd() {
        return fromEnd;
    }

    public boolean bounded() {
        return bounded;
    }

    public ReceiverSettings receiver() {
        return receiver.settings().withProfile(profile.profile());
    }

    public LocalOptions local() {
        return local;
    }

    /** Refuses a port that two servers would share. */
    public MonitoringOptions monitoring() {
        monitoring.checkApartFrom(namesBroker() ? OptionalInt.empty() : OptionalInt.of(local.kafkaPort()));
        return monitoring;
    }

    public TopicOptions topics() {
        return topics;
    }

    public boolean namesBroker() {
        return kafka.named().isPresent();
    }

    public KafkaAccess kafkaAccess() {
        return kafka.named().orElseGet(() -> kafka.local(local.kafkaPort()));
    }

    /** Refuses what is wrong whatever the other options are. */
    void checkEach() {
        receiver();
        job.checkEach();
        topics.layout();
        monitoring.checkApartFrom(OptionalInt.empty());
        kafkaAccess();
    }
}
