package org.otolith.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.otolith.cli.client.BlockPublisher;
import org.otolith.cli.client.TopicReader;
import org.otolith.cli.feed.Pace;
import org.otolith.cli.feed.SceneFeed;
import org.otolith.cli.local.DataDir;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.local.Lifetime;
import org.otolith.cli.local.LocalCluster;
import org.otolith.cli.local.LocalJob;
import org.otolith.cli.text.OutputFormat;
import org.otolith.cli.text.RecordPrinter;
import org.otolith.modem.array.HydrophoneArray;
import org.otolith.modem.check.Require;
import org.otolith.modem.receive.ReceiverSettings;
import org.otolith.pipeline.JobSettings;
import org.otolith.pipeline.kafka.BrokerAdmin;
import org.otolith.pipeline.kafka.Delivery;
import org.otolith.pipeline.kafka.Extent;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.pipeline.kafka.TopicLayout;
import org.otolith.pipeline.option.ConfigOption;
import org.otolith.pipeline.option.ReceiverOptions;
import org.otolith.pipeline.record.Block;
import org.otolith.pipeline.record.Origin;
import org.otolith.pipeline.record.Packets;
import org.otolith.pipeline.record.RawRecord;
import org.otolith.pipeline.stage.ArraySet;
import org.otolith.schemas.Packet;
import org.otolith.schemas.RecordCodec;
import org.otolith.schemas.Transmission;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scene;
import org.otolith.sim.Score;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code otolith demo}. */
@Command(
        name = "demo",
        description =
                "Runs the whole job on a simulated lake, with Kafka and Flink inside this process, and scores it.")
final class DemoCommand implements Callable<Integer> {
    private static final List<String> HYDROPHONES = List.of("north", "east", "south");
    private static final int USERS = 6;
    /** Too faint for any one hydrophone. */
    private static final int FAR_USER = USERS;

    private static final double FAR_SNR_DB = -2;
    private static final double LOAD = 0.6;
    private static final Duration BLOCK = Duration.ofMillis(100);

    private static final String NEXT_STEPS = """

            Try next:
              ./otolith transmit "hello, lake" -o hello.wav    make a packet
              ./otolith decode hello.wav                       decode a recording, with no cluster
              ./otolith run                                    keep the job running; then, in other terminals:
              ./otolith tail                                   print packets as they decode
              ./otolith publish hello.wav                      send a recording through the job
              ./otolith simulate load-200 -o busy              a recording with two packets in the water at a time""";

    @Spec
    private CommandSpec spec;

    @Option(names = "--seconds", paramLabel = "S", description = "How long the lake is heard, in real time.")
    private double seconds = 15;

    @Option(names = "--seed", paramLabel = "N", description = "Another seed gives another lake.")
    private long seed = 1;

    @Mixin
    private ReceiverOptions receiver;

    @Mixin
    ConfigOption config = new ConfigOption();

    private final List<Packet> packets = new ArrayList<>();
    private final List<Transmission> transmissions = new ArrayList<>();

    @Override
    public Integer call() throws Exception {
        ReceiverSettings settings = receiver.settings();
        Require.inRange("seconds", seconds, 1, 600);
        Scene scene = new Scene(
                        Scenario.randomAccess(USERS, LOAD)
                                .withHydrophones(HYDROPHONES.size())
                                .withClicksPerS(3),
                        seconds,
                        seed)
                .with(arrival -> arrival.user() == FAR_USER ? arrival.withSnrDb(FAR_SNR_DB) : arrival);
        PrintWriter err = spec.commandLine().getErr();
        try (Lifetime lifetime = new Lifetime(err)) {
            Path folder = lifetime.temporaryFolder("otolith-demo");
            runLake(scene, settings, DataDir.open(folder, "demo.log"), lifetime);
        }
        printScore(scene);
        printArray(scene);
        err.println(NEXT_STEPS);
        return 0;
    }

