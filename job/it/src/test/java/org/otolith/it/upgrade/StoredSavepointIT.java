package org.otolith.it.upgrade;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.cli.client.BlockPublisher;
import org.otolith.cli.local.DataDir;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.local.LocalCluster;
import org.otolith.cli.local.LocalJob;
import org.otolith.cli.local.SavedState;
import org.otolith.engine.layout.Layouts;
import org.otolith.engine.node.Node;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.engine.setting.ArraySet;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Site;
import org.otolith.engine.site.SoundSpeed;
import org.otolith.engine.site.Station;
import org.otolith.it.traffic.Network;
import org.otolith.modem.array.HydrophoneArray;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.Transmitter;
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
import org.otolith.recording.SampleEncoding;
import org.otolith.schemas.HydrophoneState;
import org.otolith.schemas.Packet;
import org.otolith.schemas.RecordCodec;
import org.otolith.schemas.Transmission;

/**
 * Savepoints as users have stored them. Each was taken in mid-packet, with a block waiting for an earlier one, a run
 * that had ended, and an array in mid-window. A new format adds a folder, which {@code -Dotolith.storeSavepoint=FOLDER}
 * writes; none ever changes.
 */
@Timeout(300)
@Tag("slow")
class StoredSavepointIT {
    private static final int RATE_HZ = 96_000;
    private static final ReceiverSettings RECEIVER =
            ReceiverSettings.of(ReceiverKind.JOINT).withUsers(List.of(1));
    private static final List<Block> PIER = blocks("pier", Map.of(0.2, 1, 0.95, 1, 1.5, 2));
    private static final List<Block> BUOY = blocks("buoy", Map.of(0.5, 1));
    private static final List<Block> BEFORE = Stream.of(PIER.subList(0, 10), PIER.subList(11, 12), BUOY)
            .flatMap(List::stream)
            .toList();

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private Path folder;

    private List<Transmission> transmissions = List.of();
    private StreamSettings stream = StreamSettings.DEFAULT;

    /** Two seconds with a packet of the given user at each given time. */
    private static List<Block> blocks(String hydrophone, Map<Double, Integer> users) {
        Random noise = new Random(1);
        float[] samples = new float[2 * RATE_HZ];
        users.forEach((atS, user) -> {
            float[] packet = new Transmitter(Profile.DEFAULT, RATE_HZ)
                    .passband(user, Payload.of(new byte[Profile.DEFAULT.payloadBytes()]));
            System.arraycopy(packet, 0, samples, (int) (atS * RATE_HZ), packet.length);
        });
        for (int i = 0; i < samples.length; i++) {
            samples[i] = 0.1f * samples[i] + 0.02f * (float) noise.nextGaussian();
        }
        Origin origin = new Origin(
                hydrophone, "run", Instant.parse("2026-03-01T12:00:00Z"), new Origin.Source("a.wav", 0, "a", 0));
        int length = RATE_HZ / 10;
        return IntStream.range(0, 20)
                .mapToObj(i -> new Block(
                        origin,
                        (long) i * length,
                        RATE_HZ,
                        SampleEncoding.INT16,
                        SampleEncoding.toInt16(Arrays.copyOfRange(samples, i * length, (i + 1) * length)),
                        i == 19))
                .toList();
    }

    /** Runs the job over the blocks on a new broker, and returns the packets. */
    private List<Packet> run(ReceiverSettings receiver, List<Block> blocks, Optional<Snapshot> from) throws Exception {
        int port = EmbeddedBroker.freePort();
        DataDir dir = DataDir.open(folder, "run.log");
        KafkaAccess kafka = new KafkaAccess(KafkaAccess.loopback(port), Map.of(), KafkaAccess.DEFAULT_PREFIX)
                .with("transaction.timeout.ms", "60000");
        JobSettings job = new JobSettings(
                OptionalInt.of(from.isPresent() ? 2 : 1),
                JobSettings.DEFAULT_MAX_PARALLELISM,
                Duration.ofMinutes(10),
                Delivery.EXACTLY_ONCE,
                OutputEncoding.AVRO,
                stream.withArrays(new ArraySet(List.of(
                        new HydrophoneArray("bay", List.of("pier", "buoy"), Duration.ZERO, Duration.ofMinutes(5))))));
        try (EmbeddedBroker broker = EmbeddedBroker.start(dir, port);
                BrokerAdmin admin = new BrokerAdmin(kafka);
                LocalCluster cluster = LocalCluster.start(dir, job, receiver);
                BlockPublisher publisher = new BlockPublisher(kafka)) {
            admin.createMissingTopics(KafkaJob.topics(job), new TopicLayout(1, 1));
            blocks.forEach(publisher::send);
            publisher.flush();
            LocalJob running = cluster.submit(
                    new KafkaJob(receiver, job, kafka, OffsetRange.all()),
                    from,
                    true,
                    new PrintWriter(new StringWriter()));
            running.awaitRunning();
            HydrophoneState awaited = from.isPresent() ? HydrophoneState.ENDED : HydrophoneState.SILENT;
            while (Network.read(kafka, Topic.STATUS, RecordCodec.STATUS).stream()
                    .noneMatch(status -> status.getState() == awaited
                            && status.getHydrophone().equals("pier"))) {
                running.awaitEnd(Duration.ofMillis(200));
                running.checkpoint();
            }
            // Its reject is in a transaction that the savepoint names, and that the next broker has never heard of.
            publisher.send(
                    new Block(PIER.get(0).origin(), -1, RATE_HZ, SampleEncoding.INT16, ByteBuffer.allocate(0), false));
            publisher.flush();
            running.awaitEnd(Duration.ofSeconds(1));
            running.stop();
            transmissions = Network.read(kafka, Topic.TRANSMISSIONS, RecordCodec.TRANSMISSIONS);
            return Network.read(kafka, Topic.PACKETS, RecordCodec.PACKETS);
        }
    }

