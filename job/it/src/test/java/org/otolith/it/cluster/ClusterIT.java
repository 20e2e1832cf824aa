package org.otolith.it.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.cli.Outcome;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.Processes;
import org.otolith.it.broker.SecuredBroker;
import org.otolith.it.traffic.Network;
import org.otolith.pipeline.kafka.KafkaAccess;

/** The cluster jar on a job manager and two task managers, with a broker that demands SASL. Each is a process. */
@Tag("slow")
@Timeout(400)
class ClusterIT {
    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private static Path folder;

    private static Processes processes;
    private static int port;
    private static Processes.Child broker;
    private static FlinkCluster cluster;
    private static Processes.Child taskManager;
    private static Path config;

    @BeforeAll
    @Timeout(200)
    static void start() throws Exception {
        processes = new Processes(folder);
        port = EmbeddedBroker.freePort();
        broker = SecuredBroker.start(processes, port);
        cluster = new FlinkCluster(processes, folder);
        cluster.startTaskManager();
        taskManager = cluster.startTaskManager();
        SecuredBroker.writeClientProperties(folder.resolve("client.properties"), SecuredBroker.PASSWORD);
        config = Files.writeString(
                folder.resolve("conf/otolith.yaml"), """
                users: %s
                bootstrap-servers: %s
                kafka-config: ../client.properties
                partitions: 4
                """.formatted(Network.USERS, KafkaAccess.loopback(port)));
    }

    @AfterAll
    static void stop() {
        processes.close();
    }

    @AfterEach
    void noSecretShowsAnywhere() throws Exception {
        List<String> pages = new ArrayList<>(List.of("/jobmanager/config", "/jobmanager/environment"));
        for (String id : cluster.get("/jobs").findValuesAsText("id")) {
            Stream.of("", "/config", "/plan", "/exceptions", "/jobmanager/config")
                    .forEach(page -> pages.add("/jobs/" + id + page));
            if (cluster.get("/jobs/" + id).path("state").asText().matches("RUNNING|RESTARTING")) {
                cluster.flink("cancel", id).succeeds();
            }
        }
        assertThat(pages).noneMatch(page -> cluster.text(page).contains(SecuredBroker.PASSWORD));
        assertThat(processes.allLogs().lines())
                .anyMatch(line -> line.contains("sasl.jaas.config = [hidden]"))
                .noneMatch(line -> line.contains(SecuredBroker.PASSWORD));
    }

    private static List<Object> job(String prefix, Object... more) {
        return Stream.concat(
                        Stream.of(FlinkCluster.JOB_JAR, "--config", config, "--topic-prefix", prefix), Stream.of(more))
                .toList();
    }

    private static Network network(String prefix) {
        return new Network(new KafkaAccess(
                KafkaAccess.loopback(port), SecuredBroker.clientProperties(SecuredBroker.PASSWORD), prefix));
    }

    private static Object[] from(String savepoint, List<Object> job) {
        return Stream.concat(Stream.of("-s", savepoint), job.stream()).toArray();
    }

    @Test
    void aTaskManagerIsKilled() throws Exception {
        Path withArrays =
                Files.writeString(config.resolveSibling("arrays.yaml"), Files.readString(config) + Network.ARRAYS);
        String id = cluster.run(
                FlinkCluster.JOB_JAR,
                "--config",
                withArrays,
                "--topic-prefix",
                "kill",
                "--parallelism",
                4,
                "--output-encoding",
                "json");
        try (Network network = network("kill")) {
            network.awaitMidStream();
            assertThat(cluster.checkpoints(id, "restored")).isZero();
            taskManager.kill();
            network.faultHasStruck();
            taskManager = cluster.startTaskManager();
            // Flink may end the other one too, if the broken connection throws while a task cleans up.
            cluster.startTaskManager();
            network.assertUndisturbed();
            network.assertEachTransmissionOnce();
        }
        assertThat(cluster.checkpoints(id, "restored")).isPositive();
    }

    @Test
    void theBrokerIsKilledAndRestarted() throws Exception {
        cluster.run(job("broker", "--parallelism", 2).toArray());
        try (Network network = network("broker")) {
            network.awaitMidStream();
            broker.kill();
            network.faultHasStruck();
            broker = SecuredBroker.start(processes, port);
            network.assertUndisturbed();
        }
    }

