package org.otolith.it.database;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.jar.JarFile;
import org.apache.avro.generic.IndexedRecord;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.cli.local.DataDir;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.Processes;
import org.otolith.console.NodeRecords;
import org.otolith.it.manual.Manual;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.schemas.Position;
import org.otolith.schemas.Reading;
import org.otolith.schemas.RecordCodec;
import org.otolith.schemas.RecordJson;

/** The manual's recipes for PostgreSQL and other programs, on the readings and positions that are hardest to carry. */
@Timeout(200)
@Tag("slow")
class DatabaseIT {
    private static final String NORTH = "north-mooring";
    private static final String ODD_NAME = "Bjørn's \"buoy\" \\ 浮";
    private static final Map<String, Object> PROBE = Map.of("temperature_c", 8.12, "battery_v", 3.6);

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private Path folder;

    @Test
    void eachCommittedReadingIsOneRowWithEveryDigit() throws Exception {
        int port = EmbeddedBroker.freePort();
        KafkaAccess kafka = new KafkaAccess(KafkaAccess.loopback(port), Map.of(), KafkaAccess.DEFAULT_PREFIX);
        try (Postgres database = new Postgres(folder);
                EmbeddedBroker broker = EmbeddedBroker.start(DataDir.open(folder.resolve("broker"), "log"), port);
                Processes processes = new Processes(folder);
                Producer<String, byte[]> producer = new KafkaProducer<>(
                        kafka.with("transactional.id", "test").properties(),
                        new StringSerializer(),
                        new ByteArraySerializer())) {
            String topic = kafka.nameOf(Topic.READINGS);
            try (Admin admin = Admin.create(kafka.properties())) {
                admin.createTopics(List.of(new NewTopic(topic, 1, (short) 1)))
                        .all()
                        .get();
            }
            database.run(Recipe.table());
            Recipe recipe = new Recipe(processes, folder, kafka, database);

            producer.initTransactions();
            producer.beginTransaction();
            producer.send(json(topic, reading("undone", NORTH, "2026-03-01T11:00:00Z", PROBE)))
                    .get();
            producer.abortTransaction();
            producer.beginTransaction();
            readings().forEach(reading -> producer.send(json(topic, reading)));
            producer.commitTransaction();
            recipe.awaitRows(5);
            assertRows(database);
            assertChart(database);

            producer.beginTransaction();
            producer.send(
                    new ProducerRecord<>(topic, RecordCodec.READINGS.encode(reading("avro", NORTH, null, PROBE))));
            producer.commitTransaction();
            assertThat(recipe.job().fails()).contains("Failed to deserialize");

            try (Exports exports = new Exports(processes, folder, kafka.bootstrapServers())) {
                exports.assertFilters();
                exports.assertPandas();
                exports.assertMqtt();
            }
        }
    }

    @Test
    void positionsReachTheirTableByBothWaysAndJoinTheirReadings() throws Exception {
        Position first = position("first", "fish-5", "2026-03-01T12:00:00.123456Z", 512_345.678);
        first.setLatitude(60.39123456);
        first.setLongitude(-0.00000012);
        Position odd = position("odd", ODD_NAME, "2026-03-01T12:00:05Z", -0.001);
        odd.setUser(null);
        odd.setDepthEstimated(true);
        List<Position> positions = List.of(first, first, position("first", "fish-5", "2026-03-02T12:00:00Z", 9), odd);
        List<String> rows = List.of(
                "first|fish-5|5|2026-03-01 12:00:00.123456+00|512345.678|6712345.125|3.25|f|60.39123456|-1.2e-07"
                        + "|0.3|[\"pier\", \"buoy\", \"quay\"]",
                "odd|" + ODD_NAME + "|NULL|2026-03-01 12:00:05+00|-0.001|6712345.125|3.25|t|NULL|NULL"
                        + "|0.3|[\"pier\", \"buoy\", \"quay\"]");
        int port = EmbeddedBroker.freePort();
        KafkaAccess kafka = new KafkaAccess(KafkaAccess.loopback(port), Map.of(), KafkaAccess.DEFAULT_PREFIX);
        try (Postgres database = new Postgres(folder);
                EmbeddedBroker broker = EmbeddedBroker.start(DataDir.open(folder.resolve("broker"), "log"), port);
                Processes processes = new Processes(folder);
                Admin admin = Admin.create(kafka.properties());
                Producer<String, byte[]> producer =
                        new KafkaProducer<>(kafka.properties(), new StringSerializer(), new ByteArraySerializer())) {
            database.run(Files.readString(Processes.ROOT.resolve("examples/postgres/positions-table.sql")));
            database.run(Recipe.table());
            insert(processes, database, positions, "--positions");
            insert(processes, database, List.of(reading("first", "fish-5", null, PROBE)));
            assertThat(database.run("SELECT * FROM positions ORDER BY id")).isEqualTo(rows);
            assertThat(database.run(Recipe.statements("track.sql")))
                    .containsExactly("2026-03-01 12:00:00.123456+00|512345.678|6712345.125|3.25|0.3|8.12");

            database.run("DELETE FROM positions");
            String topic = kafka.nameOf(Topic.POSITIONS);
            admin.createTopics(List.of(new NewTopic(topic, 1, (short) 1))).all().get();
            for (Position position : positions) {
                producer.send(
                        new ProducerRecord<>(topic, RecordJson.write(position).getBytes(StandardCharsets.UTF_8)));
            }
            Recipe.ofPositions(processes, folder, kafka, database).awaitRows(2);
            assertThat(database.run("SELECT * FROM positions ORDER BY id")).isEqualTo(rows);
        }
    }

