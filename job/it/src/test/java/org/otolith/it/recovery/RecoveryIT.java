package org.otolith.it.recovery;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobgraph.SavepointRestoreSettings;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.FeatureUpdate;
import org.apache.kafka.clients.admin.UpdateFeaturesOptions;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.cli.local.DataDir;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.engine.setting.ArraySet;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.it.traffic.Fleet;
import org.otolith.it.traffic.Network;
import org.otolith.pipeline.KafkaJob;
import org.otolith.pipeline.kafka.BrokerAdmin;
import org.otolith.pipeline.kafka.Delivery;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.OutputEncoding;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.pipeline.kafka.TopicLayout;
import org.otolith.pipeline.kafka.connector.OffsetRange;
import org.otolith.pipeline.option.JobSettings;
import org.otolith.schemas.HydrophoneState;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.RecordCodec;

/** What a restore does with the transactions that it finds, and what the job makes of a topic that is hard to read. */
@Tag("slow")
@Timeout(180)
class RecoveryIT {
    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private Path folder;

    private EmbeddedBroker broker;
    private KafkaAccess kafka;
    private MiniCluster cluster;

    @BeforeEach
    void start() throws Exception {
        int port = EmbeddedBroker.freePort();
        broker = EmbeddedBroker.start(DataDir.open(folder, "run.log"), port);
        kafka = new KafkaAccess(KafkaAccess.loopback(port), Map.of("transaction.timeout.ms", "600000"), "otolith");
        BrokerAdmin.createMissingTopics(kafka, new TopicLayout(2, 1));
        Configuration loopback =
                new Configuration().set(RestOptions.BIND_ADDRESS, "127.0.0.1").set(RestOptions.BIND_PORT, "0");
        cluster = new MiniCluster(new MiniClusterConfiguration.Builder()
                .setConfiguration(loopback)
                .setNumSlotsPerTaskManager(3)
                .build());
        cluster.start();
    }

    @AfterEach
    void stop() throws Exception {
        cluster.close();
        broker.close();
    }

    /** Under exactly-once it takes no checkpoint by itself. */
    private JobID submit(int parallelism, Delivery delivery, Duration idleFlush, String... savepoint) throws Exception {
        StreamSettings usual = StreamSettings.DEFAULT;
        JobSettings settings = new JobSettings(
                OptionalInt.of(parallelism),
                12,
                Duration.ofMinutes(10),
                delivery,
                OutputEncoding.AVRO,
                new StreamSettings(
                        usual.reorderWindow(), idleFlush, usual.forgetAfter(), ArraySet.NONE, usual.nodes()));
        StreamExecutionEnvironment env = new StreamExecutionEnvironment(settings.toFlink()
                .set(
                        CheckpointingOptions.CHECKPOINTS_DIRECTORY,
                        folder.resolve("checkpoints").toUri().toString())
                .set(CheckpointingOptions.MIN_PAUSE_BETWEEN_CHECKPOINTS, Duration.ofMinutes(10)));
        new KafkaJob(Fleet.RECEIVER, settings, kafka, OffsetRange.all()).define(env);
        JobGraph graph = env.getStreamGraph().getJobGraph();
        Stream.of(savepoint).forEach(path -> graph.setSavepointRestoreSettings(SavepointRestoreSettings.forPath(path)));
        return cluster.submitJob(graph).get().getJobID();
    }

    private String checkpoint(JobID job) throws InterruptedException {
        while (true) {
            try {
                return cluster.triggerCheckpoint(job).get();
            } catch (ExecutionException notYetRunning) {
                Thread.sleep(100);
            }
        }
    }

    private void cancel(JobID job) throws Exception {
        cluster.cancelJob(job).get();
        cluster.requestJobResult(job).get();
    }

    private void awaitPacketsOfEveryWriter() throws Exception {
        while (Fleet.openTransactions(kafka).stream()
                        .filter(id -> id.contains("packets"))
                        .count()
                < 3) {
            Thread.sleep(100);
        }
    }

    private void lowerTransactionVersion(short level) throws Exception {
        try (Admin admin = Admin.create(kafka.properties())) {
            FeatureUpdate update = new FeatureUpdate(level, FeatureUpdate.UpgradeType.SAFE_DOWNGRADE);
            String feature = "transaction.version";
            assertThat(admin.describeFeatures()
                            .featureMetadata()
                            .get()
                            .finalizedFeatures()
                            .get(feature)
                            .maxVersionLevel())
                    .isEqualTo((short) 2);
            admin.updateFeatures(Map.of(feature, update), new UpdateFeaturesOptions())
                    .all()
                    .get();
        }
    }

    @ParameterizedTest
    @CsvSource({"2, EXACTLY_ONCE", "1, EXACTLY_ONCE", "2, AT_LEAST_ONCE"})
    void aSmallerJobEndsWhatALaterAttemptLeftOpenUnderTheCheckpointsIds(short level, Delivery delivery)
            throws Exception {
        lowerTransactionVersion(level);
        Fleet fleet = new Fleet(10, 6, 1);
        fleet.send(kafka, 4);
        JobID first = submit(3, Delivery.EXACTLY_ONCE, Duration.ofHours(1));
        awaitPacketsOfEveryWriter();
        List<String> ids = Fleet.openTransactions(kafka);
        String checkpoint = checkpoint(first);
        while (!Collections.disjoint(ids, Fleet.openTransactions(kafka))) {
            Thread.sleep(100);
        }
        cancel(first);
        // One id stays as its commit left it.
        for (String id : ids.subList(1, ids.size())) {
            var crashed = new KafkaProducer<>(
                    kafka.with("transactional.id", id).properties(), new StringSerializer(), new StringSerializer());
            crashed.initTransactions();
            crashed.beginTransaction();
            crashed.send(new ProducerRecord<>(id.replaceFirst("-.*", ""), "never committed"))
                    .get();
            crashed.close(Duration.ZERO);
        }
        fleet.sendTheRest(kafka);
        JobID second = submit(1, delivery, Duration.ofHours(1), checkpoint);
        checkpoint(second);
        assertThat(Fleet.openTransactions(kafka)).noneMatch(id -> id.matches(".*-[12]-\\d+"));
        assertAllComesWithNoAlarm(fleet, second);
    }

