package org.otolith.it.job;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.cli.Outcome;
import org.otolith.cli.local.DataDir;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.Launcher;
import org.otolith.cli.support.Processes;
import org.otolith.console.Statuses;
import org.otolith.pipeline.KafkaJob;
import org.otolith.pipeline.kafka.BrokerAdmin;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.pipeline.kafka.TopicLayout;
import org.otolith.pipeline.kafka.connector.OffsetRange;
import org.otolith.pipeline.option.Parsing;
import org.otolith.pipeline.option.RunOptions;
import org.otolith.schemas.HydrophoneState;
import org.otolith.schemas.Position;
import org.otolith.schemas.RecordCodec;
import org.otolith.schemas.RecordJson;

/** What the output topics keep and hold back, on a broker whose own defaults would lose results. */
@Timeout(120)
@Tag("slow")
class OutputTopicsIT {
    @TempDir
    private static Path folder;

    private static EmbeddedBroker broker;
    private static String address;
    private static Admin admin;

    @BeforeAll
    static void start() throws Exception {
        int port = EmbeddedBroker.freePort();
        broker = EmbeddedBroker.start(DataDir.open(folder.resolve("broker"), "broker.log"), port, config -> {
            config.setProperty("log.retention.bytes", "5000000000");
            config.setProperty("log.cleanup.policy", "compact,delete");
        });
        address = KafkaAccess.loopback(port);
        admin = Admin.create(access("any").properties());
    }

    @AfterAll
    static void stop() throws IOException {
        admin.close();
        broker.close();
    }

    private static KafkaAccess access(String prefix) {
        return new KafkaAccess(address, Map.of(), prefix);
    }

    private static Object[] tail(String prefix, Object... more) {
        return Stream.concat(
                        Stream.of("tail", "--bootstrap-servers", address, "--topic-prefix", prefix, "--partitions", 2),
                        Stream.of(more))
                .toArray();
    }

    private static List<String> retention(String topic) throws Exception {
        ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
        Config config = admin.describeConfigs(List.of(resource)).all().get().get(resource);
        return Stream.of("retention.ms", "retention.bytes", "cleanup.policy")
                .map(key -> config.get(key).value())
                .toList();
    }

    /** What a job with these options says before it starts. */
    private static String notices(String prefix, String... flags) throws InterruptedException {
        RunOptions options = new RunOptions();
        Parsing.parser(options).parseArgs(flags);
        List<String> said = new ArrayList<>();
        try (BrokerAdmin asked = new BrokerAdmin(access(prefix))) {
            asked.createMissingTopics(Topic.STANDARD, new TopicLayout(2, 1));
            new KafkaJob(options.receiver(), options.job(), access(prefix), OffsetRange.all())
                    .fittedTo(asked, said::add);
        }
        return String.join("\n", said);
    }

    private static KafkaProducer<String, byte[]> producer(KafkaAccess kafka) {
        return new KafkaProducer<>(kafka.properties(), new StringSerializer(), new ByteArraySerializer());
    }

    private static KafkaProducer<String, byte[]> inTransaction(String prefix) {
        var producer = producer(access(prefix).with("transactional.id", prefix));
        producer.initTransactions();
        producer.beginTransaction();
        return producer;
    }

    private static ProducerRecord<String, byte[]> status(String prefix, int partition, String name) {
        byte[] value = RecordCodec.STATUS.encode(Statuses.of(name, HydrophoneState.LIVE, Instant.now()));
        return new ProducerRecord<>(prefix + ".status", partition, name, value);
    }

    @Test
    void newTopicsOfResultsKeepThemForEverUnlessToldOtherwise() throws Exception {
        Outcome.of(tail("ever", "--exit-at-end")).lines();
        assertThat(retention("ever.packets")).containsExactly("-1", "-1", "delete");
        assertThat(retention("ever.transmissions")).containsExactly("-1", "-1", "delete");
        assertThat(retention("ever.status")).containsExactly("604800000", "5000000000", "compact,delete");
        assertThat(notices("ever")).contains("ever.packets keeps its records for ever.");

        Path config = Files.writeString(folder.resolve("month.yaml"), "output-retention: 30d\n");
        Outcome.of(tail("month", "--exit-at-end", "--config", config)).lines();
        assertThat(retention("month.packets")).containsExactly("2592000000", "-1", "delete");
        assertThat(notices("month")).contains("month.packets keeps only records for 30 days;");

        Outcome.of(tail("ever", "--exit-at-end", "--output-retention", "1h")).lines();
        assertThat(retention("ever.packets")).containsExactly("-1", "-1", "delete");
        Outcome.of(tail("no", "--output-retention", "30")).assertRefused(2, "--output-retention", "forever", "30d");
        Outcome.of(tail("no", "--output-retention", "long")).assertRefused(2, "--output-retention", "forever", "30d");
    }

    @Test
    void tailEndsItsGeoJsonWhenItIsStopped() throws Exception {
        Object[] positions = tail("map", "--topic", "positions", "--from-beginning", "--format", "geojson");
        Object[] toEnd =
                Stream.concat(Stream.of(positions), Stream.of("--exit-at-end")).toArray();
        Outcome none = Outcome.of(toEnd);
        assertThat(none.lines()).containsExactly("{\"type\":\"FeatureCollection\",\"features\":[]}");
        assertThat(none.err()).contains("has a site");

        admin.createTopics(List.of(new NewTopic("map.positions", 1, (short) 1)))
                .all()
                .get();
        try (var producer = producer(access("map"));
                Launcher launcher = new Launcher(folder)) {
            for (String node : List.of("cod", "eel")) {
                Position position =
                        new Position("id", node, 5, Instant.EPOCH, 1.0, 2.0, 3.0, false, 60.39, 5.32, 0.1f, List.of());
                producer.send(new ProducerRecord<>("map.positions", node, RecordCodec.POSITIONS.encode(position)))
                        .get();
            }
            Process tail = launcher.start("map", "", positions);
            launcher.await(tail, "map.out", "eel");
            tail.destroy();
            tail.waitFor();
        }
        String printed = Files.readString(folder.resolve("map.out"));
        assertThat(new JsonMapper().readTree(printed).findValuesAsText("node")).containsExactly("cod", "eel");
        assertThat(Outcome.of(toEnd).out()).isEqualTo(printed);
    }

