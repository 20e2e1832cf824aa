package org.otolith.it.traffic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.otolith.cli.Outcome;
import org.otolith.cli.client.BlockPublisher;
import org.otolith.cli.client.TopicReader;
import org.otolith.cli.demo.SceneFeed;
import org.otolith.engine.driver.BlockReceiver;
import org.otolith.engine.driver.Workers;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.engine.record.Packets;
import org.otolith.engine.setting.ArraySet;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.schemas.HydrophoneState;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.MalformedRecordException;
import org.otolith.schemas.Packet;
import org.otolith.schemas.RecordCodec;
import org.otolith.schemas.Reject;
import org.otolith.schemas.SampleBlock;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scene;

/** Eight hydrophones that send while a test strikes, and what a reader of committed records must see in the end. */
public final class Network implements AutoCloseable {
    public static final String USERS = "1-4";

    public static final String ARRAYS =
            "arrays: {west: {hydrophones: [h0, h1, h2, h3]}, east: {hydrophones: [h4, h5, h6, h7]}}\n";

    private static final int HYDROPHONES = 8;
    private static final int SECONDS = 20;
    private static final List<List<Block>> ROUNDS = new ArrayList<>();
    private static final List<Packet> UNDISTURBED = new ArrayList<>();

    /** One block goes missing here, and a junk record follows every so many rounds. */
    private static final int GAP_ROUND = 30;

    private static final int JUNK_PERIOD = 5;

    static {
        Scene scene = new Scene(Scenario.randomAccess(4, 0.5).withHydrophones(HYDROPHONES), SECONDS, 1);
        SceneFeed feed = new SceneFeed(
                scene,
                IntStream.range(0, HYDROPHONES)
                        .mapToObj(h -> new Origin("h" + h, "run", null, null))
                        .toList(),
                Duration.ofMillis(100));
        BlockReceiver receiver = new BlockReceiver(
                ReceiverSettings.of(ReceiverKind.JOINT).withUsers(List.of(1, 2, 3, 4)),
                UNDISTURBED::add,
                status -> {},
                ArraySet.NONE,
                transmission -> {},
                new Workers(1),
                null);
        for (List<Block> round = feed.read(); !round.isEmpty(); round = feed.read()) {
            ROUNDS.add(round.subList(ROUNDS.size() == GAP_ROUND ? 1 : 0, HYDROPHONES));
            ROUNDS.get(ROUNDS.size() - 1).forEach(receiver::accept);
        }
    }

    private final KafkaAccess kafka;
    private final Producer<String, byte[]> producer;
    private final ExecutorService sender = Executors.newSingleThreadExecutor();
    private final CountDownLatch struck = new CountDownLatch(1);
    private final Future<?> sent;

    /** Starts to send in real time. The last third waits for the fault, however slow the machine. */
    public Network(KafkaAccess kafka) {
        this.kafka = kafka;
        producer = new KafkaProducer<>(kafka.properties(), new StringSerializer(), new ByteArraySerializer());
        sent = sender.submit(this::send);
    }

    private int send() throws Exception {
        List<Future<?>> acknowledgements = new ArrayList<>();
        String topic = kafka.nameOf(Topic.SAMPLES);
        for (int round = 0; round < ROUNDS.size(); round++) {
            if (round == 2 * ROUNDS.size() / 3) {
                struck.await();
            }
            for (Block block : ROUNDS.get(round)) {
                acknowledgements.add(producer.send(new ProducerRecord<>(
                        topic,
                        block.origin().hydrophone().compareTo("h4") < 0 ? "west" : "east",
                        RecordCodec.SAMPLES.encode(block.toRecord()))));
            }
            if (round % JUNK_PERIOD == 0) {
                acknowledgements.add(producer.send(new ProducerRecord<>(topic, "h0", new byte[3])));
            }
            Thread.sleep(100);
        }
        for (Future<?> acknowledgement : acknowledgements) {
            acknowledgement.get();
        }
        return acknowledgements.size();
    }

    /** Returns once every hydrophone has packets out and more to come. */
    public void awaitMidStream() throws InterruptedException {
        List<Packet> packets = List.of();
        while (packets.size() < UNDISTURBED.size() / 8
                || packets.stream().map(Packet::getHydrophone).distinct().count() < HYDROPHONES) {
            Thread.sleep(200);
            packets = read(kafka, Topic.PACKETS, RecordCodec.PACKETS);
        }
        assertThat(packets).hasSizeLessThan(UNDISTURBED.size() * 3 / 4);
        // Into the next transaction, so that the fault finds packets written and not committed.
        Thread.sleep(1000);
    }

