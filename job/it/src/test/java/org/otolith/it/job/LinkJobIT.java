package org.otolith.it.job;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.kafka.clients.admin.Admin;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.cli.Outcome;
import org.otolith.cli.local.DataDir;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.FaultySite;
import org.otolith.cli.support.Lake;
import org.otolith.cli.support.Processes;
import org.otolith.it.traffic.Network;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.schemas.RecordCodec;
import org.otolith.schemas.SampleBlock;

/** The links topic of a job that is killed, against {@code decode --links}. */
@Tag("slow")
@Timeout(300)
class LinkJobIT {
    private static final int SECONDS = 70;

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private Path folder;

    private KafkaAccess kafka;

    private static Map<String, Long> sums(Outcome printed) {
        Map<String, Long> sums = new TreeMap<>();
        for (JsonNode link : Lake.packets(printed.lines())) {
            String name = link.path("hydrophone").asText() + " " + link.path("user") + " ";
            sums.merge(name + "decoded", link.path("decoded").asLong(), Long::sum);
            sums.merge(name + "failed", link.path("failed").asLong(), Long::sum);
        }
        return sums;
    }

    private Outcome tail() {
        return Outcome.of(
                "tail",
                "--topic",
                "links",
                "--from-beginning",
                "--exit-at-end",
                "--format",
                "jsonl",
                "--bootstrap-servers",
                kafka.bootstrapServers());
    }

    @Test
    void theRecordsAddUpAcrossAKillAndWithoutLinksThereIsNoTopic() throws Exception {
        Path recording = FaultySite.write(folder.resolve("pier_20260301T120000Z.wav"), SECONDS, 1);
        Map<String, Long> expected = sums(Outcome.of("decode", recording, "--links", "--format", "jsonl"));
        assertThat(expected).containsEntry("pier 1 decoded", 70L).containsEntry("pier 7 failed", 70L);
        Path config = Files.writeString(folder.resolve("otolith.yaml"), "links: true\ncheckpoint-interval: 500ms\n");
        int port = EmbeddedBroker.freePort();
        kafka = new KafkaAccess(KafkaAccess.loopback(port), Map.of(), KafkaAccess.DEFAULT_PREFIX);
        try (EmbeddedBroker broker = EmbeddedBroker.start(DataDir.open(folder.resolve("broker"), "broker.log"), port);
                Admin admin = Admin.create(kafka.properties());
                Processes processes = new Processes(folder)) {
            processes.job(kafka, 1, "--bounded").succeeds();
            assertThat(admin.listTopics().names().get()).hasSize(Topic.STANDARD.size());
            assertThat(tail().err()).contains("no otolith.links so far; a job with --links makes it");

            List<SampleBlock> blocks = Network.blocksOf(kafka, recording);
            Processes.Child job = processes.job(kafka, 1, "--config", config).await("Running");
            Network.publish(kafka, blocks.subList(0, blocks.size() / 3));
            // The hydrophone falls silent, so the minute so far is written.
            while (tail().lines().isEmpty()) {
                Thread.sleep(200);
            }
            Network.publish(kafka, blocks.subList(blocks.size() / 3, 2 * blocks.size() / 3));
            while (Network.read(kafka, Topic.PACKETS, RecordCodec.PACKETS).size() < SECONDS / 2) {
                Thread.sleep(100);
            }
            job.kill();
            Network.publish(kafka, blocks.subList(2 * blocks.size() / 3, blocks.size()));
            processes.job(kafka, 1, "--links", "--bounded").succeeds();

            Outcome written = tail();
            assertThat(sums(written)).isEqualTo(expected);
            assertThat(Lake.field(Lake.packets(written.lines()), "time"))
                    .hasSizeGreaterThan(4)
                    .allMatch(time -> time.matches("2026-03-01T12:0[01]:00.*"));

            processes.job(kafka, 1, "--bounded").succeeds();
            assertThat(tail().lines()).as("after links are turned off").isEqualTo(written.lines());
        }
    }
}
