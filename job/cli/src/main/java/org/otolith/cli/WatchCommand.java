package org.otolith.cli;

import java.util.concurrent.CountDownLatch;
import org.otolith.cli.local.ResourceScope;
import org.otolith.cli.option.ConsoleOptions;
import org.otolith.cli.text.SafeText;
import org.otolith.console.watch.WatchServer;
import org.otolith.engine.option.ProfileOption;
import org.otolith.pipeline.kafka.BrokerAdmin;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.option.KafkaOptions;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code otolith watch}. */
@Command(name = "watch", description = "Serves a live page of the hydrophones and their packets, from the topics.")
final class WatchCommand extends Subcommand {
    @Mixin
    private ConsoleOptions console;

    @Mixin
    private KafkaOptions kafkaOptions;

    @Mixin
    private ProfileOption profile;

    @Override
    public Integer call() throws Exception {
        KafkaAccess kafka = kafkaOptions.namedOrLocal();
        // A broker that is away is the page's news; settings that no client takes are the user's, now.
        new BrokerAdmin(kafka).close();
        try (ResourceScope resources = new ResourceScope(err())) {
            WatchServer server = resources.own(() -> console.start(kafka, profile.profile(), config.site()));
            err().println(SafeText.of("Watching " + kafka + ". Ctrl-C stops."));
            out().println(server.url());
            new CountDownLatch(1).await();
        }
        return 0;
    }
}
