package org.otolith.it.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.otolith.cli.Outcome;
import org.otolith.cli.client.TopicReader;
import org.otolith.cli.local.DataDir;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.Processes;
import org.otolith.cli.support.Release;
import org.otolith.engine.record.RawRecord;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.pipeline.kafka.BrokerAdmin;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.pipeline.kafka.TopicLayout;
import org.otolith.recording.format.WavWriter;
import org.otolith.schemas.RecordCodec;
import org.otolith.schemas.SampleBlock;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scene;
import org.otolith.sim.channel.Range;

/** The whole job, against the embedded broker. */
@Timeout(300)
class KafkaJobIT {
    @TempDir
    private static Path folder;

    private static EmbeddedBroker broker;
    private static String address;

    @BeforeAll
    static void startBroker() throws Exception {
        int port = EmbeddedBroker.freePort();
        broker = EmbeddedBroker.start(DataDir.open(folder.resolve("broker"), "broker.log"), port);
        address = KafkaAccess.loopback(port);
    }

    @AfterAll
    static void stopBroker() throws IOException {
        broker.close();
    }

    private static List<String> kafka(String prefix, Object... args) {
        return Outcome.of(Stream.concat(
                                Arrays.stream(args),
                                Stream.of("--bootstrap-servers", address, "--topic-prefix", prefix))
                        .toArray())
                .lines();
    }

    @Test
    void publishRunAndTailGiveExactlyWhatDecodeGives() throws Exception {
        assertPublishRunAndTailGiveWhatDecodeGives(ReceiverKind.JOINT);
    }

    @Test
    @Tag("slow")
    void publishRunAndTailGiveExactlyWhatDecodeGivesWithThePapersReceiver() throws Exception {
        assertPublishRunAndTailGiveWhatDecodeGives(ReceiverKind.PAPER);
    }

    private static void assertPublishRunAndTailGiveWhatDecodeGives(ReceiverKind kind) throws Exception {
        Scene scene = new Scene(Scenario.randomAccess(4, 0.6).withHydrophones(3).withClicksPerS(5), 8, 1);
        Path file = Outcome.record(scene, folder.resolve("lake.wav"));
        String start = "--start=2026-03-01T12:00:00Z";
        String prefix = kind.name();
        kafka(prefix, "publish", file, start, "--block-ms", 10_000);
        try (var producer = new KafkaProducer<>(
                Map.of("bootstrap.servers", address), new StringSerializer(), new StringSerializer())) {
            producer.send(new ProducerRecord<>(prefix + ".samples", "lake-ch0", "junk"))
                    .get();
        }
        kafka(
                prefix,
                "run",
                "--bounded",
                "--parallelism",
                2,
                "--users",
                "1-4",
                "--receiver",
                kind,
                "--data-dir",
                folder.resolve(prefix));

        assertThat(kafka(prefix, "tail", "--from-beginning", "--exit-at-end", "--format", "jsonl"))
                .hasSizeGreaterThan(scene.truth().size() * 3 / 4)
                .containsExactlyInAnyOrderElementsOf(
                        Outcome.of("decode", file, start, "--users", "1-4", "--receiver", kind, "--format", "jsonl")
                                .lines());
        assertThat(kafka(
                        prefix, "tail", "--from-beginning", "--exit-at-end", "--topic", "rejects", "--format", "jsonl"))
                .singleElement()
                .asString()
                .contains("single-object encoding", "\"first_bytes\":\"6a756e6b\"");
    }

    @Test
    @Tag("slow")
    void basebandBlocksGiveTheSameIdsThroughAnAtLeastOnceJob() throws IOException {
        Path file = Outcome.record(
                new Scene(Scenario.randomAccess(4, 0.6).withHydrophones(2), 5, 2), folder.resolve("far.wav"));
        kafka("far", "publish", file, "--baseband");
        kafka(
                "far",
                "run",
                "--bounded",
                "--users",
                "1-4",
                "--delivery",
                "at-least-once",
                "--data-dir",
                folder.resolve("far"));
        assertThat(ids(kafka("far", "tail", "--from-beginning", "--exit-at-end", "--format", "jsonl")))
                .isNotEmpty()
                .isEqualTo(ids(Outcome.of("decode", file, "--users", "1-4", "--format", "jsonl")
                        .lines()));
    }