    @Test
    void aRaisedMaxEchoIsToldAtTheStart() throws Exception {
        assertThat(notices("echo", "--max-echo", "400ms")).contains("--max-echo is raised to 400 ms.");
        assertThat(notices("echo")).doesNotContain("max-echo");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "week|cleanup.policy=delete retention.bytes=-1|records for 7 days;",
                "size|cleanup.policy=delete retention.ms=-1|5,000,000,000 bytes in each partition;",
                "keys|cleanup.policy=compact|the newest record of each key, as it is compacted;",
                "all|retention.ms=129600000|records for 36 hours, and only 5,000,000,000 bytes in each partition, and"
            })
    void anExistingTopicsLimitsAreToldWithACureThatWorks(String prefix, String settings, String words)
            throws Exception {
        String topic = prefix + ".packets";
        admin.createTopics(List.of(new NewTopic(topic, 1, (short) 1).configs(pairs(settings.split(" ")))))
                .all()
                .get();
        String said = notices(prefix);
        assertThat(said).contains(topic + " keeps only " + words);

        Matcher cure =
                Pattern.compile("--topic " + topic + " --add-config (\\S+)").matcher(said);
        assertThat(cure.find()).isTrue();
        List<AlterConfigOp> changes = pairs(cure.group(1).split(",")).entrySet().stream()
                .map(pair ->
                        new AlterConfigOp(new ConfigEntry(pair.getKey(), pair.getValue()), AlterConfigOp.OpType.SET))
                .toList();
        admin.incrementalAlterConfigs(Map.of(new ConfigResource(ConfigResource.Type.TOPIC, topic), changes))
                .all()
                .get();
        while (!retention(topic).equals(List.of("-1", "-1", "delete"))) {
            Thread.sleep(20);
        }
        assertThat(notices(prefix)).contains(topic + " keeps its records for ever.");
    }

    private static Map<String, String> pairs(String... settings) {
        return Stream.of(settings)
                .map(pair -> pair.split("="))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
    }

    @Test
    void anotherEncodingThanTheNewestCommittedRecordsIsWarnedOf() throws Exception {
        assertThat(notices("code", "--output-encoding", "json")).doesNotContain("--output-encoding");
        byte[] json = RecordJson.write(Statuses.of("pier", HydrophoneState.LIVE, Instant.now()))
                .getBytes(UTF_8);
        try (var producer = inTransaction("code")) {
            producer.send(status("code", 0, "pier"));
            producer.commitTransaction();
            producer.beginTransaction();
            producer.send(new ProducerRecord<>("code.status", 0, "pier", json)).get();
            producer.abortTransaction();
            // A new transaction starts only once the last one's markers are written.
            producer.beginTransaction();
            producer.send(new ProducerRecord<>("code.status", 1, "pier", json)).get();
            assertThat(notices("code")).doesNotContain("--output-encoding");
            assertThat(notices("code", "--output-encoding", "json"))
                    .contains("code.status holds avro and will now get json", "--output-encoding avro.");
            producer.commitTransaction();
        }
        while (Outcome.of(tail("code", "--topic", "status", "--exit-at-end"))
                .err()
                .contains("open transaction")) {
            Thread.sleep(20);
        }
        assertThat(notices("code")).contains("code.status holds json and will now get avro");
        assertThat(notices("code", "--output-encoding", "json")).doesNotContain("--output-encoding");
    }

    @Test
    void tailTellsOfAnOpenTransactionAndReadsAnAddedPartition() throws Exception {
        Object[] toEnd = tail("held", "--topic", "status", "--from-beginning", "--exit-at-end");
        assertThat(Outcome.of(toEnd).err()).isEmpty();
        try (Processes processes = new Processes(folder);
                var plain = producer(access("held"));
                var open = inTransaction("held")) {
            plain.send(status("held", 1, "before")).get();
            open.send(status("held", 1, "inside")).get();
            plain.send(status("held", 1, "behind")).get();
            Processes.Child following = processes.otolith(tail("held", "--topic", "status", "--from-beginning"));
            String sentence = "holds back up to 2 records, from offset 1 in partition 1 of held.status;";
            Outcome ended = Outcome.of(toEnd);
            assertThat(ended.lines()).last().asString().contains("before");
            assertThat(ended.err()).contains(sentence).hasLineCount(1);

            assertThat(following.await(sentence).text()).contains("before").doesNotContain("behind");
            open.commitTransaction();
            assertThat(following.await("holds nothing back now").await("behind").text())
                    .contains("inside")
                    .containsOnlyOnce(sentence);
            assertThat(Outcome.of(toEnd).err()).isEmpty();

            admin.createPartitions(Map.of("held.status", NewPartitions.increaseTo(3)))
                    .all()
                    .get();
            try (var later = producer(access("held"))) {
                later.send(status("held", 2, "added-first")).get();
                later.send(status("held", 2, "added-second")).get();
            }
            assertThat(following.await("added-second").text())
                    .containsOnlyOnce("added-first")
                    .containsOnlyOnce("before");
        }
    }
}