    @Test
    void aSavepointRescalesFromTwoToFourAndRefusesWhatCannotChange() throws Exception {
        String id = cluster.run(job("rescale", "--parallelism", 2).toArray());
        try (Network network = network("rescale")) {
            network.awaitMidStream();
            String savepoint = cluster.stop(id);
            network.faultHasStruck();
            assertThat(cluster.flink(Stream.concat(
                                            Stream.of("run"),
                                            Stream.of(from(savepoint, job("rescale", "--signal-iterations", 2))))
                                    .toArray())
                            .fails())
                    .contains("signal-iterations is 3 in the checkpoint and cannot change to 2");
            String rescaled = cluster.run(from(savepoint, job("rescale", "--parallelism", 4)));
            assertThat(cluster.get("/jobs/" + rescaled).path("vertices").findValuesAsText("parallelism"))
                    .containsOnly("4");
            assertThat(cluster.checkpoints(rescaled, "restored")).isOne();
            network.assertUndisturbed();
        }
    }

    @Test
    void metricsTellWhatTheRunningJobDoes() throws Exception {
        String id = cluster.run(job("metrics", "--parallelism", 2).toArray());
        assertThat(processes.allLogs()).contains("transaction timeout, 15 minutes");
        try (Network network = network("metrics")) {
            network.faultHasStruck();
            network.assertUndisturbed();
        }
        // The first request only starts a fetch.
        cluster.metrics(id);
        Thread.sleep(2000);
        Map<String, Double> metrics = cluster.metrics(id);
        assertThat(metrics)
                .containsEntry("parse.rejects", (double) Network.junkRecords())
                .containsEntry("front-end.gaps", 1.0)
                .containsEntry("outbox.packets", (double) Network.packets())
                .containsKeys("cancel-1.failed", "cancel-3.failed", "front-end.lateBlocks", "front-end.repeatedBlocks");
        assertThat(metrics.get("cancel-1.decoded") + metrics.get("cancel-2.decoded") + metrics.get("cancel-3.decoded"))
                .isEqualTo(Network.packets());
        assertThat(List.of(
                        "front-end.lagSeconds", "front-end.candidates", "decode-1.segments", "decode-1.decodeMicros"))
                .allMatch(name -> metrics.get(name) > 0);
        assertThat(Outcome.of(
                                "tail",
                                "--config",
                                config,
                                "--topic-prefix",
                                "metrics",
                                "--topic",
                                "status",
                                "--from-beginning",
                                "--exit-at-end")
                        .lines())
                .anyMatch(line -> line.matches("h0 .* ended .*"));
    }

    /** The module extends one of Kafka's, so it loads only where the job's own Kafka classes can be seen. */
    @Test
    void aLoginModuleInAJarOfItsOwnServesTheLauncherAndTheCluster() throws Exception {
        Path source = Files.writeString(
                folder.resolve("OwnLoginModule.java"),
                "public class OwnLoginModule extends org.apache.kafka.common.security.plain.PlainLoginModule {}");
        Path jar = folder.resolve("login.jar");
        tool("javac", "-proc:none", "-cp", FlinkCluster.JOB_JAR.toString(), source.toString());
        tool("jar", "-cf", jar.toString(), "-C", folder.toString(), "OwnLoginModule.class");
        Path properties = Files.writeString(
                folder.resolve("own.properties"),
                Files.readString(folder.resolve("client.properties"))
                        .replaceFirst("[\\w.]+PlainLoginModule", "OwnLoginModule"));

        cluster.run(Stream.concat(Stream.of("-C", jar.toUri()), job("login", "--kafka-config", properties).stream())
                .toArray());

        List<Object> tail = List.of(
                "tail", "--config", config, "--kafka-config", properties, "--topic-prefix", "login", "--exit-at-end");
        assertThat(processes.otolith(tail.toArray()).fails()).contains("OwnLoginModule", "OTOLITH_CLASSPATH");
        processes
                .start(
                        Map.of("OTOLITH_NO_BUILD", "1", "OTOLITH_CLASSPATH", jar.toString()),
                        Processes.ROOT.resolve("otolith"),
                        tail)
                .succeeds();
    }

    private static void tool(String name, String... arguments) {
        assertThat(ToolProvider.findFirst(name).orElseThrow().run(System.out, System.err, arguments))
                .isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"Zq9wrong", "Zq9wrong\" Zq8more \"", "x\" Zq9wrong;Zq8more"})
    void aWrongOrGarbledPasswordIsNotQuoted(String password) throws IOException {
        Path properties = SecuredBroker.writeClientProperties(folder.resolve("wrong.properties"), password);
        Outcome tail = Outcome.of("tail", "--config", config, "--kafka-config", properties);
        assertThat(tail.status()).isNotZero();
        assertThat(tail.err()).contains("--kafka-config").hasLineCount(1).doesNotContain("Zq");
    }
}
