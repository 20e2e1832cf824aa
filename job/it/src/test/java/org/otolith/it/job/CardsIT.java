package org.otolith.it.job;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.cli.Outcome;
import org.otolith.cli.local.DataDir;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.Card;
import org.otolith.cli.support.CardKind;
import org.otolith.cli.support.Processes;
import org.otolith.it.traffic.Network;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.schemas.RecordCodec;

/** Recorders' folders through {@code publish} and the job, also while they grow. */
@Timeout(300)
@Tag("slow")
class CardsIT {
    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private static Path folder;

    private static EmbeddedBroker broker;
    private static String address;

    @BeforeAll
    static void startBroker() throws Exception {
        int port = EmbeddedBroker.freePort();
        broker = EmbeddedBroker.start(DataDir.open(folder.resolve("broker"), "broker.log"), port);
        address = KafkaAccess.loopback(port);
    }

    @AfterAll
    static void stopBroker() throws IOException {
        broker.close();
    }

    private static Object[] at(String prefix, Object... args) {
        return Stream.concat(Stream.of(args), Stream.of("--bootstrap-servers", address, "--topic-prefix", prefix))
                .toArray();
    }

    private static List<String> throughTheJob(String prefix) {
        Outcome.of(at(prefix, "run", "--bounded", "--users", 1, "--data-dir", folder.resolve(prefix + "-job")))
                .lines();
        return Outcome.of(at(prefix, "tail", "--from-beginning", "--exit-at-end", "--format", "jsonl"))
                .lines();
    }

    @Test
    void theJobGivesDecodesPacketsAndTimesForEveryKind() {
        List<String> expected = new ArrayList<>();
        for (CardKind kind : CardKind.values()) {
            Card card = kind.write(folder.resolve(kind.name()));
            expected.addAll(card.decode("--hydrophone", kind).lines());
            Outcome.of(at("kinds", "publish", card.folder, "--hydrophone", kind))
                    .lines();
        }
        assertThat(throughTheJob("kinds")).containsExactlyInAnyOrderElementsOf(expected);
    }

    @Test
    void aFolderThatIsFollowedThroughKillsGivesThePacketsOfDecode() throws Exception {
        Card card = new Card(folder.resolve("finished"), 1);
        List<Path> files = card.series(6, s -> Card.name("'buoy_'uuuuMMdd_HHmmss'.wav'", s, 0));
        Path growing = Files.createDirectory(folder.resolve("growing"));
        List<Path> copies =
                files.stream().map(file -> growing.resolve(file.getFileName())).toList();
        Object[] follow = at("follow", "publish", "--follow", growing, "--data-dir", folder.resolve("notes"));
        try (Processes processes = new Processes(folder)) {
            Files.copy(files.get(0), copies.get(0));
            byte[] second = Files.readAllBytes(files.get(1));
            Files.write(copies.get(1), Arrays.copyOf(second, second.length / 2));
            Processes.Child publish = processes.otolith(follow).await("Published " + copies.get(0));
            assertThat(processes.otolith(follow).fails()).contains("follows this folder already");
            Thread.sleep(4000);
            assertThat(publish.text()).doesNotContain(copies.get(1).toString());
            Files.write(copies.get(1), second);
            publish.await("Published " + copies.get(1)).kill();

            // Its files are taken away once they are sent, and it is killed in the middle of the next.
            Files.delete(copies.get(0));
            Files.delete(copies.get(1));
            Files.copy(files.get(2), copies.get(2));
            int sent = blocks();
            publish = processes.otolith(
                    Stream.concat(Stream.of(follow), Stream.of("--realtime")).toArray());
            while (blocks() < sent + 3) {
                Thread.sleep(50);
            }
            publish.kill();

            Files.copy(files.get(3), copies.get(3));
            Files.copy(
                    files.get(0),
                    Files.createDirectory(growing.resolve("backup"))
                            .resolve(files.get(0).getFileName()));
            publish = processes.otolith(follow).await("Published " + copies.get(3));
            Files.copy(files.get(4), copies.get(4));
            Files.copy(files.get(5), copies.get(5));
            assertThat(publish.await("Published " + copies.get(5)).text())
                    .doesNotContain("Published " + growing.resolve("backup"));
        }
        assertThat(blocks()).as("only the interrupted file goes again").isLessThanOrEqualTo(20 * (files.size() + 1));
        assertThat(throughTheJob("follow"))
                .containsExactlyInAnyOrderElementsOf(card.decode().lines());
    }

    private static int blocks() {
        return Network.read(new KafkaAccess(address, Map.of(), "follow"), Topic.SAMPLES, RecordCodec.SAMPLES)
                .size();
    }
}
