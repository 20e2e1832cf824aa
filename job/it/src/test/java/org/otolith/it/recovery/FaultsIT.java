package org.otolith.it.recovery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.flink.client.program.PackagedProgram;
import org.apache.flink.client.program.PackagedProgramUtils;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.server.policy.CreateTopicPolicy;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.cli.Outcome;
import org.otolith.cli.local.DataDir;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.local.LocalCluster;
import org.otolith.cli.local.LocalJob;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.it.broker.OldBrokerProxy;
import org.otolith.it.traffic.Fleet;
import org.otolith.it.traffic.Network;
import org.otolith.pipeline.ClusterJob;
import org.otolith.pipeline.KafkaJob;
import org.otolith.pipeline.kafka.BrokerAdmin;
import org.otolith.pipeline.kafka.Delivery;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.OutputEncoding;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.pipeline.kafka.TopicLayout;
import org.otolith.pipeline.kafka.connector.OffsetRange;
import org.otolith.pipeline.option.JobSettings;
import org.otolith.pipeline.restore.Snapshot;
import org.otolith.schemas.RecordCodec;

/** Faults that no restart cures: a topic that is made again, a damaged checkpoint, an old or a strict broker. */
@Tag("slow")
@Timeout(400)
class FaultsIT {
    private static final PrintWriter QUIET = new PrintWriter(Writer.nullWriter());

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private static Path folder;

    private static int port;
    private static EmbeddedBroker broker;
    private static OldBrokerProxy old;

    /** Refuses {@code segment.ms} under one prefix, as MSK Serverless does, and any retention under another. */
    public static final class Strict implements CreateTopicPolicy {
        @Override
        public void validate(RequestMetadata topic) {
            if (topic.topic().startsWith("segments.") && topic.configs().containsKey("segment.ms")) {
                throw new PolicyViolationException("segment.ms cannot be set");
            }
            if (topic.topic().equals("retention.samples") && topic.configs().containsKey("retention.ms")) {
                throw new InvalidConfigurationException("retention is fixed");
            }
        }

        @Override
        public void configure(Map<String, ?> config) {}

        @Override
        public void close() {}
    }

    @BeforeAll
    static void start() throws Exception {
        port = EmbeddedBroker.freePort();
        int hidden = EmbeddedBroker.freePort();
        old = new OldBrokerProxy(hidden);
        broker = EmbeddedBroker.start(DataDir.open(folder.resolve("broker"), "broker.log"), port, config -> {
            config.setProperty("listeners", config.getProperty("listeners") + ",OLD://" + KafkaAccess.loopback(hidden));
            config.setProperty(
                    "advertised.listeners",
                    "PLAINTEXT://%s,OLD://%s".formatted(KafkaAccess.loopback(port), KafkaAccess.loopback(old.port())));
            config.setProperty(
                    "listener.security.protocol.map", "PLAINTEXT:PLAINTEXT,OLD:PLAINTEXT,CONTROLLER:PLAINTEXT");
            config.setProperty("create.topic.policy.class.name", Strict.class.getName());
        });
    }

    @AfterAll
    static void stop() throws IOException {
        old.close();
        broker.close();
    }

    private static KafkaAccess access(int at, String prefix) {
        return new KafkaAccess(KafkaAccess.loopback(at), Map.of(), prefix).patient();
    }

    private static KafkaAccess withTopics(String prefix, int partitions) throws InterruptedException {
        KafkaAccess kafka = access(port, prefix);
        BrokerAdmin.createMissingTopics(kafka, new TopicLayout(partitions, 1));
        return kafka;
    }

    private static List<String> options(KafkaAccess kafka, String... more) throws IOException {
        Path patient = Files.writeString(folder.resolve("client.properties"), "default.api.timeout.ms=60000");
        return Stream.concat(
                        Stream.of(
                                "--users=" + Fleet.USERS,
                                "--bootstrap-servers=" + kafka.bootstrapServers(),
                                "--kafka-config=" + patient,
                                "--topic-prefix=" + kafka.topicPrefix(),
                                "--partitions=1",
                                "--data-dir=" + folder.resolve(kafka.topicPrefix())),
                        Stream.of(more))
                .toList();
    }

