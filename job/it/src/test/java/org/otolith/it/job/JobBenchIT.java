package org.otolith.it.job;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.cli.Otolith;
import org.otolith.cli.bench.BrokerProcess;
import org.otolith.cli.bench.JobBench;
import org.otolith.cli.bench.Scaling;
import org.otolith.cli.bench.Soak;
import org.otolith.cli.bench.Workload;
import org.otolith.cli.local.DataDir;
import org.otolith.cli.local.LocalCluster;
import org.otolith.cli.support.Processes;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.waveform.Profile;
import org.otolith.pipeline.kafka.Delivery;
import org.otolith.pipeline.option.JobSettings;
import org.otolith.sim.Experiment;

/** The benchmark's machinery works. What it measures is no test's business. */
@Timeout(180)
@Tag("slow")
class JobBenchIT {
    /** Says how many cores it may use. */
    static final class CoreCount {
        public static void main(String[] args) {
            System.out.println("Cores:\n" + Runtime.getRuntime().availableProcessors());
        }
    }

    @Test
    void eachRunOfTheScalingIsConfinedToItsCores() throws Exception {
        Processes.needs("taskset", "taskset", "--version");
        try (Scaling scaling = new Scaling()) {
            assertThat(scaling.counts())
                    .startsWith(1)
                    .endsWith(Runtime.getRuntime().availableProcessors());
            for (int cores : scaling.counts()) {
                assertThat(scaling.run(cores, CoreCount.class.getName(), List.of()))
                        .isEqualTo(cores);
            }
        }
    }

    @Test
    void aBacklogAndALiveFeedAreMeasured(@TempDir Path folder) throws Exception {
        Experiment mix = Experiment.builtIn("mix");
        Workload workload = new Workload(mix, Profile.DEFAULT, true);
        assertThat(workload.bytesPerS()).isBetween(48_000L, 49_000L);
        JobSettings job = JobSettings.of(1, Delivery.EXACTLY_ONCE);
        DataDir dir = DataDir.open(folder, "bench.log");
        try (BrokerProcess broker = BrokerProcess.start(folder, Otolith.class.getName());
                LocalCluster cluster =
                        LocalCluster.start(dir, job, mix.scenario().listener(ReceiverKind.JOINT))) {
            JobBench bench = new JobBench(
                    broker,
                    cluster,
                    workload.withNeighbour(true, List.of(1, 2, 3)),
                    new PrintWriter(new StringWriter()));
            assertThat(bench.backlog(2, 5, Duration.ZERO).cpuS()).isFinite();
            JobBench.Live live = bench.live(9, 3);
            assertThat(live.latenciesS().size()).isBetween(25, 90);
            assertThat(live.quantileS(0.5)).isPositive().isLessThanOrEqualTo(live.quantileS(0.99));
            assertThat(live.stateBytes()).isBetween(10_000L, 1_000_000L);
            List<Soak.Measurement> measurements = new ArrayList<>();
            new Soak(broker, workload).run(cluster, 2, 18, new PrintWriter(new StringWriter()), measurements::add);
            assertThat(measurements)
                    .last()
                    .returns(0.01, Soak.Measurement::hydrophoneHours)
                    .matches(measurement -> measurement.checkpointBytes() > 10_000);
        }
    }
}
