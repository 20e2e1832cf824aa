package org.otolith.it.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.Processes;
import org.otolith.it.broker.ReplicatedBrokers;
import org.otolith.it.traffic.Fleet;
import org.otolith.it.traffic.Network;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.schemas.RecordCodec;

/** The cluster jar as a highly available application, on three brokers. Each part is a process. */
@Tag("slow")
@Timeout(600)
class FailoverIT {
    private static final String ZOOKEEPER = "/usr/share/java/zookeeper.jar";

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private Path folder;

    @Test
    void neitherALeaderNorTheJobManagerTakesAPacketWithIt() throws Exception {
        Processes.needs("ZooKeeper", "test", "-f", ZOOKEEPER);
        try (Processes processes = new Processes(folder)) {
            ReplicatedBrokers brokers = new ReplicatedBrokers(processes, folder);
            FlinkCluster cluster = new FlinkCluster(processes, folder, startZooKeeper(processes));
            Fleet fleet = new Fleet(6, 40, 1);
            KafkaAccess kafka = brokers.access("otolith");
            Object[] job = {
                "--bootstrap-servers",
                kafka.bootstrapServers(),
                "--users",
                Fleet.USERS,
                "--parallelism",
                2,
                "--partitions",
                3
            };
            brokers.awaitAll();
            Processes.Child jobManager = cluster.startApplication(job);
            cluster.startTaskManager();
            jobManager.await("Completed checkpoint");

            sendIntoAnOpenTransaction(fleet, kafka);
            int leader = brokers.leaderOf(kafka.nameOf(Topic.PACKETS));
            brokers.kill(leader);
            sendIntoAnOpenTransaction(fleet, kafka);
            assertThat(brokers.leaderOf(kafka.nameOf(Topic.PACKETS))).isNotEqualTo(leader);
            brokers.start(leader);
            brokers.awaitAll();

            sendIntoAnOpenTransaction(fleet, kafka);
            jobManager.kill();
            IntStream.range(0, 3).forEach(brokers::kill);
            jobManager = cluster.startApplication(job).await("waiting for Kafka");
            for (int node = 0; node < 3; node++) {
                brokers.start(node);
            }
            brokers.awaitAll();
            jobManager.await("Restoring job").await("Completed checkpoint");
            fleet.sendTheRest(kafka);
            fleet.awaitEachOnce(kafka);
            assertThat(cluster.get("/jobs").findValuesAsText("status")).containsExactly("RUNNING");
            assertThat(processes.allLogs()).doesNotContain("already fenced", "outlasted");
        }
    }

    /** Returns once more packets have been committed, and yet more are on their way. */
    private static void sendIntoAnOpenTransaction(Fleet fleet, KafkaAccess kafka) throws Exception {
        int before = Network.read(kafka, Topic.PACKETS, RecordCodec.PACKETS).size();
        fleet.send(kafka, 5);
        while (Network.read(kafka, Topic.PACKETS, RecordCodec.PACKETS).size() <= before) {
            Thread.sleep(200);
        }
        fleet.send(kafka, 5);
        Thread.sleep(300);
    }

    /** Returns Flink's settings for it. */
    private String startZooKeeper(Processes processes) throws IOException {
        int port = EmbeddedBroker.freePort();
        Path config = Files.writeString(folder.resolve("zoo.cfg"), """
                tickTime=1000
                dataDir=%s
                clientPortAddress=127.0.0.1
                clientPort=%s
                admin.enableServer=false
                """.formatted(folder.resolve("zookeeper"), port));
        processes.start(
                Map.of(),
                Processes.JAVA,
                "-Xmx128m",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                ZOOKEEPER,
                "org.apache.zookeeper.server.ZooKeeperServerMain",
                config);
        return """
                high-availability.type: zookeeper
                high-availability.zookeeper.quorum: 127.0.0.1:%s
                high-availability.zookeeper.client.session-timeout: 15s
                high-availability.storageDir: %s
                """.formatted(port, folder.resolve("ha").toUri());
    }
}
