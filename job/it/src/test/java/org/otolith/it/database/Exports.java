package org.otolith.it.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.otolith.console.NodeRecords.reading;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.otolith.cli.Outcome;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.Lake;
import org.otolith.cli.support.Processes;
import org.otolith.it.manual.Manual;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.schemas.Reading;
import org.otolith.schemas.RecordCodec;

/** {@code tail}'s filters and the recipes of {@code docs/export.md}, on topics of their own at a running broker. */
final class Exports implements AutoCloseable {
    private static final Instant MARCH = Instant.parse("2026-03-01T12:00:00Z");

    private final Processes processes;
    private final Path folder;
    private final KafkaAccess kafka;
    private final List<String> flags;
    private final Producer<String, byte[]> producer;

    Exports(Processes processes, Path folder, String broker) throws Exception {
        this.processes = processes;
        this.folder = folder;
        kafka = new KafkaAccess(broker, Map.of(), "export");
        flags = List.of("--bootstrap-servers=" + broker, "--topic-prefix=export");
        producer = new KafkaProducer<>(kafka.properties(), new StringSerializer(), new ByteArraySerializer());
        try (Admin admin = Admin.create(kafka.properties())) {
            NewTopic topic = new NewTopic(kafka.nameOf(Topic.READINGS), 2, (short) 1);
            admin.createTopics(List.of(topic.configs(Map.of("retention.ms", "-1"))))
                    .all()
                    .get();
        }
        // Reading 1 has a clock that is months ahead, and reading 5 is from a card.
        send(probe(0, MARCH.minus(Duration.ofDays(90)), 1.0), MARCH.minus(Duration.ofDays(90)));
        send(probe(1, MARCH.plusSeconds(2 * 86_400), 2.0), MARCH.minus(Duration.ofDays(89)));
        send(probe(2, MARCH, 8.0), MARCH.minus(Duration.ofHours(13)));
        send(reading(21, "NA", 3, MARCH.plusSeconds(60), Map.of("level_m", 1.5)), MARCH.plusSeconds(60));
        send(reading(7, "north-mooring", 4, MARCH.plusMillis(120_500), Map.of("time", 5L)), MARCH.plusSeconds(130));
        send(probe(5, MARCH.plusSeconds(600), 9.0), Instant.now());
        send(probe(6, null, 3.0), Instant.now());
        send(probe(7, MARCH.plusSeconds(900), null), Instant.now());
    }

    private static Reading probe(int number, Instant time, Double degrees) {
        return reading(7, "north-mooring", number, time, Collections.singletonMap("temperature_c", degrees));
    }

    private void send(Reading reading, Instant written) throws Exception {
        byte[] value = RecordCodec.READINGS.encode(reading);
        String topic = kafka.nameOf(Topic.READINGS);
        producer.send(new ProducerRecord<>(
                        topic, reading.getUser() % 3 % 2, written.toEpochMilli(), reading.getNode(), value))
                .get();
    }

    private Outcome tail(String words) {
        List<String> all = new ArrayList<>(List.of(("tail --topic readings " + words).split(" ")));
        all.addAll(flags);
        return Outcome.of(all.toArray());
    }

    private List<String> counters(String words) {
        return Lake.field(Lake.packets(tail("--format jsonl " + words).lines()), "counter");
    }

    void assertFilters() {
        assertThat(counters("--since 2026-03-01T12:00Z --until 2026-03-01T12:10Z"))
                .containsExactlyInAnyOrder("2", "3", "4");
        assertThat(counters("--until 2026-01-01")).containsExactly("0");
        assertThat(counters("--since 2026-03-02 --exit-at-end"))
                .as("the old records are not read")
                .isEmpty();
        assertThat(counters("--since 2026-03-02 --exit-at-end --from-beginning"))
                .containsExactly("1");
        assertThat(counters("--since 2h --exit-at-end")).isEmpty();
        Outcome gauge = tail("--from-beginning --exit-at-end --format csv --wide --node NA --node nrth");
        assertThat(gauge.lines()).hasSize(2).first().asString().endsWith(",offset_s,level_m");
        assertThat(gauge.err()).contains("'nrth'").doesNotContain("'NA'");
        assertThat(tail("--exit-at-end --format csv --wide").lines())
                .singleElement()
                .asString()
                .endsWith(",offset_s,level_m,temperature_c,values.time");
    }

    /** Only the addresses are replaced. */
    private Processes.Child type(String start, int mqttPort) throws IOException {
        String typed = Manual.block("export.md", "sh", start)
                .replace("./otolith tail", Processes.ROOT.resolve("otolith") + " tail " + String.join(" ", flags))
                .replace("-h localhost -p 1883", "-h 127.0.0.1 -p " + mqttPort);
        return processes.start(Map.of("OTOLITH_NO_BUILD", "1"), "bash", "-euo", "pipefail", "-c", typed);
    }

    void assertPandas() throws Exception {
        Processes.needs("pandas", "/usr/bin/python3", "-c", "import pandas");
        type("# To a file", 0).succeeds();
        String script = Manual.block("export.md", "python", "import pandas") + "print(sorted(set(readings.node)))\n";
        assertThat(processes.start(Map.of(), "/usr/bin/python3", "-c", script).succeeds())
                .containsPattern("north-mooring +2026-03-01 00:00:00\\+00:00 +8.5\n")
                .contains("['NA', 'north-mooring']");
    }

    void assertMqtt() throws Exception {
        Processes.needs("mosquitto", "test", "-x", "/usr/sbin/mosquitto", "-a", "-x", "/usr/bin/mosquitto_sub");
        int port = EmbeddedBroker.freePort();
        Path config = Files.writeString(
                folder.resolve("mosquitto.conf"), "listener %s 127.0.0.1\nallow_anonymous true\n".formatted(port));
        Processes.Child server = processes
                .start(Map.of(), "/usr/sbin/mosquitto", "-v", "-c", config)
                .await(" running");
        Processes.Child subscriber = processes.start(
                Map.of(), "mosquitto_sub", "-h", "127.0.0.1", "-p", port, "-t", "otolith/readings", "-C", 2);
        server.await("Sending SUBACK");
        Processes.Child bridge = type("# To MQTT", port);
        try {
            bridge.await("Waiting for records");
            send(reading(7, "Bjørn\n#", 8, MARCH, Map.of("ticks", Long.MAX_VALUE)), Instant.now());
            send(probe(9, MARCH, -1.5), Instant.now());
            List<JsonNode> got = Lake.packets(subscriber.succeeds().lines().toList());
            assertThat(Lake.field(got, "node")).containsExactly("Bjørn\n#", "north-mooring");
            assertThat(got)
                    .map(reading -> reading.path("values").toString())
                    .containsExactly("{\"ticks\":9223372036854775807}", "{\"temperature_c\":-1.5}");
        } finally {
            bridge.process().descendants().forEach(ProcessHandle::destroyForcibly);
        }
    }

    @Override
    public void close() {
        producer.close();
    }
}
