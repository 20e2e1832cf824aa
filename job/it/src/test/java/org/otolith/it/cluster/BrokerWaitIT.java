package org.otolith.it.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.flink.client.program.PackagedProgram;
import org.apache.flink.client.program.PackagedProgramUtils;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.graph.StreamGraph;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.cli.Otolith;
import org.otolith.cli.local.DataDir;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.Processes;
import org.otolith.pipeline.ClusterJob;

/** The cluster jar's entry point, called by Flink's client, while its broker comes up bit by bit. */
@Tag("slow")
@Timeout(150)
class BrokerWaitIT {
    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private Path folder;

    /** Has Flink run the jar's entry point, and prints the job's graph where a cluster would run it. */
    static final class Plan {
        private Plan() {}

        public static void main(String[] args) throws Exception {
            PackagedProgram program = PackagedProgram.newBuilder()
                    .setEntryPointClassName(ClusterJob.class.getName())
                    .setArguments(args)
                    .build();
            var graph =
                    (StreamGraph) PackagedProgramUtils.getPipelineFromProgram(program, new Configuration(), 1, false);
            System.out.println(graph.getStreamingPlanAsJSON());
        }
    }

    /** The JVM takes names from the file alone, and forgets at once that one was missing. */
    private List<String> java(Path hosts) throws IOException {
        Path security = Files.writeString(folder.resolve("java.security"), "networkaddress.cache.negative.ttl=0\n");
        return List.of(
                Processes.JAVA,
                "-Djdk.net.hosts.file=" + hosts,
                "-Djava.security.properties=" + security,
                "-XX:TieredStopAtLevel=1",
                "--add-opens=java.base/java.util=ALL-UNNAMED",
                "-cp",
                System.getProperty("java.class.path"));
    }

    @Test
    void itWaitsForANameForABrokerAndForEnoughBrokers() throws Exception {
        Path hosts = Files.writeString(folder.resolve("hosts"), "127.0.0.1 localhost\n");
        int port = EmbeddedBroker.freePort();
        String servers = "--bootstrap-servers=broker.test:" + port;
        DataDir dir = DataDir.open(folder.resolve("broker"), "broker.log");
        try (Processes processes = new Processes(folder)) {
            Processes.Child job =
                    processes.start(Map.of(), java(hosts), Plan.class.getName(), servers, "--partitions=1");
            Processes.Child tail = processes.start(Map.of(), java(hosts), Otolith.class.getName(), "tail", servers);
            assertThat(tail.fails()).contains("No host of broker.test", "--bootstrap-servers");
            assertThat(tail.process().exitValue()).isEqualTo(2);
            job.await("waiting for Kafka. No host of broker.test");

            Files.writeString(hosts, "127.0.0.1 localhost broker.test\n");
            job.await("waiting for Kafka. No Kafka broker answers");
            try (EmbeddedBroker tooFew =
                    EmbeddedBroker.start(dir, port, config -> config.setProperty("default.replication.factor", "2"))) {
                job.await("replication factor of 2");
            }
            try (EmbeddedBroker enough = EmbeddedBroker.start(dir, port)) {
                assertThat(job.succeeds()).contains("Kafka is there now.", "front-end");
            }
        }
    }
}