    /** Proves that the fault came before the end, and lets the rest go. */
    public void faultHasStruck() {
        assertThat(sent).isNotDone();
        struck.countDown();
    }

    public void awaitSent() throws Exception {
        sent.get();
    }

    /** Waits for the end of every run, and checks that each output topic has each record once. */
    public void assertUndisturbed() throws Exception {
        awaitSent();
        List<HydrophoneStatus> statuses = List.of();
        while (statuses.stream()
                        .filter(status -> status.getState() == HydrophoneState.ENDED)
                        .count()
                < HYDROPHONES) {
            Thread.sleep(500);
            statuses = read(kafka, Topic.STATUS, RecordCodec.STATUS);
        }
        // The topics commit one after the other.
        Thread.sleep(2000);
        assertThat(read(kafka, Topic.PACKETS, RecordCodec.PACKETS))
                .map(Network::identity)
                .containsExactlyInAnyOrderElementsOf(
                        UNDISTURBED.stream().map(Network::identity).toList());
        assertThat(statuses.stream().mapToDouble(HydrophoneStatus::getDurationS).sum())
                .isCloseTo(HYDROPHONES * SECONDS - 0.1, within(1e-3));
        assertThat(statuses.stream().mapToInt(HydrophoneStatus::getDecoded).sum())
                .isEqualTo(UNDISTURBED.size());
        assertThat(read(kafka, Topic.REJECTS, RecordCodec.REJECTS))
                .map(Reject::getOffset)
                .doesNotHaveDuplicates()
                .hasSize(junkRecords());
    }

    /** After {@link #assertUndisturbed}, for a job with {@link #ARRAYS}. */
    public void assertEachTransmissionOnce() throws InterruptedException {
        List<List<Object>> expected = UNDISTURBED.stream()
                .map(Packets::payload)
                .distinct()
                .flatMap(payload -> Stream.of("west", "east").map(array -> List.<Object>of(array, payload)))
                .toList();
        while (read(kafka, Topic.TRANSMISSIONS, RecordCodec.TRANSMISSIONS).size() < expected.size()) {
            Thread.sleep(500);
        }
        assertThat(read(kafka, Topic.TRANSMISSIONS, RecordCodec.TRANSMISSIONS))
                .map(t -> List.<Object>of(t.getArray(), Packets.payload(t.getPayload())))
                .containsExactlyInAnyOrderElementsOf(expected);
    }

    public static int packets() {
        return UNDISTURBED.size();
    }

    public static int junkRecords() {
        return ROUNDS.size() / JUNK_PERIOD;
    }

    /** All but the measurements, which an idle flush during the outage may change. */
    private static List<Object> identity(Packet packet) {
        return List.of(packet.getId(), packet.getHydrophone(), packet.getUser(), Packets.payload(packet));
    }

    public static <T extends SpecificRecord> List<T> read(KafkaAccess kafka, Topic topic, RecordCodec<T> codec) {
        List<T> records = new ArrayList<>();
        try (TopicReader reader = new TopicReader(kafka, topic, true)) {
            reader.drain(record -> records.add(record.decode(codec)));
        }
        return records;
    }

    @Override
    public void close() {
        sender.shutdownNow();
        producer.close(Duration.ZERO);
    }

    /** Publishes recordings under another prefix, so that a test can pass their blocks on a part at a time. */
    public static List<SampleBlock> blocksOf(KafkaAccess kafka, Path recordings) {
        String servers = kafka.bootstrapServers();
        Outcome.of("publish", recordings, "--bootstrap-servers", servers, "--topic-prefix", "whole", "--partitions", 1)
                .lines();
        return read(new KafkaAccess(servers, Map.of(), "whole"), Topic.SAMPLES, RecordCodec.SAMPLES);
    }

    public static void publish(KafkaAccess kafka, List<SampleBlock> blocks) throws MalformedRecordException {
        try (BlockPublisher publisher = new BlockPublisher(kafka)) {
            for (SampleBlock block : blocks) {
                publisher.send(Block.of(block, Profile.DEFAULT));
            }
            publisher.flush();
        }
    }
}