    private static List<String> ids(List<String> lines) {
        return lines.stream()
                .map(line -> line.substring(0, line.indexOf(',')))
                .sorted()
                .toList();
    }

    @Test
    @Tag("slow")
    void eachBoundedRunGoesOnFromTheLastUntilItIsToldToStartAfresh() {
        Path first = folder.resolve("first.wav");
        Path second = folder.resolve("second.wav");
        Outcome.of("transmit", "-o", first, "one").lines();
        Outcome.of("transmit", "-o", second, "--user", 2, "two").lines();
        String dir = "--data-dir=" + folder.resolve("again");
        kafka("again", "publish", first, "--hydrophone", "pier");
        kafka("again", "run", "--bounded", dir, "--users", 1, "--output-encoding", "json");
        kafka("again", "publish", first, "--hydrophone", "pier");
        kafka("again", "publish", second, "--hydrophone", "pier");
        kafka("again", "run", "--bounded", dir, "--users", "1-2", "--delivery", "at-least-once");
        assertThat(kafka("again", "tail", "--from-beginning", "--exit-at-end"))
                .hasSize(1 + 2)
                .last()
                .asString()
                .contains("\"two\"");

        Outcome changed = Outcome.of(
                "run",
                "--bounded",
                dir,
                "--bootstrap-servers",
                address,
                "--topic-prefix",
                "again",
                "--max-parallelism",
                64);
        assertThat(changed.status()).isEqualTo(2);
        assertThat(changed.err()).contains("max-parallelism is 720 in the checkpoint", "--fresh");
        kafka("again", "run", "--bounded", dir, "--max-parallelism", 64, "--fresh");
        assertThat(kafka("again", "tail", "--from-beginning", "--exit-at-end", "--format", "jsonl").stream()
                        .map(line -> line.substring(0, 40)))
                .hasSize(4)
                .satisfies(ids -> assertThat(Set.copyOf(ids)).hasSize(2));
    }

    @Test
    @Tag("slow")
    void theManualsPythonProducerAndConsumersWork(@TempDir Path scripts) throws Exception {
        needsPython();
        Matcher code = Pattern.compile("```python\\n(# (\\w+\\.py).*?)```", Pattern.DOTALL)
                .matcher(Files.readString(Processes.ROOT.resolve("docs/topics.md")));
        while (code.find()) {
            Files.writeString(scripts.resolve(code.group(2)), code.group(1));
        }
        Files.createSymbolicLink(scripts.resolve("schemas"), Processes.ROOT.resolve("schemas"));
        assertPythonSendsAndReads(scripts, address);
        assertPythonReadsJson(scripts, address);
        try (Processes processes = new Processes(scripts)) {
            assertPythonOutlivesAnUnknownFingerprint(processes, scripts);
            assertPythonChoosesThePartitionThatPublishDoes(processes, scripts.resolve("hello.wav"));
        }
    }

    private static void assertPythonReadsJson(Path scripts, String brokers) throws Exception {
        Path json = scripts.resolve("json.wav");
        Outcome.of("transmit", "-o", json, "as JSON").lines();
        String servers = "--bootstrap-servers=" + brokers;
        Outcome.of("publish", json, "--hydrophone", "pier", "--start=2026-03-01T12:00:00Z", servers)
                .lines();
        Outcome.of("run", "--bounded", "--data-dir", scripts.resolve("data"), "--output-encoding", "json", servers)
                .lines();
        try (Processes processes = new Processes(scripts)) {
            assertThat(processes
                            .start(Map.of(), "/usr/bin/python3", "-u", "consume_json.py", brokers)
                            .await("b'as JSON'")
                            .text())
                    .contains("not JSON", "pier 1 2026-03-01T12:00:0");
        }
    }

