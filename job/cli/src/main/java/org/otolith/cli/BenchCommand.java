package org.otolith.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.otolith.cli.bench.BrokerProcess;
import org.otolith.cli.bench.JobBench;
import org.otolith.cli.bench.Scaling;
import org.otolith.cli.bench.Soak;
import org.otolith.cli.bench.Workload;
import org.otolith.cli.local.DataDir;
import org.otolith.cli.local.LocalCluster;
import org.otolith.cli.local.ResourceScope;
import org.otolith.cli.option.ScenarioFile;
import org.otolith.cli.text.CliException;
import org.otolith.cli.text.SafeText;
import org.otolith.engine.option.ProfileOption;
import org.otolith.engine.option.ReceiverOptions;
import org.otolith.engine.option.Words;
import org.otolith.engine.setting.ArraySet;
import org.otolith.modem.check.Require;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.pipeline.option.JobOptions;
import org.otolith.pipeline.option.JobSettings;
import org.otolith.sim.Experiment;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code otolith bench}. */
@Command(
        name = "bench",
        description = "Measures how many hydrophones this machine carries with these settings, and the "
                + "latency. It takes about two minutes.")
final class BenchCommand extends Subcommand {
    @Option(
            names = "--scenario",
            paramLabel = "SCENARIO",
            description = "What each hydrophone hears: a name or a file, as for simulate.")
    private String scenario = "mix";

    @Option(names = "--hydrophones", paramLabel = "N", description = "In the backlog on which the cost is measured.")
    private int hydrophones = 50;

    @Option(
            names = "--seconds",
            paramLabel = "S",
            description = "The backlog's length for each. It lies in the temporary folder, at 0.4 MB a "
                    + "hydrophone and second.")
    private int seconds = 60;

    @Option(
            names = "--live-seconds",
            paramLabel = "S",
            description = "How long latency is measured, at half of capacity. 0 leaves it out.")
    private int liveSeconds = 20;

    @Option(names = "--warm-up", paramLabel = "S", description = "No replay to warm the JIT starts after this time.")
    private int warmUpS = 60;

    @Option(
            names = "--soak",
            description = "Replay the backlog once, and print the heap and the checkpoint's size along it.")
    private boolean soak;

    @Option(
            names = "--scaling",
            description = "Replay the backlog on 1, 2, 4 and so on of the cores, pinned by taskset, and compare.")
    private boolean scaling;

    @Option(
            names = "--jammed",
            description = "Measure the latency of --hydrophones beside a quiet one, and then beside a jammed one.")
    private boolean jammed;

    /** One run of {@code --scaling}, which prints only how many hydrophones it carries. */
    @Option(names = "--pinned", hidden = true)
    private boolean pinned;

    @Option(names = "--baseband", description = "Send baseband blocks, as publish --baseband does.")
    private boolean baseband;

    @Mixin
    private JobOptions jobOptions;

    @Mixin
    private ReceiverOptions receiver;

    @Mixin
    private ProfileOption profile;

    @Override
    public Integer call() throws Exception {
        Require.inRange("hydrophones", hydrophones, 1, 10_000);
        Require.inRange("seconds", seconds, 5, 86_400);
        Require.inRange("live-seconds", liveSeconds, 0, 3600);
        Require.inRange("warm-up", warmUpS, 1, 3600);
        Require.that(!scaling || !soak, "Give scaling or soak, not both.");
        Require.that(!jammed || !(scaling || soak), "Give jammed without scaling or soak.");
        Require.that(!jammed || liveSeconds > 0, "With jammed, set live-seconds to 1 or more.");
        if (scaling && !pinned) {
            return compareCores();
        }
        JobSettings job = jobOptions.settings(ArraySet.NONE);
        Experiment experiment = ScenarioFile.resolve(scenario);
        ReceiverSettings settings = receiver.settings(
                        experiment.scenario().listener(receiver.kinds().get(0)))
                .withProfile(profile.profile());
        err().println("Simulating the hydrophones, and starting a broker in a process of its own.");
        Workload workload = new Workload(experiment, settings.profile(), baseband);
        try (ResourceScope resources = new ResourceScope(err())) {
            Path folder = resources.temporaryFolder("otolith-bench");
            long neededBytes = workload.bytesPerS() * hydrophones * seconds;
            Require.that(
                    neededBytes < Files.getFileStore(folder).getUsableSpace() / 2,
                    "The backlog needs %s MB in %s, which is too full; lower --seconds or --hydrophones."
                            .formatted(neededBytes >> 20, folder.getParent()));
            DataDir dir = DataDir.open(folder, "bench.log");
            BrokerProcess broker = resources.own(() -> BrokerProcess.start(folder, Otolith.class.getName()));
            print(
                    "%s receiver, %d users, up to %s m/s, scenario %s, kernels: %s",
                    Words.of(settings.kind()),
                    settings.users().size(),
                    settings.maxSpeedMps(),
                    experiment.name(),
                    Kernels.best().description());
            print("Broker traffic:     %d kB/s a hydrophone", workload.bytesPerS() / 1000);
            LocalCluster cluster = resources.own(() -> LocalCluster.start(dir, job, settings));
            if (soak) {
                print("%16s %8s %14s", "hydrophone_hours", "heap_mb", "checkpoint_mb");
                new Soak(broker, workload)
                        .run(
                                cluster,
                                hydrophones,
                                seconds,
                                err(),
                                measurement -> print(
                                        "%16.2f %8.1f %14.2f",
                                        measurement.hydrophoneHours(),
                                        measurement.heapBytes() / 1e6,
                                        measurement.checkpointBytes() / 1e6));
            } else if (jammed) {
                compareNeighbours(
                        jams -> new JobBench(broker, cluster, workload.withNeighbour(jams, settings.users()), err()));
            } else {
                measure(new JobBench(broker, cluster, workload, err()), job);
            }
        }
        return 0;
    }

