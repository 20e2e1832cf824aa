package org.otolith.cli.support;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.otolith.cli.Outcome;
import org.otolith.recording.format.WavWriter;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scene;

/** One hydrophone's recording of a busy lake, to be cut up and written in many ways. */
public final class Lake {
    public static final int RATE_HZ = 192_000;
    public static final Scene SCENE = new Scene(Scenario.randomAccess(4, 0.5), 12, 5);
    public static final float[] SAMPLES = SCENE.signal(0).read((int) SCENE.samples());
    public static final List<String> PAYLOADS =
            SCENE.truth().stream().map(arrival -> arrival.payload().hex()).toList();

    /** In the middle of a packet. */
    public static final double CUT_S = SCENE.truth().stream()
            .mapToDouble(arrival -> arrival.offsetS() + 0.05)
            .filter(atS -> atS > 4 && atS < 8)
            .boxed()
            .min(Comparator.comparing(atS -> Math.abs(atS - Math.rint(atS))))
            .orElseThrow();

    private Lake() {}

    public static Path write(Path file, double fromS, double toS) throws IOException {
        Files.createDirectories(file.getParent());
        try (WavWriter wav = new WavWriter(file, RATE_HZ, 1)) {
            wav.write(List.of(Arrays.copyOfRange(SAMPLES, (int) (fromS * RATE_HZ), (int) (toS * RATE_HZ))));
        }
        return file;
    }

    /** Two SoundTrap files. The second's name is off by about {@code lateS}. */
    public static List<Path> writeCut(Path folder, int lateS) throws IOException {
        return List.of(
                write(folder.resolve("5678.260301120000.wav"), 0, CUT_S),
                write(folder.resolve("5678.2603011200%02d.wav".formatted(Math.round(CUT_S) + lateS)), CUT_S, 12));
    }

    public static List<JsonNode> packets(List<String> lines) {
        return lines.stream()
                .map(line -> assertDoesNotThrow(() -> new JsonMapper().readTree(line)))
                .toList();
    }

    public static List<String> field(List<JsonNode> packets, String name) {
        return packets.stream().map(packet -> packet.path(name).asText()).toList();
    }

    public static List<JsonNode> decode(Object... args) {
        return packets(
                Outcome.of(Stream.concat(Stream.of("decode", "--users", "1-4", "--format", "jsonl"), Stream.of(args))
                                .toArray())
                        .lines());
    }

    /** A profile with another carrier, rate and length, and tables for user 2. */
    public static Path writeProfile(Path file) throws IOException {
        List<Integer> order = new ArrayList<>(IntStream.range(0, 480).boxed().toList());
        Collections.shuffle(order, new Random(1));
        return Files.writeString(file, """
                carrier-hz: 12000
                symbol-rate-hz: 2000
                symbols: 480
                termination: Zero-Tail
                pilot-2: %s
                interleaver-2: %s
                """.formatted(
                        new Random(2).ints(480, 0, 2).mapToObj(String::valueOf).collect(Collectors.joining()), order));
    }
}
