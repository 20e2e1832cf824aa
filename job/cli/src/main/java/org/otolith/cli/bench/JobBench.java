package org.otolith.cli.bench;

import com.sun.management.OperatingSystemMXBean;
import java.io.PrintWriter;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.otolith.cli.client.TopicReader;
import org.otolith.cli.local.LocalCluster;
import org.otolith.cli.local.LocalJob;
import org.otolith.engine.feed.RealTimePacer;
import org.otolith.engine.record.RawRecord;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.pipeline.kafka.connector.OffsetRange;
import org.otolith.schemas.Packet;
import org.otolith.schemas.RecordCodec;

/** Measures the job's CPU cost on a backlog, and its latency and state size on live hydrophones. */
public record JobBench(BrokerProcess broker, LocalCluster cluster, Workload workload, PrintWriter err) {
    /** The job is warm once the JIT takes under this share of a replay's CPU time. */
    private static final double WARM_JIT_SHARE = 0.1;

    /** The short run is this share of the long one. */
    private static final int SHORT_RUN = 5;

    /** Live packets count from this time on, once the JIT has compiled the paths that only a live stream takes. */
    private static final int SETTLE_S = 15;

    /** The feed goes on this long after the last packet that counts. */
    private static final int TAIL_S = 3;

    /** The CPU time over all threads, and the wall time at full speed, for one second of one hydrophone. */
    public record Cost(double cpuS, double wallS) {}

    /**
     * The results for live hydrophones.
     *
     * @param latenciesS sorted; each is from when a packet's last block is due until the packet can be read
     * @param stateBytes the largest checkpoint, for each hydrophone
     */
    public record Live(List<Double> latenciesS, long stateBytes) {
        /** Needs at least one packet. */
        public double quantileS(double share) {
            return latenciesS.get((int) Math.ceil(share * latenciesS.size()) - 1);
        }
    }

    /** The difference of a long and a short run, which cancels the job's start and end. */
    public Cost backlog(int hydrophones, int seconds, Duration maxWarmUp) throws Exception {
        KafkaAccess kafka = warmUp(hydrophones, seconds, maxWarmUp);
        int blocks = seconds * Workload.BLOCKS_PER_S;
        int shortBlocks = blocks / SHORT_RUN;
        Cost shorter = replay(kafka, (long) hydrophones * shortBlocks);
        Cost longer = replay(kafka, (long) hydrophones * blocks);
        double signalS = (double) hydrophones * (blocks - shortBlocks) / Workload.BLOCKS_PER_S;
        return new Cost((longer.cpuS() - shorter.cpuS()) / signalS, (longer.wallS() - shorter.wallS()) / signalS);
    }

    /** Publishes a backlog, and replays it until the JIT has compiled the job. Returns its topics. */
    public KafkaAccess warmUp(int hydrophones, int seconds, Duration longest) throws Exception {
        KafkaAccess kafka = broker.createTopics("backlog");
        int blocks = seconds * Workload.BLOCKS_PER_S;
        Workload.publish(kafka, hydrophones, blocks, workload::block);
        CompilationMXBean jit = ManagementFactory.getCompilationMXBean();
        long deadline = System.nanoTime() + longest.toNanos();
        boolean warm = false;
        while (!warm && System.nanoTime() - deadline < 0) {
            long jitMillis = jit.getTotalCompilationTime();
            double cpuS = replay(kafka, (long) hydrophones * blocks).cpuS();
            warm = (jit.getTotalCompilationTime() - jitMillis) / 1e3 < WARM_JIT_SHARE * cpuS;
        }
        return kafka;
    }

    private Cost replay(KafkaAccess kafka, long records) throws Exception {
        OperatingSystemMXBean process = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
        long cpuNanos = process.getProcessCpuTime();
        long wallNanos = System.nanoTime();
        cluster.submit(kafka, OffsetRange.firstRecords(kafka, records), err).awaitEnd();
        return new Cost((process.getProcessCpuTime() - cpuNanos) / 1e9, (System.nanoTime() - wallNanos) / 1e9);
    }

    /** Hydrophones send in real time, spread evenly over a block's length. */
    public Live live(int hydrophones, int seconds) throws Exception {
        KafkaAccess kafka = broker.createTopics("live-" + UUID.randomUUID());
        int blocks = (SETTLE_S + seconds + TAIL_S) * Workload.BLOCKS_PER_S;
        List<Double> latenciesS = new ArrayList<>();
        ExecutorService feeder = Executors.newSingleThreadExecutor();
        LocalJob running = cluster.submit(kafka, OffsetRange.firstRecords(kafka, (long) hydrophones * blocks), err);
        try (TopicReader reader = new TopicReader(kafka, Topic.PACKETS, true)) {
            running.awaitRunning();
            RealTimePacer pacer = new RealTimePacer();
            Future<?> fed = feeder.submit(() -> {
                Workload.publish(kafka, hydrophones, blocks, (h, index) -> {
                    pacer.await(dueS(index, h, hydrophones));
                    return workload.block(h, index);
                });
                return null;
            });
            Consumer<RawRecord> time = record -> {
                Packet packet = record.decode(RecordCodec.PACKETS);
                double endS = packet.getOffsetS() + workload.profile().packetSeconds();
                if (endS >= SETTLE_S && endS < SETTLE_S + seconds) {
                    double dueS =
                            dueS((int) (endS * Workload.BLOCKS_PER_S), Workload.hydrophoneOf(packet), hydrophones);
                    latenciesS.add(pacer.elapsedS() - dueS);
                }
            };
            while (!fed.isDone()) {
                reader.poll(time);
            }
            fed.get();
            running.readToEnd(reader, time);
            Collections.sort(latenciesS);
            return new Live(latenciesS, running.largestCheckpointBytes() / hydrophones);
        } finally {
            feeder.shutdownNow();
        }
    }

    private static double dueS(int index, int hydrophone, int hydrophones) {
        return (index + 1 + (double) hydrophone / hydrophones) / Workload.BLOCKS_PER_S;
    }
}