    private static Optional<Snapshot> stored(String name) throws IOException {
        return Optional.of(Snapshot.read(
                Path.of("src/test/resources/savepoints", name).toAbsolutePath().toString()));
    }

    @ParameterizedTest
    @ValueSource(strings = {"1", "2"})
    void aStoredSavepointGoesOnWithANewUserAndASite(String name) throws Exception {
        List<Station> hydrophones = Stream.of("pier", "buoy", "jetty")
                .map(hydrophone -> new Station(hydrophone, new Place(hydrophone.charAt(0), hydrophone.charAt(1), 5), 1))
                .toList();
        stream = stream.withNodes(
                        new NodeSet(List.of(new Node(2, "tag", Layouts.NONE, null, Node.DEFAULT_MAX_DELAY, null))))
                .withSite(new Site(null, SoundSpeed.DEFAULT, 10, hydrophones, List.of()));
        // What came before the savepoint is replaced, so only the state can supply the packet's first half.
        List<Block> blocks = new ArrayList<>(Collections.nCopies(BEFORE.size() + 1, PIER.get(0)));
        blocks.add(PIER.get(10));
        blocks.addAll(PIER.subList(12, 20));
        // Other classes have run their jobs in this JVM.
        Set<Thread> earlier = Thread.getAllStackTraces().keySet();
        assertThat(run(RECEIVER.withUsers(List.of(1, 2)), blocks, stored(name)))
                .map(packet -> "%s %s %s"
                        .formatted(
                                packet.getFile(),
                                packet.getUser(),
                                packet.getTime().truncatedTo(ChronoUnit.MILLIS)))
                .containsExactlyInAnyOrder("a.wav 1 2026-03-01T12:00:00.950Z", "a.wav 2 2026-03-01T12:00:01.500Z");
        assertThat(transmissions)
                .map(transmission -> (int) (100 * transmission.getOffsetS()))
                .containsExactlyInAnyOrder(20, 50, 95, 150);
        assertThat(Files.readString(folder.resolve("run.log"))).contains("forgotten a restored transaction");
        assertThat(Thread.getAllStackTraces().keySet())
                .filteredOn(thread -> !earlier.contains(thread))
                .noneMatch(thread -> thread.getName().startsWith("kafka-admin-client"));
    }

    @Test
    void theJobItselfRefusesASettingThatCannotChange() {
        assertThatThrownBy(() -> run(ReceiverSettings.of(ReceiverKind.PAPER), List.of(), stored("1")))
                .hasMessageContaining("receiver is joint in the checkpoint and cannot change to paper");
    }

    @Test
    @EnabledIfSystemProperty(
            named = "otolith.storeSavepoint",
            matches = ".+",
            disabledReason = "It writes a test's input.")
    void store() throws Exception {
        assertThat(run(RECEIVER, BEFORE, Optional.empty())).hasSize(2);
        Path target = Path.of(System.getProperty("otolith.storeSavepoint"));
        Snapshot saved = new SavedState(DataDir.open(folder, "run.log"))
                .newestWhole(System.err::println)
                .orElseThrow();
        FileUtils.copyDirectory(Path.of(saved.location()).getParent().toFile(), target.toFile());
        // Small states carry the path where they were written, as a label only.
        Path metadata = target.resolve("_metadata");
        Files.writeString(
                metadata,
                Files.readString(metadata, StandardCharsets.ISO_8859_1)
                        .replace(folder.toString(), "/".repeat(folder.toString().length())),
                StandardCharsets.ISO_8859_1);
    }
}