    private int compareCores() throws Exception {
        List<String> arguments =
                new ArrayList<>(spec.root().commandLine().getParseResult().expandedArgs());
        arguments.add("--pinned");
        boolean parallelismIsSet =
                jobOptions.settings(ArraySet.NONE).parallelism().isPresent();
        try (ResourceScope resources = new ResourceScope(err())) {
            Scaling runs = resources.own(Scaling::new);
            print("%5s %12s %14s", "cores", "hydrophones", "over_one_core");
            double onOne = 0;
            for (int cores : runs.counts()) {
                List<String> own = new ArrayList<>(arguments);
                own.addAll(
                        parallelismIsSet
                                ? List.of()
                                : List.of("--parallelism=" + Math.min(cores, LocalCluster.MAX_PARALLELISM)));
                double carried = runs.run(cores, Otolith.class.getName(), own);
                onOne = cores == 1 ? carried : onOne;
                print("%5d %12.0f %14.2f", cores, carried, carried / onOne);
            }
        }
        return 0;
    }

    private void measure(JobBench bench, JobSettings job) throws Exception {
        err().printf(
                        "Replaying %s s of %s hydrophones until the job is warm, then a short and a long run.%n",
                        seconds, hydrophones);
        JobBench.Cost cost = bench.backlog(hydrophones, seconds, Duration.ofSeconds(warmUpS));
        if (cost.cpuS() <= 0 || cost.wallS() <= 0) {
            throw CliException.failed("The backlog was too short to time; raise --seconds or --hydrophones.", null);
        }
        if (pinned) {
            print("%f", 1 / cost.wallS());
            return;
        }
        int cores = Runtime.getRuntime().availableProcessors();
        print("CPU:                %.2f ms a second of signal, the broker apart", 1000 * cost.cpuS());
        print(
                "Hydrophones a core: %.0f, so about %.0f on this machine's %d cores",
                1 / cost.cpuS(), cores / cost.cpuS(), cores);
        print(
                "Flat out:           %.1f hydrophones at parallelism %d, beside the broker",
                1 / cost.wallS(), LocalCluster.slots(job));
        if (liveSeconds == 0) {
            return;
        }
        int live = (int) Math.max(1, Math.min(LocalCluster.slots(job) / cost.cpuS(), 1 / cost.wallS()) / 2);
        err().printf("Feeding %s hydrophones in real time for %s s.%n", live, liveSeconds);
        JobBench.Live met = bench.live(live, liveSeconds);
        int packets = met.latenciesS().size();
        if (packets == 0) {
            print("Latency:            unknown, over 0 packets of %d hydrophones", live);
        } else {
            print(
                    "Latency:            median %.2f s, 99th percentile %.2f s, over %d packets of %d hydrophones, %s",
                    met.quantileS(0.5), met.quantileS(0.99), packets, live, Words.of(job.delivery()));
        }
        print("State:              %d kB a hydrophone, in the largest checkpoint", met.stateBytes() / 1000);
    }

    private void compareNeighbours(Function<Boolean, JobBench> beside) throws Exception {
        err().println("Replaying a backlog until the job is warm.");
        JobBench besideJammer = beside.apply(true);
        besideJammer.warmUp(hydrophones + 1, seconds, Duration.ofSeconds(warmUpS));
        err().printf(
                        "Feeding %s hydrophones and a neighbour in real time, twice for %s s.%n",
                        hydrophones, liveSeconds);
        print("%-9s %8s %9s %9s %9s", "neighbour", "packets", "median_s", "p99_s", "longest_s");
        for (boolean jams : List.of(false, true)) {
            JobBench.Live met = (jams ? besideJammer : beside.apply(false)).live(hydrophones + 1, liveSeconds);
            if (met.latenciesS().isEmpty()) {
                throw CliException.failed("No packet came; raise --live-seconds or --hydrophones.", null);
            }
            print(
                    "%-9s %8d %9.2f %9.2f %9.2f",
                    jams ? "jammed" : "quiet",
                    met.latenciesS().size(),
                    met.quantileS(0.5),
                    met.quantileS(0.99),
                    met.quantileS(1));
        }
    }

    private void print(String format, Object... values) {
        out().println(SafeText.of(String.format(Locale.ROOT, format, values)));
    }
}
