package org.otolith.cli;

import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.otolith.cli.demo.DemoLake;
import org.otolith.cli.demo.DemoNetwork;
import org.otolith.cli.demo.DemoPlayer;
import org.otolith.cli.local.DataDir;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.local.Headroom;
import org.otolith.cli.local.LocalCluster;
import org.otolith.cli.local.ResourceScope;
import org.otolith.cli.option.ConsoleOptions;
import org.otolith.cli.text.SafeText;
import org.otolith.console.watch.WatchServer;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.option.ProfileOption;
import org.otolith.engine.option.ReceiverOptions;
import org.otolith.engine.site.Site;
import org.otolith.modem.check.Require;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.pipeline.KafkaJob;
import org.otolith.pipeline.kafka.BrokerAdmin;
import org.otolith.pipeline.kafka.Delivery;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.TopicLayout;
import org.otolith.pipeline.option.JobSettings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code otolith demo}. */
@Command(
        name = "demo",
        description =
                "Runs the job on a simulated lake of sensors, with Kafka and Flink in this process, and scores it.")
final class DemoCommand extends Subcommand {

    private static final String NEXT_STEPS = """

            Try next:
              $ demo --watch                           keep the lake running, and see it in a browser
              $ transmit "hello, lake" -o hello.wav    make a packet
              $ decode hello.wav --report hello.html   decode a recording with no cluster, and draw it
              $ run                                    keep the job running; then, in other terminals:
              $ tail                                   print packets as they decode
              $ publish hello.wav                      send a recording through the job""";

    @Option(
            names = "--seconds",
            paramLabel = "S",
            description = "How long the lake is heard, in real time. By default 15, or ten packets' lengths if more.")
    private @Nullable Double seconds;

    @Option(names = "--seed", paramLabel = "N", description = "Another seed gives another lake.")
    private long seed = 1;

    @Option(names = "--watch", description = "Keeps the lake running until Ctrl-C, and serves the live console.")
    private boolean watch;

    @Mixin
    private ConsoleOptions console;

    @Mixin
    private ReceiverOptions receiver;

    @Mixin
    private ProfileOption profile;

    @Override
    public Integer call() throws Exception {
        ReceiverSettings settings = receiver.settings().withProfile(profile.profile());
        Require.that(!watch || seconds == null, "With --watch the lake runs until Ctrl-C; leave out --seconds.");
        Require.that(
                watch
                        || Stream.of("--port", "--listen", "--allow-host")
                                .noneMatch(spec.commandLine().getParseResult()::hasMatchedOption),
                "The console's options need --watch.");
        double lakeS = Objects.requireNonNullElse(
                seconds, Math.max(15, 10 * settings.profile().packetSeconds()));
        Require.inRange("seconds", lakeS, 1, 600);
        // Before anything starts, so that a waveform that the lake cannot hold is refused at once.
        DemoNetwork network = new DemoNetwork(settings.profile(), seed);
        DemoLake lake = new DemoLake(network, lakeS, seed);
        NodeSet nodes = network.nodes(settings.users());
        Site site = network.site(settings.users());
        try (ResourceScope resources = new ResourceScope(err())) {
            DataDir dir = DataDir.open(resources.temporaryFolder("otolith-demo"), "demo.log");
            resources.own(() -> Headroom.watch(dir, err()::println));
            int port = EmbeddedBroker.freePort();
            KafkaAccess kafka =
                    new KafkaAccess(KafkaAccess.loopback(port), Map.of(), KafkaAccess.DEFAULT_PREFIX).patient();
            // First, so that a port that is taken is refused at once.
            WatchServer server =
                    watch ? resources.own(() -> console.start(kafka, settings.profile(), Optional.of(site))) : null;
            err().println("Starting a Kafka broker and a Flink cluster in this process, on loopback.");
            resources.own(() -> EmbeddedBroker.start(dir, port));
            JobSettings unplaced = JobSettings.of(2, Delivery.AT_LEAST_ONCE)
                    .withArrays(DemoLake.ARRAY)
                    .withNodes(nodes)
                    .withLinks();
            JobSettings job = nodes.isEmpty() ? unplaced : unplaced.withSite(site);
            try (BrokerAdmin broker = new BrokerAdmin(kafka)) {
                broker.createMissingTopics(KafkaJob.topics(job), new TopicLayout(1, 1));
            }
            LocalCluster cluster = resources.own(() -> LocalCluster.start(dir, job, settings));
            DemoPlayer player = new DemoPlayer(cluster, kafka, out(), err());
            if (server != null) {
                player.playForEver(network, seed, server.url());
            } else {
                player.playAndScore(lake, !nodes.isEmpty());
            }
        }
        err().println(NEXT_STEPS.replace("$", SafeText.of(System.getProperty("otolith.command", "otolith"))));
        return 0;
    }
}
