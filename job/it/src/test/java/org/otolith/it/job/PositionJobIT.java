package org.otolith.it.job;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.cli.local.DataDir;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.Lake;
import org.otolith.cli.support.Processes;
import org.otolith.cli.support.TaggedSite;
import org.otolith.it.traffic.Network;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.schemas.Position;
import org.otolith.schemas.RecordCodec;
import org.otolith.schemas.RecordJson;
import org.otolith.schemas.SampleBlock;

/** The positions topic of a job that is killed and rescaled, against {@code decode --positions}. */
@Tag("slow")
@Timeout(300)
class PositionJobIT {
    private static final int SECONDS = 36;

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private Path folder;

    private KafkaAccess kafka;

    private List<Position> positions() {
        return Network.read(kafka, Topic.POSITIONS, RecordCodec.POSITIONS);
    }

    @Test
    void eachOfDecodesPositionsComesOnceAcrossAKillAndARescale() throws Exception {
        // A message at the cut would be placed without the hydrophones whose samples of it are still to come.
        Path config = TaggedSite.writeWithPause(folder, SECONDS);
        Path cards = folder.resolve("cards");
        List<JsonNode> expected = Lake.decode(cards, "--config", config, "--positions");
        assertThat(expected).hasSize(TaggedSite.messages(SECONDS) - TaggedSite.PAUSED_MESSAGES);

        int port = EmbeddedBroker.freePort();
        kafka = new KafkaAccess(KafkaAccess.loopback(port), Map.of(), KafkaAccess.DEFAULT_PREFIX);
        try (EmbeddedBroker broker = EmbeddedBroker.start(DataDir.open(folder.resolve("broker"), "broker.log"), port);
                Processes processes = new Processes(folder)) {
            List<SampleBlock> blocks = Network.blocksOf(kafka, cards);
            // No idle flush, however slow the machine.
            Processes.Child job = processes
                    .job(kafka, 4, "--config", config, "--parallelism", 1, "--idle-flush", "120s")
                    .await("Running");
            Network.publish(kafka, blocks.subList(0, blocks.size() / 2));
            while (positions().isEmpty()) {
                Thread.sleep(200);
            }
            job.kill();
            Network.publish(kafka, blocks.subList(blocks.size() / 2, blocks.size()));
            processes
                    .job(kafka, 4, "--config", config, "--parallelism", 2, "--bounded")
                    .succeeds();

            assertThat(Lake.packets(positions().stream().map(RecordJson::write).toList()))
                    .containsExactlyInAnyOrderElementsOf(expected);
        }
    }
}