    /** A savepoint that does not stop the job commits nothing, like a checkpoint that a crash follows at once. */
    @ParameterizedTest
    @CsvSource({"1, EXACTLY_ONCE", "2, AT_LEAST_ONCE"})
    void whatTheCheckpointMustCommitIsCommitted(int parallelism, Delivery delivery) throws Exception {
        Fleet fleet = new Fleet(10, 6, 1);
        fleet.send(kafka, 4);
        JobID first = submit(3, Delivery.EXACTLY_ONCE, Duration.ofHours(1));
        awaitPacketsOfEveryWriter();
        String savepoint = cluster.triggerSavepoint(first, folder.toString(), false, SavepointFormatType.CANONICAL)
                .get();
        cancel(first);
        assertThat(Network.read(kafka, Topic.PACKETS, RecordCodec.PACKETS)).isEmpty();
        fleet.sendTheRest(kafka);
        assertAllComesWithNoAlarm(fleet, submit(parallelism, delivery, Duration.ofHours(1), savepoint));
    }

    private void assertAllComesWithNoAlarm(Fleet fleet, JobID job) throws Exception {
        while (Network.read(kafka, Topic.PACKETS, RecordCodec.PACKETS).size()
                < fleet.expected().size()) {
            checkpoint(job);
        }
        assertThat(fleet.awaitEachOnce(kafka)).containsExactlyInAnyOrderElementsOf(fleet.expected());
        assertThat(Files.readString(folder.resolve("run.log"))).doesNotContain("fenced", "loss", "lost");
    }

    /** The sink tries to abort its transaction as it closes. Its wait for a broker is shortened from a minute. */
    @Test
    void aJobThatIsCancelledWhileTheBrokerIsAwaySparesItsTaskManager() throws Exception {
        new Fleet(10, 6, 1).send(kafka, 4);
        kafka = kafka.with("max.block.ms", "8000");
        JobID job = submit(3, Delivery.EXACTLY_ONCE, Duration.ofHours(1));
        awaitPacketsOfEveryWriter();
        broker.close();
        cancel(job);
        Path log = folder.resolve("run.log");
        while (!Pattern.compile("FATAL|did not close cleanly")
                .matcher(Files.readString(log))
                .find()) {
            Thread.sleep(100);
        }
        assertThat(Files.readString(log)).doesNotContain("FATAL");
        assertThat(cluster.requestClusterOverview().get().getNumTaskManagersConnected())
                .isOne();
    }

    /** Threads that spin take the cores, and the flush is so short that any wait for them could set it off. */
    @Test
    void aBacklogOnALoadedMachineGivesTheSameRecords() throws Exception {
        Fleet fleet = new Fleet(6, 40, 2);
        fleet.sendTheRest(kafka);
        ExecutorService load = Executors.newCachedThreadPool();
        for (int i = 0; i < Runtime.getRuntime().availableProcessors(); i++) {
            load.execute(() -> {
                while (!Thread.interrupted()) {
                    Thread.onSpinWait();
                }
            });
        }
        try {
            submit(2, Delivery.AT_LEAST_ONCE, StreamSettings.SHORTEST_IDLE_FLUSH);
            assertThat(fleet.awaitEachOnce(kafka)).containsExactlyInAnyOrderElementsOf(fleet.expected());
        } finally {
            load.shutdownNow();
        }
        assertThat(Network.read(kafka, Topic.STATUS, RecordCodec.STATUS))
                .noneMatch(status -> status.getState() == HydrophoneState.SILENT);
    }

    @Test
    void aTopicThatGrowsWithABacklogAndAgainWhileTheJobRuns() throws Exception {
        Fleet fleet = new Fleet(6, 50, 3);
        fleet.send(kafka, 30);
        fleet.grow(kafka, 5);
        fleet.send(kafka, 10);
        submit(2, Delivery.AT_LEAST_ONCE, StreamSettings.DEFAULT.idleFlush());
        while (Network.read(kafka, Topic.PACKETS, RecordCodec.PACKETS).isEmpty()) {
            Thread.sleep(100);
        }
        fleet.grow(kafka, 12);
        fleet.sendTheRest(kafka);
        fleet.awaitEachOnce(kafka);
    }

    @Test
    void offsetsThatAreNoRecordsDoNotKeepTheJobFromCatchingUp() throws Exception {
        new Fleet(1, 3, 4).send(kafka, 2);
        try (var producer = new KafkaProducer<>(
                kafka.with("transactional.id", "source").properties(),
                new StringSerializer(),
                new StringSerializer())) {
            producer.initTransactions();
            producer.beginTransaction();
            producer.send(new ProducerRecord<>(kafka.nameOf(Topic.SAMPLES), "h0", "undone"))
                    .get();
            producer.abortTransaction();
        }
        submit(3, Delivery.AT_LEAST_ONCE, StreamSettings.SHORTEST_IDLE_FLUSH);
        while (Network.read(kafka, Topic.STATUS, RecordCodec.STATUS).isEmpty()) {
            Thread.sleep(100);
        }
        assertThat(Network.read(kafka, Topic.STATUS, RecordCodec.STATUS))
                .singleElement()
                .returns(HydrophoneState.SILENT, HydrophoneStatus::getState);
    }
}