    private void runLake(Scene scene, ReceiverSettings settings, DataDir dir, Lifetime lifetime) throws Exception {
        PrintWriter err = spec.commandLine().getErr();
        err.println("Starting a Kafka broker and a Flink cluster in this process, on loopback.");
        int port = EmbeddedBroker.freePort();
        lifetime.own(() -> EmbeddedBroker.start(dir, port));
        KafkaAccess kafka = new KafkaAccess(KafkaAccess.loopback(port), Map.of(), KafkaAccess.DEFAULT_PREFIX);
        BrokerAdmin.createMissingTopics(kafka, new TopicLayout(1, 1));

        Instant now = Instant.now().truncatedTo(ChronoUnit.MICROS);
        SceneFeed feed = new SceneFeed(
                scene,
                HYDROPHONES.stream()
                        .map(name -> new Origin(name, "demo", now, null))
                        .toList(),
                BLOCK);
        // The job ends at the offset that the last block will have, so the score needs no guess at when all is decoded.
        Extent extent = Extent.firstRecords(kafka, feed.blockCount());
        JobSettings jobSettings = JobSettings.of(2, Delivery.AT_LEAST_ONCE)
                .withArrays(new ArraySet(List.of(HydrophoneArray.of("lake", HYDROPHONES))));
        LocalJob job = lifetime.own(() -> LocalCluster.start(dir, jobSettings, settings))
                .submit(kafka, extent, err);
        job.awaitRunning();

        err.printf(
                "%d users send whenever they like, and %d hydrophones listen to a simulated lake.%n%n",
                USERS, HYDROPHONES.size());
        RecordPrinter printer = new RecordPrinter(spec.commandLine().getOut(), OutputFormat.TABLE);
        try (BlockPublisher publisher = new BlockPublisher(kafka);
                TopicReader reader = new TopicReader(kafka, Topic.PACKETS, true)) {
            Pace pace = new Pace();
            for (List<Block> blocks = feed.read(); !blocks.isEmpty(); blocks = feed.read()) {
                pace.await((double) blocks.get(0).endSample() / scene.sampleRateHz());
                blocks.forEach(publisher::send);
                reader.poll(record -> show(record, printer));
            }
            publisher.flush();
            while (!job.awaitEnd(Duration.ZERO)) {
                reader.poll(record -> show(record, printer));
            }
            reader.drain(record -> show(record, printer));
        }
        try (TopicReader reader = new TopicReader(kafka, Topic.TRANSMISSIONS, true)) {
            reader.drain(record -> transmissions.add(record.decode(RecordCodec.TRANSMISSIONS)));
        }
    }

    private void show(RawRecord record, RecordPrinter printer) {
        Packet packet = record.decode(RecordCodec.PACKETS);
        packets.add(packet);
        printer.print(packet);
    }

    private void printArray(Scene scene) {
        PrintWriter out = spec.commandLine().getOut();
        List<Transmission> onlyTogether = transmissions.stream()
                .filter(t -> RecordPrinter.decodedAlone(t) == 0)
                .toList();
        Score score = Score.of(
                scene.truth().stream()
                        .filter(arrival -> arrival.hydrophone() == 0)
                        .toList(),
                transmissions.stream()
                        .map(t -> new Score.Decoded(0, t.getUser(), Packets.payload(t.getPayload()), t.getOffsetS()))
                        .toList());
        out.printf(
                "%nUser %s is far away. No single hydrophone could decode these packets; the array did:%n%n", FAR_USER);
        onlyTogether.forEach(new RecordPrinter(out, OutputFormat.TABLE)::print);
        out.printf(
                "%nThe array has %s of %s transmissions, %s of them only by decoding together. "
                        + "Invented: %s. Repeated: %s.%n",
                score.sent() - score.lost(), score.sent(), onlyTogether.size(), score.invented(), score.repeated());
    }

    private void printScore(Scene scene) {
        Score score = Score.of(
                scene.truth().stream()
                        .filter(arrival -> arrival.user() != FAR_USER)
                        .toList(),
                packets.stream()
                        .filter(p -> p.getUser() != FAR_USER)
                        .map(p -> new Score.Decoded(
                                HYDROPHONES.indexOf(p.getHydrophone()),
                                p.getUser(),
                                Packets.payload(p),
                                p.getOffsetS()))
                        .toList());
        spec.commandLine()
                .getOut()
                .printf(
                        Locale.ROOT,
                        "%nRecovered %d of %d packets (%.1f %%) from the near users, %d of them "
                                + "rescued by cancellation. " + "Invented: %d. Repeated: %d.%n",
                        score.sent() - score.lost(),
                        score.sent(),
                        100 * (1 - score.frameErrorRate()),
                        packets.stream().filter(Packet::getRescued).count(),
                        score.invented(),
                        score.repeated());
    }
}