    private static void assertPythonOutlivesAnUnknownFingerprint(Processes processes, Path scripts) throws Exception {
        KafkaAccess kafka = new KafkaAccess(address, Map.of(), "otolith");
        List<RawRecord> packets = new ArrayList<>();
        try (TopicReader reader = new TopicReader(kafka, Topic.PACKETS, true)) {
            reader.drain(packets::add);
        }
        byte[] known = packets.get(0).value().array();
        byte[] unknown = known.clone();
        unknown[2] ^= 1;
        try (var producer =
                new KafkaProducer<>(kafka.properties(), new StringSerializer(), new ByteArraySerializer())) {
            producer.send(new ProducerRecord<>("otolith.packets", "pier", unknown));
            producer.send(new ProducerRecord<>("otolith.packets", "pier", known));
        }
        // The group would wait for its first member, which was killed, to time out.
        Path consume = scripts.resolve("consume.py");
        Files.writeString(consume, Files.readString(consume).replace("\"example\"", "\"second\""));
        Processes.Child consumer = processes.start(Map.of(), "/usr/bin/python3", "-u", "consume.py", address);
        consumer.await("starts with " + HexFormat.of().formatHex(unknown, 0, 10));
        while (!consumer.text().strip().endsWith("b'from Python'")) {
            assertThat(consumer.process().isAlive()).as(consumer::text).isTrue();
            Thread.sleep(100);
        }
    }

    private static void assertPythonChoosesThePartitionThatPublishDoes(Processes processes, Path wav) throws Exception {
        List<String> names = List.of("north", "south", "buoy-17", "west-mooring", "a");
        for (String name : names) {
            processes
                    .start(Map.of(), "/usr/bin/python3", "produce.py", address, wav, name)
                    .succeeds();
            kafka("otolith", "publish", wav, "--hydrophone", name);
        }
        Map<String, Set<Integer>> partitions = new HashMap<>();
        Map<String, Set<String>> runs = new HashMap<>();
        try (TopicReader reader = new TopicReader(new KafkaAccess(address, Map.of(), "otolith"), Topic.SAMPLES, true)) {
            reader.drain(record -> {
                SampleBlock block = assertDoesNotThrow(
                        () -> RecordCodec.SAMPLES.decode(record.value().array()));
                partitions
                        .computeIfAbsent(block.getHydrophone(), any -> new HashSet<>())
                        .add(record.partition());
                runs.computeIfAbsent(block.getHydrophone(), any -> new HashSet<>())
                        .add(block.getRun());
            });
        }
        assertThat(names).allSatisfy(name -> {
            assertThat(runs.get(name)).hasSize(2);
            assertThat(partitions.get(name)).hasSize(1);
        });
    }

    /** The scripts name their topics and their group, so they get a broker of their own. */
    @Tag("slow")
    @ParameterizedTest
    @EnumSource
    void aReleasesPythonProducerAndConsumersStillWork(Release release, @TempDir Path scripts) throws Exception {
        needsPython();
        release.copyManualTo(scripts);
        int port = EmbeddedBroker.freePort();
        try (EmbeddedBroker own =
                EmbeddedBroker.start(DataDir.open(folder.resolve(release.name()), "broker.log"), port)) {
            assertPythonSendsAndReads(scripts, KafkaAccess.loopback(port));
            if (release != Release.V0_1_0) {
                assertPythonReadsJson(scripts, KafkaAccess.loopback(port));
            }
        }
    }

    private static void needsPython() throws InterruptedException {
        Processes.needs(
                "Python with confluent-kafka and avro", "/usr/bin/python3", "-c", "import confluent_kafka, avro");
    }

