package org.otolith.it.recovery;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.Processes;
import org.otolith.it.traffic.Fleet;
import org.otolith.it.traffic.Network;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.schemas.Packet;
import org.otolith.schemas.RecordCodec;

/**
 * {@code run} and its broker as processes, under faults drawn from a seed. {@code -Dotolith.faults=50} and
 * {@code -Dotolith.seed=N} make it long, and another.
 */
@Tag("slow")
class ChaosIT {
    private static final int FAULTS = Integer.getInteger("otolith.faults", Fault.values().length);
    private static final long SEED = Long.getLong("otolith.seed", 1);
    private static final int SECONDS_A_FAULT = 6;

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private Path folder;

    private final Random random = new Random(SEED);
    private final Fleet fleet = new Fleet(6, SECONDS_A_FAULT * (FAULTS + 1), SEED);
    private Processes processes;
    private KafkaAccess kafka;
    private Processes.Child broker;
    private Processes.Child job;
    private int port;
    private int partitions = 2;

    private enum Fault {
        KILL,
        STOP,
        KILL_BROKER,
        KILL_BOTH,
        ADD_PARTITIONS,
        DAMAGE_CHECKPOINT
    }

    @Test
    @Timeout(value = 2, unit = TimeUnit.HOURS)
    void aCommittedReaderGetsEachPacketOnce() throws Exception {
        port = EmbeddedBroker.freePort();
        kafka = new KafkaAccess(KafkaAccess.loopback(port), Map.of(), KafkaAccess.DEFAULT_PREFIX);
        try (Processes started = new Processes(folder)) {
            processes = started;
            startBroker();
            startJob(4);
            List<Fault> deck = new ArrayList<>();
            for (int i = 0; i < FAULTS; i++) {
                if (deck.isEmpty()) {
                    deck.addAll(List.of(Fault.values()));
                    Collections.shuffle(deck, random);
                }
                for (int second = 0; second < SECONDS_A_FAULT; second++) {
                    fleet.send(kafka, 1);
                    Thread.sleep(second + 1 < SECONDS_A_FAULT ? random.nextInt(900) : random.nextInt(100));
                }
                strike(deck.remove(0));
            }
            fleet.sendTheRest(kafka);
            fleet.awaitEachOnce(kafka);
            stopJob();
            System.out.printf(
                    "%s faults: %s records of %s packets; only a damaged checkpoint may repeat one.%n",
                    FAULTS, fleet.awaitEachOnce(kafka).size(), fleet.expected().size());
            assertThat(Fleet.openTransactions(kafka)).isEmpty();
        }
        assertThat(Files.readString(folder.resolve("job/run.log"))).doesNotContain("already fenced", "outlasted");
    }

    private void strike(Fault fault) throws Exception {
        int parallelism = 1 + random.nextInt(4);
        System.out.println(fault + ", parallelism " + parallelism);
        switch (fault) {
            case KILL -> job.kill();
            case STOP -> stopJob();
            case KILL_BROKER, KILL_BOTH -> {
                broker.kill();
                if (fault == Fault.KILL_BOTH) {
                    job.kill();
                }
                startBroker();
            }
            case ADD_PARTITIONS -> fleet.grow(kafka, partitions += 1 + random.nextInt(2));
            case DAMAGE_CHECKPOINT -> killAndDamageCheckpoint();
        }
        if (!job.process().isAlive()) {
            assertThat(fault).as(job::text).isIn(Fault.KILL, Fault.STOP, Fault.KILL_BOTH, Fault.DAMAGE_CHECKPOINT);
            startJob(parallelism);
            assertThat(job.text().contains("may come twice")).as(job::text).isEqualTo(fault == Fault.DAMAGE_CHECKPOINT);
        }
    }

    /** What was committed before the last whole checkpoint must still come once. */
    private void killAndDamageCheckpoint() throws Exception {
        List<Packet> safe = Network.read(kafka, Topic.PACKETS, RecordCodec.PACKETS);
        Path data = folder.resolve("job");
        long whole = Checkpoints.newest(data).map(Checkpoints::number).orElse(0L) + 1;
        while (Checkpoints.newest(data).map(Checkpoints::number).orElse(0L) <= whole) {
            Thread.sleep(100);
        }
        job.kill();
        Path newest = Checkpoints.newest(data).orElseThrow();
        Checkpoints.cutInHalf(random.nextBoolean() ? Checkpoints.largestFile(newest) : newest.resolve("_metadata"));
        fleet.allowRepeatsOfAllBut(safe);
    }

    private void stopJob() throws InterruptedException {
        job.process().destroy();
        job.process().waitFor();
    }

    private void startBroker() throws Exception {
        broker = processes
                .otolith("broker", "--kafka-port", port, "--partitions", partitions, "--data-dir", "broker")
                .await("Running");
    }

    private void startJob(int parallelism) throws Exception {
        job = processes
                .otolith(
                        "run",
                        "--users",
                        Fleet.USERS,
                        "--bootstrap-servers",
                        kafka.bootstrapServers(),
                        "--data-dir",
                        "job",
                        "--checkpoint-interval",
                        "500ms",
                        "--parallelism",
                        parallelism)
                .await("Running");
    }
}