    private static Outcome run(List<String> options) {
        return Outcome.of(Stream.concat(Stream.of("run"), options.stream()).toArray());
    }

    /** It takes no checkpoint by itself. */
    private static KafkaJob job(KafkaAccess kafka, OffsetRange extent) throws InterruptedException {
        JobSettings settings = new JobSettings(
                OptionalInt.of(1),
                JobSettings.DEFAULT_MAX_PARALLELISM,
                Duration.ofMinutes(10),
                Delivery.EXACTLY_ONCE,
                OutputEncoding.AVRO,
                StreamSettings.DEFAULT);
        try (BrokerAdmin admin = new BrokerAdmin(kafka)) {
            return new KafkaJob(Fleet.RECEIVER, settings, kafka, extent).fittedTo(admin, notice -> {});
        }
    }

    private static LocalCluster cluster(KafkaJob job) {
        DataDir dir = DataDir.open(folder.resolve(job.kafka().topicPrefix()), "run.log");
        return LocalCluster.start(dir, job.settings(), job.receiver());
    }

    private static void remakeSamples(KafkaAccess kafka, int partitions) throws Exception {
        String name = kafka.nameOf(Topic.SAMPLES);
        try (Admin admin = Admin.create(kafka.properties())) {
            admin.deleteTopics(List.of(name)).all().get();
            admin.createTopics(List.of(new NewTopic(name, partitions, (short) 1)))
                    .all()
                    .get();
        }
    }

    @Test
    void aTopicThatIsMadeAgainWithFewerPartitionsStopsRunAndItsAdviceWorks() throws Exception {
        KafkaAccess kafka = withTopics("remade", 3);
        Fleet fleet = new Fleet(2, 6, 1);
        fleet.sendTheRest(kafka);
        List<String> options = options(kafka);
        CompletableFuture<Outcome> running = CompletableFuture.supplyAsync(() -> run(options));
        int before = fleet.awaitEachOnce(kafka).size();
        remakeSamples(kafka, 1);

        assertThat(running.get().status()).isOne();
        assertThat(running.get().err().lines())
                .last()
                .asString()
                .startsWith("otolith: The topic remade.samples was deleted and made again")
                .contains("--fresh");
        Outcome again = run(options);
        assertThat(again.status()).isEqualTo(2);
        assertThat(again.err()).contains("samples topic", "--fresh");

        Fleet next = new Fleet(2, 6, 2);
        next.sendTheRest(kafka);
        run(options(kafka, "--fresh", "--bounded")).lines();
        assertThat(Network.read(kafka, Topic.PACKETS, RecordCodec.PACKETS))
                .hasSize(before + next.expected().size())
                .containsAll(next.expected());
    }

    /** As on a cluster with {@code --bounded}, where the source does not look for new partitions. */
    @Test
    void aTopicThatIsMadeAgainStopsABoundedSource() throws Exception {
        KafkaAccess kafka = withTopics("bounded", 1);
        KafkaJob job = job(kafka, OffsetRange.firstRecords(kafka, 1000));
        try (LocalCluster cluster = cluster(job)) {
            LocalJob running = cluster.submit(job, Optional.empty(), false, QUIET);
            checkpoint(running);
            remakeSamples(kafka, 1);
            assertThatThrownBy(running::awaitEnd).hasMessageContaining("deleted and made again");
        }
    }

    private static Path checkpoint(LocalJob running) throws Exception {
        running.awaitRunning();
        Snapshot taken = running.checkpoint().orElseThrow();
        return Path.of(taken.location().replaceFirst("^file:", ""));
    }