    private static void assertPythonSendsAndReads(Path scripts, String brokers) throws Exception {
        Outcome.of("transmit", "-o", scripts.resolve("hello.wav"), "from Python")
                .lines();
        Outcome.of("tail", "--exit-at-end", "--bootstrap-servers", brokers).lines();
        try (Processes processes = new Processes(scripts)) {
            processes
                    .start(Map.of(), "/usr/bin/python3", "produce.py", brokers, "hello.wav")
                    .succeeds();
            Outcome.of("run", "--bounded", "--data-dir", scripts.resolve("data"), "--bootstrap-servers", brokers)
                    .lines();
            assertThat(processes
                            .start(Map.of(), "/usr/bin/python3", "-u", "consume.py", brokers)
                            .await("from Python")
                            .text())
                    .startsWith("pier 1 20");
        }
    }

    @Test
    void everyPartitionOfANewTopicTakesItsFirstRecord() throws Exception {
        for (int topic = 0; topic < 8; topic++) {
            KafkaAccess kafka =
                    new KafkaAccess(address, Map.of("retries", "0", "enable.idempotence", "false"), "new" + topic);
            try (var producer =
                    new KafkaProducer<>(kafka.properties(), new StringSerializer(), new StringSerializer())) {
                BrokerAdmin.createMissingTopics(
                        new KafkaAccess(address, Map.of(), "new" + topic), new TopicLayout(12, 1));
                assertThat(IntStream.range(0, 12)
                                .mapToObj(partition -> producer.send(
                                        new ProducerRecord<>(kafka.nameOf(Topic.SAMPLES), partition, "", "")))
                                .toList())
                        .allSatisfy(sent -> assertThat(sent.get().offset()).isZero());
            }
        }
    }

    @Test
    @Tag("slow")
    void anArraysRecordingsGiveTheSameTransmissionsThroughKafkaAsInDecode() throws IOException {
        Scene scene =
                new Scene(Scenario.randomAccess(3, 0.25).withHydrophones(3).withSnrDb(new Range(-2.5, -1.5)), 20, 1);
        Path card = Files.createDirectory(folder.resolve("array"));
        for (int h = 0; h < 3; h++) {
            try (WavWriter wav =
                    new WavWriter(card.resolve("buoy" + h + "_20260301T120000Z.wav"), scene.sampleRateHz(), 1)) {
                wav.write(List.of(scene.signal(h).read((int) scene.samples())));
            }
        }
        Path config = Files.writeString(
                folder.resolve("array.yaml"),
                "users: 1-3\narrays:\n  Bay:\n    hydrophones: [buoy0, buoy1, buoy2]\n    patience: 1s\n");
        kafka("array", "publish", card, "--config", config);
        kafka(
                "array",
                "run",
                "--bounded",
                "--config",
                config,
                "--parallelism",
                3,
                "--data-dir",
                folder.resolve("array-job"));
        assertThat(kafka(
                        "array",
                        "tail",
                        "--topic",
                        "transmissions",
                        "--from-beginning",
                        "--exit-at-end",
                        "--format",
                        "jsonl"))
                .hasSizeGreaterThan(scene.truth().size() / 3 * 9 / 10)
                .containsExactlyElementsOf(
                        Outcome.of("decode", card, "--array", "--config", config, "--format", "jsonl")
                                .lines());
        assertThat(Outcome.of("decode", card, "--array", "--users", "1-3", "--format", "csv")
                        .lines()
                        .get(1))
                .contains(",array,", "\"[{\"\"hydrophone\"\":\"\"buoy");
    }

    @Test
    void aBoundedRunEndsOnAnEmptyTopic() {
        kafka("empty", "run", "--bounded", "--data-dir", folder.resolve("empty"));
        assertThat(kafka("empty", "tail", "--from-beginning", "--exit-at-end")).isEmpty();
    }

    @Test
    void aSecondBrokerOnOneFolderIsRefused() throws IOException {
        Outcome.of("broker", "--kafka-port", EmbeddedBroker.freePort(), "--data-dir", folder.resolve("broker"))
                .assertRefused(1, "Another otolith");
    }
}