    private static void insert(
            Processes processes, Postgres database, List<? extends IndexedRecord> records, String... flags)
            throws Exception {
        Processes.Child script = processes.start(
                database.environment(), Processes.ROOT.resolve("examples/postgres/insert.sh"), List.of(flags));
        try (OutputStream pipe = script.process().getOutputStream()) {
            for (IndexedRecord record : records) {
                pipe.write((RecordJson.write(record) + "\n").getBytes(StandardCharsets.UTF_8));
            }
        }
        assertThat(script.succeeds()).doesNotContain("ERROR");
    }

    private static Position position(String id, String node, String time, double eastM) {
        Position position = NodeRecords.position(node, Instant.parse(time), eastM, 6_712_345.125, 0.3);
        position.setId(id);
        return position;
    }

    /** The last has an id of its own, so its row shows that all have been written. */
    private static List<Reading> readings() {
        Map<String, Object> extremes = new HashMap<>(Map.of(
                "a",
                Long.MIN_VALUE,
                "b",
                (1L << 53) + 1,
                "c",
                "18446744073709551615",
                "d",
                0.0001,
                "e",
                Math.scalb(1.0, -44),
                "f",
                2e23));
        extremes.put("g", null);
        Reading unsealed = reading("unsealed", ODD_NAME, null, extremes);
        unsealed.setCounter(null);
        return List.of(
                reading("replayed", NORTH, "2026-03-01T12:00:00.123456Z", PROBE),
                reading("replayed", NORTH, "2026-03-02T12:00:00Z", PROBE),
                reading("replayed", NORTH, null, PROBE),
                reading("card", NORTH, null, PROBE),
                reading("card", NORTH, "2026-12-01T00:00:00Z", PROBE),
                reading("card", NORTH, "2026-11-01T04:00:00.250Z", PROBE),
                reading("corrected", NORTH, "2026-07-01T00:00:00Z", PROBE),
                reading("corrected", NORTH, "2026-07-01T00:00:00Z", Map.of("temperature_c", -1.5, "battery_v", 3.0)),
                unsealed,
                reading("plain", "no-layout", "1970-01-01T00:00:00.000001Z", Map.of()));
    }

    private static void assertRows(Postgres database) throws Exception {
        assertThat(database.run("SELECT id, node, time, counter FROM readings"))
                .containsExactlyInAnyOrder(
                        "replayed|north-mooring|2026-03-01 12:00:00.123456+00|258",
                        "card|north-mooring|2026-11-01 04:00:00.25+00|258",
                        "corrected|north-mooring|2026-07-01 00:00:00+00|258",
                        "unsealed|" + ODD_NAME + "|NULL|NULL",
                        "plain|no-layout|1970-01-01 00:00:00.000001+00|258");
        assertThat(database.run("SELECT DISTINCT user_number, data, hydrophones, snr_db FROM readings"))
                .containsExactly("7|\\x032ca000|[\"pier\", \"buoy\"]|-2.3");
        assertThat(database.run("SELECT values FROM readings WHERE node <> 'north-mooring' ORDER BY id"))
                .containsExactly("{}", """
                        {"a": -9223372036854775808, "b": 9007199254740993, "c": 18446744073709551615, "d": 0.0001, \
                        "e": 0.00000000000005684341886080802, "f": 200000000000000000000000, "g": null}""");
        assertThat(database.run(Recipe.statements("query.sql")))
                .containsExactly(
                        "2026-03-01 12:00:00.123456+00|8.12|3.6",
                        "2026-07-01 00:00:00+00|-1.5|3",
                        "2026-11-01 04:00:00.25+00|8.12|3.6");
    }

    /** Grafana's macro is replaced by what its manual says that it becomes. */
    private static void assertChart(Postgres database) throws Exception {
        database.run(Manual.block("export.md", "sql", "CREATE VIEW"));
        String range = "time BETWEEN '2026-03-01T00:00:00Z' AND '2026-08-01T00:00:00Z'";
        assertThat(database.run(Manual.block("export.md", "sql", "SELECT").replace("$__timeFilter(time)", range)))
                .containsExactly(
                        "2026-03-01 12:00:00.123456+00|north-mooring|8.12",
                        "2026-07-01 00:00:00+00|north-mooring|-1.5");
        assertThat(database.run("SELECT value FROM reading_values WHERE field IN ('c', 'g') ORDER BY field"))
                .containsExactly("1.8446744073709552e+19", "NULL");
    }

    private static Reading reading(String id, String node, String time, Map<String, Object> values) {
        return new Reading(
                id,
                node,
                7,
                time == null ? null : Instant.parse(time),
                258,
                ByteBuffer.wrap(new byte[] {0x03, 0x2c, (byte) 0xa0, 0}),
                values,
                List.of("pier", "buoy"),
                -2.3f,
                "run",
                0.5);
    }

    private static ProducerRecord<String, byte[]> json(String topic, Reading reading) {
        return new ProducerRecord<>(
                topic, reading.getNode(), RecordJson.write(reading).getBytes(StandardCharsets.UTF_8));
    }

    @Test
    void theManualsLoginModuleIsInTheSqlConnector() throws IOException {
        String module = Files.readString(Processes.ROOT.resolve("docs/database.md"))
                .replaceFirst("(?s).*jaas.config' = '(\\S+) .*", "$1");
        try (JarFile jar = new JarFile("target/flink-connectors/flink-sql-connector-kafka-5.0.0-2.2.jar")) {
            assertThat(jar.getEntry(module.replace('.', '/') + ".class")).isNotNull();
        }
    }
}
