package org.otolith.it.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTransactionsOptions;
import org.apache.kafka.clients.admin.TransactionState;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.cli.Outcome;
import org.otolith.cli.client.TopicReader;
import org.otolith.cli.local.DataDir;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.Lake;
import org.otolith.cli.support.NodeExample;
import org.otolith.cli.support.Processes;
import org.otolith.it.traffic.Network;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.schemas.Reading;
import org.otolith.schemas.RecordCodec;

/** From the C transmitter to rows, through water, {@code publish}, a {@code run} that is killed, and the recipe. */
@Tag("slow")
@Timeout(400)
class NodeToDatabaseIT {
    private static final int BYTES_PER_S = Short.BYTES * NodeExample.SAMPLE_RATE_HZ;

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private Path folder;

    private KafkaAccess kafka;
    private Path config;
    private final List<Input> inputs = new ArrayList<>();

    /** A recording that goes down the pipe of {@code publish -} as the test lets it. */
    private record Input(InputStream wav, Processes.Child publish) {}

    @Test
    void eachMessageIsOneRowThoughTheJobIsKilled() throws Exception {
        Harbour harbour = new Harbour(NodeExample.build(folder));
        config = Files.copy(Processes.ROOT.resolve("examples/nodes.yaml"), folder.resolve("nodes.yaml"));
        Files.writeString(folder.resolve("keys.yaml"), "7: " + Harbour.KEY_HEX + "\n");
        Path card = Files.createDirectory(folder.resolve("card"));
        int port = EmbeddedBroker.freePort();
        kafka = new KafkaAccess(KafkaAccess.loopback(port), Map.of(), KafkaAccess.DEFAULT_PREFIX);
        try (Postgres database = new Postgres(folder);
                EmbeddedBroker broker = EmbeddedBroker.start(DataDir.open(folder.resolve("broker"), "log"), port);
                Processes processes = new Processes(folder)) {
            database.run(Recipe.table());
            Processes.Child first = run(processes).await("Running");
            Recipe recipe = new Recipe(processes, folder, kafka, database);
            for (String name : Harbour.HYDROPHONES) {
                inputs.add(new Input(
                        Files.newInputStream(harbour.record(name, card)),
                        processes.otolith(
                                "publish", "-", "--hydrophone", name, "--start", Harbour.START, brokerFlag())));
            }
            send(8);
            recipe.awaitRows(3);

            send(11);
            awaitUncommittedReadings(7);
            first.kill();
            send(Harbour.SECONDS);
            for (Input input : inputs) {
                input.wav().close();
                input.publish().process().getOutputStream().close();
                input.publish().succeeds();
            }
            Processes.Child second = run(processes).await("Going on from checkpoint");
            recipe.awaitRows(harbour.messages().size());

            String statuses = assertStatuses();
            assertRows(database, harbour);
            assertThat(Network.read(kafka, Topic.PACKETS, RecordCodec.PACKETS))
                    .hasSize(Harbour.HYDROPHONES.size() * harbour.transmissions());
            List<String> ids = database.run("SELECT id FROM readings");
            assertThat(readings()).map(Reading::getId).containsExactlyInAnyOrderElementsOf(ids);
            Outcome decoded = Outcome.of("decode", card, "--config", config, "--readings", "--format", "jsonl");
            assertThat(Lake.field(Lake.packets(decoded.lines()), "id")).containsExactlyInAnyOrderElementsOf(ids);
            second.kill();
            assertNoKey(processes.allLogs() + statuses + decoded);
        }
    }

    private String brokerFlag() {
        return "--bootstrap-servers=" + kafka.bootstrapServers();
    }

    private Processes.Child run(Processes processes) throws IOException {
        return processes.otolith("run", "--config", config, "--output-encoding", "json", brokerFlag());
    }

    /** The next seconds of both recordings. */
    private void send(int seconds) throws IOException {
        for (int second = 0; second < seconds; second++) {
            for (Input input : inputs) {
                OutputStream pipe = input.publish().process().getOutputStream();
                pipe.write(input.wav().readNBytes(BYTES_PER_S));
                pipe.flush();
            }
        }
    }

