package org.otolith.cli.demo;

import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;
import org.otolith.cli.client.BasebandConverters;
import org.otolith.cli.client.BlockPublisher;
import org.otolith.cli.client.TopicReader;
import org.otolith.cli.local.LocalCluster;
import org.otolith.cli.local.LocalJob;
import org.otolith.cli.text.OutputFormat;
import org.otolith.cli.text.RecordPrinter;
import org.otolith.engine.feed.RealTimePacer;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.RawRecord;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.pipeline.kafka.connector.OffsetRange;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.Packet;
import org.otolith.schemas.Reading;
import org.otolith.schemas.RecordCodec;
import org.otolith.schemas.Transmission;

/** Sends the demo's simulated recordings to a job on a local cluster, in real time. */
public record DemoPlayer(LocalCluster cluster, KafkaAccess kafka, PrintWriter out, PrintWriter err) {
    /** When it plays for ever, a new lake follows after this long. */
    private static final double LAKE_S = 3600;

    private LocalJob start(OffsetRange extent) throws Exception {
        LocalJob job = cluster.submit(kafka, extent, err);
        job.awaitRunning();
        err.printf(
                "%s sensors and fish tags send whenever they like, and %s hydrophones listen to a simulated lake.%n%n",
                DemoNetwork.USERS, DemoLake.HYDROPHONES.size());
        return job;
    }

    private static Instant now() {
        return Instant.now().truncatedTo(ChronoUnit.MICROS);
    }

    /** Takes whether the job has nodes, and so gives readings and positions. */
    public void playAndScore(DemoLake lake, boolean withNodes) throws Exception {
        Instant start = now();
        SceneFeed feed = lake.feed(start);
        // The job ends at the offset that the last block will have, so the score needs no guess at when all is decoded.
        LocalJob job = start(OffsetRange.firstRecords(kafka, feed.blockCount()));
        RecordPrinter printer = new RecordPrinter(out, OutputFormat.TABLE);
        List<Packet> packets = new ArrayList<>();
        Consumer<RawRecord> show = record -> {
            Packet packet = record.decode(RecordCodec.PACKETS);
            packets.add(packet);
            printer.print(packet);
        };
        try (BlockPublisher publisher = new BlockPublisher(kafka);
                TopicReader reader = new TopicReader(kafka, Topic.PACKETS, true)) {
            RealTimePacer pacer = new RealTimePacer();
            for (List<Block> blocks = feed.read(pacer); !blocks.isEmpty(); blocks = feed.read(pacer)) {
                blocks.forEach(publisher::send);
                reader.poll(show);
            }
            publisher.flush();
            job.readToEnd(reader, show);
        }
        List<Transmission> transmissions = readAll(Topic.TRANSMISSIONS, RecordCodec.TRANSMISSIONS);
        lake.printScore(packets, out);
        lake.printArrayScore(transmissions, out);
        if (withNodes) {
            printNodes();
            lake.printPositionScore(readAll(Topic.POSITIONS, RecordCodec.POSITIONS), start, err);
        }
    }

    /** On standard error, since scripts read the packets and the scores from standard output. */
    private void printNodes() {
        List<Reading> readings = readAll(Topic.READINGS, RecordCodec.READINGS);
        Map<Integer, Reading> latest = new TreeMap<>();
        readings.forEach(reading -> latest.merge(
                reading.getUser(), reading, BinaryOperator.maxBy(Comparator.comparingDouble(Reading::getOffsetS))));
        Map<Integer, NodeStatus> statuses = new TreeMap<>();
        readAll(Topic.NODES, RecordCodec.NODES).forEach(status -> statuses.put(status.getUser(), status));
        out.flush();
        err.printf(
                "%nThe nodes' messages gave %s readings, one for each that was heard. Each node's latest:%n%n",
                readings.size());
        latest.values().forEach(new RecordPrinter(err, OutputFormat.TABLE)::print);
        err.printf("%nThe nodes' statuses. Sealed frames carry a counter, so their losses are known:%n%n");
        statuses.values().forEach(new RecordPrinter(err, OutputFormat.TABLE)::print);
    }

    private <T extends SpecificRecord> List<T> readAll(Topic topic, RecordCodec<T> codec) {
        List<T> records = new ArrayList<>();
        try (TopicReader reader = new TopicReader(kafka, topic, true)) {
            reader.drain(record -> records.add(record.decode(codec)));
        }
        return records;
    }

    /** Sends baseband, since raw samples would take 4 GB of the temporary folder an hour. */
    public void playForEver(DemoNetwork network, long seed, String consoleUrl) throws Exception {
        LocalJob job = start(OffsetRange.all());
        err.println("Open the console at this address. Ctrl-C stops.");
        out.println(consoleUrl);
        BasebandConverters converters = new BasebandConverters(network.profile());
        try (BlockPublisher publisher = new BlockPublisher(kafka)) {
            for (long hour = 0; ; hour++) {
                SceneFeed feed = DemoLake.inRow(network, LAKE_S, seed, hour).feed(now());
                RealTimePacer pacer = new RealTimePacer();
                for (List<Block> blocks = feed.read(pacer); !blocks.isEmpty(); blocks = feed.read(pacer)) {
                    blocks.forEach(block -> publisher.send(converters.convert(block)));
                    job.awaitEnd(Duration.ZERO);
                }
            }
        }
    }
}