    @Test
    void runFallsBackPastDamagedCheckpointsAndDeletesNothingIfAllAre() throws Exception {
        KafkaAccess kafka = withTopics("damaged", 1);
        Fleet fleet = new Fleet(2, 8, 1);
        fleet.send(kafka, 4);
        KafkaJob job = job(kafka, OffsetRange.all());
        List<Path> taken = new ArrayList<>();
        try (LocalCluster cluster = cluster(job)) {
            LocalJob running = cluster.submit(job, Optional.empty(), false, QUIET);
            while (Network.read(kafka, Topic.PACKETS, RecordCodec.PACKETS).isEmpty()) {
                checkpoint(running);
            }
            for (int i = 0; i < 3; i++) {
                taken.add(checkpoint(running));
            }
        }
        fleet.sendTheRest(kafka);
        Path empty = Files.createFile(
                Files.createDirectory(taken.get(0).resolveSibling("chk-9999")).resolve("_metadata"));
        Path halved = Checkpoints.cutInHalf(Checkpoints.largestFile(taken.get(2)));
        Path garbled = Checkpoints.largestFile(taken.get(1));
        byte[] bytes = Files.readAllBytes(garbled);
        Arrays.fill(bytes, (byte) -1);
        Files.write(garbled, bytes);
        Path needed = Checkpoints.largestFile(taken.get(0));
        Path aside = Files.move(needed, folder.resolve("aside"));

        Outcome none = run(options(kafka, "--bounded"));
        assertThat(none.status()).isOne();
        assertThat(none.err().lines()).last().asString().contains("No checkpoint is whole", empty + " is empty");
        assertThat(List.of(empty, halved, garbled)).allMatch(Files::exists);
        PackagedProgram jar = PackagedProgram.newBuilder()
                .setEntryPointClassName(ClusterJob.class.getName())
                .setArguments(options(kafka).toArray(String[]::new))
                .build();
        Configuration from = new Configuration()
                .set(StateRecoveryOptions.SAVEPOINT_PATH, taken.get(2).toString());
        assertThatThrownBy(() -> PackagedProgramUtils.getPipelineFromProgram(jar, from, 1, false))
                .rootCause()
                .hasMessageContaining(halved + " has ");

        Files.move(aside, needed);
        Outcome fallen = run(options(kafka, "--bounded"));
        assertThat(fallen.status()).as(fallen.err()).isZero();
        assertThat(fallen.err())
                .containsSubsequence(
                        empty + " is empty",
                        halved + " has ",
                        taken.get(1) + " cannot be restored",
                        "may come twice",
                        "Going on from checkpoint "
                                + taken.get(0).getFileName().toString().replace("chk-", ""))
                .doesNotContain("--fresh");
        assertThat(Network.read(kafka, Topic.PACKETS, RecordCodec.PACKETS))
                .map(packet -> packet.getId())
                .hasSameElementsAs(
                        fleet.expected().stream().map(packet -> packet.getId()).toList());
        assertThat(List.of(empty, halved, garbled)).noneMatch(Files::exists);
    }

    @Test
    void aBrokerThatCannotListTransactionsServesAtLeastOnceOnly() throws Exception {
        Fleet fleet = new Fleet(2, 6, 1);
        fleet.sendTheRest(withTopics("old", 1));
        KafkaAccess kafka = access(old.port(), "old");

        run(options(kafka, "--bounded")).assertRefused(1, "Kafka 3.0", "--delivery at-least-once");
        Outcome served = run(options(kafka, "--bounded", "--delivery=at-least-once"));

        assertThat(served.status()).as(served.err()).isZero();
        assertThat(served.err()).doesNotContain("restarts");
        assertThat(fleet.awaitEachOnce(kafka)).isNotEmpty();
    }

    @Test
    void aRefusedSegmentLengthIsLeftOutAndTheRetentionKept() throws Exception {
        KafkaAccess kafka = withTopics("segments", 1);
        try (Admin admin = Admin.create(kafka.properties())) {
            ConfigResource samples = new ConfigResource(ConfigResource.Type.TOPIC, "segments.samples");
            var config = admin.describeConfigs(List.of(samples)).all().get().get(samples);
            assertThat(config.get("retention.ms").value()).isEqualTo("3600000");
        }
    }

    @Test
    void aRefusedRetentionIsNamedAndATopicMadeByHandIsTaken() throws Exception {
        KafkaAccess kafka = access(port, "retention");
        run(options(kafka))
                .assertRefused(1, "retention.samples", "retention.ms=86400000", "retention is fixed", "yourself");
        try (Admin admin = Admin.create(kafka.properties())) {
            admin.createTopics(List.of(new NewTopic("retention.samples", 1, (short) 1)))
                    .all()
                    .get();
        }
        try (BrokerAdmin admin = new BrokerAdmin(withTopics("retention", 1))) {
            assertThat(Topic.STANDARD)
                    .allSatisfy(topic -> assertThat(admin.has(topic)).isTrue());
        }
    }
}
