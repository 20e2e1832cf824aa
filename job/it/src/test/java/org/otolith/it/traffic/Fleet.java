package org.otolith.it.traffic;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.clients.admin.TransactionState;
import org.otolith.cli.client.BlockPublisher;
import org.otolith.cli.demo.SceneFeed;
import org.otolith.engine.driver.BlockReceiver;
import org.otolith.engine.driver.Workers;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.DownConverter;
import org.otolith.engine.record.Origin;
import org.otolith.engine.record.Packets;
import org.otolith.engine.setting.ArraySet;
import org.otolith.modem.baseband.ComplexDemodulator;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;
import org.otolith.pipeline.kafka.BrokerAdmin;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.pipeline.kafka.TopicLayout;
import org.otolith.schemas.Packet;
import org.otolith.schemas.RecordCodec;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scene;
import org.otolith.sim.channel.Range;

/** Hydrophones' baseband blocks, to be sent a few seconds at a time, and the packets that they hold. */
public final class Fleet {
    public static final String USERS = "1-3";
    public static final ReceiverSettings RECEIVER =
            ReceiverSettings.of(ReceiverKind.JOINT).withUsers(List.of(1, 2, 3));

    private final List<List<Block>> rounds = new ArrayList<>();
    private final List<Packet> expected = new ArrayList<>();
    private final List<Double> cutsS = new ArrayList<>();
    private final Set<List<Object>> mayRepeat = new HashSet<>();
    private int sentRounds;

    /** The packets are strong and seldom collide, so that a cut costs no packet but the one that it goes through. */
    public Fleet(int hydrophones, int seconds, long seed) {
        Scenario scenario =
                Scenario.randomAccess(3, 0.25).withSnrDb(new Range(18, 22)).withHydrophones(hydrophones);
        SceneFeed feed = new SceneFeed(
                new Scene(scenario, seconds, seed, Profile.DEFAULT, 96_000),
                IntStream.range(0, hydrophones)
                        .mapToObj(h -> new Origin("h" + h, "run", null, null))
                        .toList(),
                Duration.ofMillis(200));
        List<DownConverter> converters = Stream.generate(() -> new DownConverter(
                        Profile.DEFAULT, new ComplexDemodulator(Profile.DEFAULT, 96_000, Kernels.best())))
                .limit(hydrophones)
                .toList();
        BlockReceiver receiver = new BlockReceiver(
                RECEIVER, expected::add, status -> {}, ArraySet.NONE, sent -> {}, new Workers(1), null);
        for (List<Block> round = feed.read(); !round.isEmpty(); round = feed.read()) {
            List<Block> passband = round;
            rounds.add(IntStream.range(0, hydrophones)
                    .mapToObj(h -> converters.get(h).convert(passband.get(h)))
                    .toList());
            rounds.get(rounds.size() - 1).forEach(receiver::accept);
        }
    }

    public List<Packet> expected() {
        return expected;
    }

    /** Sends the next seconds, to the partitions that the topic has now. */
    public void send(KafkaAccess kafka, int seconds) {
        try (BlockPublisher publisher = new BlockPublisher(kafka)) {
            for (int end = Math.min(rounds.size(), sentRounds + 5 * seconds); sentRounds < end; sentRounds++) {
                rounds.get(sentRounds).forEach(publisher::send);
            }
            publisher.flush();
        }
    }

    public void sendTheRest(KafkaAccess kafka) {
        send(kafka, rounds.size());
    }

    /** Gives the samples and the packets more partitions. The next blocks may overtake those that were sent. */
    public void grow(KafkaAccess kafka, int partitions) throws Exception {
        Block next = rounds.get(sentRounds).get(0);
        cutsS.add((double) next.firstSample() / next.sampleRateHz());
        try (Admin admin = Admin.create(kafka.properties())) {
            List<String> topics = List.of(kafka.nameOf(Topic.SAMPLES), kafka.nameOf(Topic.PACKETS));
            admin.createPartitions(topics.stream()
                            .collect(Collectors.toMap(topic -> topic, topic -> NewPartitions.increaseTo(partitions))))
                    .all()
                    .get();
            while (admin.describeTopics(topics).allTopicNames().get().values().stream()
                    .anyMatch(topic -> topic.partitions().size() < partitions)) {
                Thread.sleep(50);
            }
        }
        BrokerAdmin.createMissingTopics(kafka, new TopicLayout(partitions, 1));
    }

    /** After a fall back to a checkpoint that had committed these: the others of the samples sent may come again. */
    public void allowRepeatsOfAllBut(List<Packet> safe) {
        Block next = rounds.get(sentRounds).get(0);
        List<List<Object>> safeIdentities = safe.stream().map(Fleet::identity).toList();
        expected.stream()
                .filter(packet -> packet.getOffsetS() < (double) next.firstSample() / next.sampleRateHz())
                .map(Fleet::identity)
                .filter(identity -> !safeIdentities.contains(identity))
                .forEach(mayRepeat::add);
    }

    /** Waits for the packets, and checks that each has come once, save that one across a cut may be missing. */
    public List<Packet> awaitEachOnce(KafkaAccess kafka) throws InterruptedException {
        List<List<Object>> due = expected.stream()
                .filter(packet -> cutsS.stream()
                        .noneMatch(cutS -> cutS > packet.getOffsetS()
                                && cutS < packet.getOffsetS() + Profile.DEFAULT.packetSeconds()))
                .map(Fleet::identity)
                .toList();
        List<Packet> packets = List.of();
        for (int quiet = 0;
                quiet < 120
                        && !packets.stream()
                                .map(Fleet::identity)
                                .collect(Collectors.toSet())
                                .containsAll(due); ) {
            int before = packets.size();
            Thread.sleep(500);
            packets = Network.read(kafka, Topic.PACKETS, RecordCodec.PACKETS);
            quiet = packets.size() > before ? 0 : quiet + 1;
        }
        assertThat(packets.stream().map(Fleet::identity).filter(identity -> !mayRepeat.contains(identity)))
                .doesNotHaveDuplicates();
        assertThat(packets.stream().map(Fleet::identity).toList())
                .containsAll(due)
                .isSubsetOf(expected.stream().map(Fleet::identity).toList());
        return packets;
    }

    private static List<Object> identity(Packet packet) {
        return List.of(packet.getHydrophone(), packet.getUser(), Packets.payload(packet));
    }

    /** The ids of the transactions that are open. */
    public static List<String> openTransactions(KafkaAccess kafka) throws Exception {
        try (Admin admin = Admin.create(kafka.properties())) {
            return admin.listTransactions().all().get().stream()
                    .filter(transaction -> transaction.state() == TransactionState.ONGOING)
                    .map(TransactionListing::transactionalId)
                    .toList();
        }
    }
}