    /** Returns at the worst moment for a kill. Should a busy machine miss each, it returns once all are committed. */
    private void awaitUncommittedReadings(int all) throws Exception {
        try (Admin admin = Admin.create(kafka.properties())) {
            var open = new ListTransactionsOptions().filterStates(List.of(TransactionState.ONGOING));
            for (int look = 1; look % 500 != 0 || readings().size() < all; look++) {
                if (admin.listTransactions(open).all().get().stream()
                        .anyMatch(listed -> listed.transactionalId().startsWith(kafka.nameOf(Topic.READINGS)))) {
                    return;
                }
                Thread.sleep(10);
            }
        }
    }

    private List<Reading> readings() {
        return Network.read(kafka, Topic.READINGS, RecordCodec.READINGS);
    }

    /** Waits for the status that counts the sealed node's last message, and returns all that {@code tail} printed. */
    private String assertStatuses() throws InterruptedException {
        while (Network.read(kafka, Topic.NODES, RecordCodec.NODES).stream()
                .noneMatch(status -> status.getMessages() >= 6)) {
            Thread.sleep(300);
        }
        Outcome tail = Outcome.of(
                "tail", "--topic", "nodes", "--from-beginning", "--exit-at-end", "--format", "jsonl", brokerFlag());
        JsonNode north = Lake.packets(tail.lines()).stream()
                .filter(status -> status.path("node").asText().equals(Harbour.NORTH))
                .reduce((earlier, later) -> later)
                .orElseThrow();
        assertThat(north.toString())
                .contains(
                        "\"state\":\"heard\"", "\"messages\":6,\"missed\":0,\"refused\":{\"forged\":1,\"replayed\":1}");
        return tail.toString();
    }

    /** On a busy machine the nearer hydrophone may come too late, so a row's time is that of the first it lists. */
    private static void assertRows(Postgres database, Harbour harbour) throws Exception {
        List<String> rows = database.run("""
                SELECT node, counter, values, hydrophones ->> 0, extract(epoch FROM time - '%s')
                FROM readings ORDER BY node, time""".formatted(Harbour.START));
        List<Harbour.Message> due = Stream.of(Harbour.GAUGE, Harbour.NORTH)
                .flatMap(node -> harbour.messages().stream()
                        .filter(message -> message.node().equals(node)))
                .toList();
        assertThat(rows).hasSameSizeAs(due);
        for (int i = 0; i < due.size(); i++) {
            Harbour.Message message = due.get(i);
            String[] row = rows.get(i).split("\\|");
            assertThat(row).startsWith(message.node(), message.counter(), message.values());
            assertThat(Double.parseDouble(row[4])).as(rows.get(i)).isCloseTo(message.arrivalS(row[3]), within(2e-4));
        }
        assertThat(database.run("SELECT DISTINCT node, hydrophones FROM readings"))
                .contains(Harbour.NORTH + "|[\"pier\", \"buoy\"]", Harbour.GAUGE + "|[\"buoy\", \"pier\"]");
    }

    /** Looks in what was printed, in the output topics, and in the job's log and checkpoints. */
    private void assertNoKey(String printed) throws IOException {
        byte[] key = HexFormat.of().parseHex(Harbour.KEY_HEX);
        StringBuilder all = new StringBuilder(printed);
        for (Topic topic : List.of(Topic.PACKETS, Topic.STATUS, Topic.REJECTS, Topic.READINGS, Topic.NODES)) {
            try (TopicReader reader = new TopicReader(kafka, topic, true)) {
                reader.drain(record -> all.append(StandardCharsets.ISO_8859_1.decode(record.value())));
            }
        }
        Path data = folder.resolve("otolith-data");
        try (Stream<Path> tree = Files.walk(data)) {
            List<Path> files = tree.filter(file -> Files.isRegularFile(file) && !file.startsWith(data.resolve("tmp")))
                    .toList();
            assertThat(files).anyMatch(file -> file.endsWith("_metadata")).anyMatch(file -> file.endsWith("run.log"));
            for (Path file : files) {
                all.append(Files.readString(file, StandardCharsets.ISO_8859_1));
            }
        }
        assertThat(List.of(
                        Harbour.KEY_HEX,
                        HexFormat.of().withUpperCase().formatHex(key),
                        Base64.getEncoder().encodeToString(key),
                        Arrays.toString(key),
                        new String(key, StandardCharsets.ISO_8859_1)))
                .noneMatch(form -> all.indexOf(form) >= 0);
    }
}
