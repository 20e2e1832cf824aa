package org.otolith.it.broker;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.Processes;
import org.otolith.pipeline.kafka.KafkaAccess;

/** Three brokers as processes, which keep three copies of everything and also form the controllers' quorum. */
public final class ReplicatedBrokers {
    private static final String CONFIG = """
            node.id=%s
            log.dirs=%s
            controller.quorum.voters=%s
            listeners=PLAINTEXT://%s,CONTROLLER://%s
            process.roles=broker,controller
            controller.listener.names=CONTROLLER
            default.replication.factor=3
            min.insync.replicas=2
            offsets.topic.num.partitions=3
            transaction.state.log.num.partitions=3
            auto.create.topics.enable=false
            log.cleaner.dedupe.buffer.size=4194304
            """;

    private final Processes processes;
    private final Path folder;
    private final List<String> addresses = new ArrayList<>();
    private final Processes.Child[] brokers = new Processes.Child[3];

    public ReplicatedBrokers(Processes processes, Path folder) throws Exception {
        this.processes = processes;
        this.folder = folder;
        List<String> voters = new ArrayList<>();
        for (int node = 0; node < brokers.length; node++) {
            addresses.add(KafkaAccess.loopback(EmbeddedBroker.freePort()));
            voters.add(node + "@" + KafkaAccess.loopback(EmbeddedBroker.freePort()));
        }
        String cluster = Uuid.randomUuid().toString();
        for (int node = 0; node < brokers.length; node++) {
            String records = folder.resolve("broker-" + node).toString();
            Files.writeString(
                    Path.of(records + ".properties"),
                    CONFIG.formatted(
                            node,
                            records,
                            String.join(",", voters),
                            addresses.get(node),
                            voters.get(node).substring(2)));
            new Formatter()
                    .setNodeId(node)
                    .setClusterId(cluster)
                    .addDirectory(records)
                    .setMetadataLogDirectory(records)
                    .setControllerListenerName("CONTROLLER")
                    .setReleaseVersion(MetadataVersion.latestProduction())
                    .run();
            start(node);
        }
    }

    public KafkaAccess access(String prefix) {
        return new KafkaAccess(String.join(",", addresses), Map.of(), prefix);
    }

    public void start(int node) throws IOException {
        brokers[node] = processes.start(
                Map.of(),
                Processes.JAVA,
                "-Xmx400m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                "kafka.Kafka",
                folder.resolve("broker-" + node + ".properties"));
    }

    public void kill(int node) {
        brokers[node].kill();
    }

    public void awaitAll() throws Exception {
        try (Admin admin = Admin.create(access("any").properties())) {
            while (admin.describeCluster().nodes().get().size() < brokers.length) {
                Thread.sleep(200);
            }
        }
    }

    /** The broker that leads a topic's first partition, which must have three copies. */
    public int leaderOf(String topic) throws Exception {
        try (Admin admin = Admin.create(access("any").properties())) {
            var first = admin.describeTopics(List.of(topic))
                    .allTopicNames()
                    .get()
                    .get(topic)
                    .partitions()
                    .get(0);
            assertThat(first.replicas()).hasSize(brokers.length);
            return first.leader().id();
        }
    }
}
