package org.otolith.cli.bench;

import java.io.IOException;
import java.io.PrintWriter;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryMXBean;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.otolith.cli.local.LocalCluster;
import org.otolith.cli.local.LocalJob;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.connector.OffsetRange;
import org.otolith.pipeline.restore.Snapshot;

/** Replays a long backlog, and watches whether the job's memory grows with it. */
public record Soak(BrokerProcess broker, Workload workload) {
    private static final int MEASUREMENTS = 10;

    /** Recorders restart this often, in blocks. */
    private static final int RUN_BLOCKS = 600 * Workload.BLOCKS_PER_S;

    /** One block in this many is lost, and the one before it comes twice. */
    private static final int FAULT_BLOCKS = 997;

    /** How much the job has read, the whole heap in use after a full collection, and the latest checkpoint's size. */
    public record Measurement(double hydrophoneHours, long heapBytes, long checkpointBytes) {}

    /** Measures after each tenth of the backlog. */
    public void run(
            LocalCluster cluster, int hydrophones, int seconds, PrintWriter err, Consumer<Measurement> measurements)
            throws Exception {
        long records = (long) hydrophones * seconds * Workload.BLOCKS_PER_S;
        KafkaAccess kafka = broker.createTopics("soak");
        Workload.publish(kafka, hydrophones, seconds * Workload.BLOCKS_PER_S, (h, index) -> {
            int played = (index + 1) % FAULT_BLOCKS == h % FAULT_BLOCKS && index > 0 ? index - 1 : index;
            return workload.block(h, "run-" + played / RUN_BLOCKS, played % RUN_BLOCKS);
        });
        LocalJob running = cluster.submit(kafka, OffsetRange.all(), err);
        running.awaitRunning();
        for (int measurement = 1; measurement <= MEASUREMENTS && !running.awaitEnd(Duration.ofSeconds(1)); ) {
            long read = position(running);
            if (read >= records * measurement / MEASUREMENTS) {
                long checkpointBytes = running.latestCheckpointBytes();
                MemoryMXBean memory = ManagementFactory.getMemoryMXBean();
                memory.gc();
                measurements.accept(new Measurement(
                        read / (3600.0 * Workload.BLOCKS_PER_S),
                        memory.getHeapMemoryUsage().getUsed(),
                        checkpointBytes));
                measurement = (int) (read * MEASUREMENTS / records) + 1;
            }
        }
    }

    private static long position(LocalJob running) throws InterruptedException {
        Optional<Snapshot> now = running.checkpoint();
        try {
            return now.isEmpty()
                    ? 0
                    : now.get().positions().values().stream()
                            .mapToLong(offset -> offset)
                            .sum();
        } catch (IOException e) {
            // A newer checkpoint has replaced it.
            return 0;
        }
    }
}
