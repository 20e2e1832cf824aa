package org.otolith.it.upgrade;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Packets;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.pipeline.option.Parsing;
import org.otolith.pipeline.option.RunOptions;
import org.otolith.schemas.Reading;

/**
 * {@link UpgradeSignal} under a tone, at an array of two hydrophones, from two sealed nodes and a plain one. Stored
 * state holds its first part, so it never changes.
 *
 * <p>Each node sends the collision's number as its data and its counter, with two exceptions. In the second collision,
 * {@code south}'s frame is forged. In the last, {@code north}'s first frame is played again.
 */
final class SealedTraffic {
    static final List<String> HYDROPHONES = List.of("pier", "buoy");

    private static final String SETTINGS = """
            arrays: {bay: {hydrophones: [pier, buoy]}}
            nodes:
              - {user: 1, name: north, max-delay: 200ms}
              - {user: 2, name: south, max-delay: 200ms}
              - {user: 3, name: plain, max-delay: 200ms}
            node-keys: keys.yaml
            """;
    private static final int FORGED = 1;
    private static final int REPLAYED = UpgradeSignal.COLLISIONS - 1;
    private static final float TONE_AMPLITUDE = 0.05f;

    private SealedTraffic() {}

    /** Writes the keys beside the config file that is to hold the returned settings. */
    static String settings(Path folder) throws IOException {
        Files.createDirectories(folder);
        Files.writeString(folder.resolve("keys.yaml"), "1: %s%n2: %s%n".formatted("a7".repeat(16), "5c".repeat(16)));
        return SETTINGS;
    }

    static List<Block> blocks(Path folder) throws IOException {
        Path config = Files.writeString(folder.resolve("nodes.yaml"), settings(folder));
        RunOptions options = new RunOptions();
        Parsing.parser(options).parseArgs("--config", config.toString());
        NodeSet nodes = options.job().stream().nodes();
        return UpgradeSignal.blocks(HYDROPHONES, TONE_AMPLITUDE, (collision, user) -> {
            if (user == 2 && collision == FORGED) {
                byte[] forged = new byte[Profile.DEFAULT.payloadBytes()];
                Arrays.fill(forged, (byte) 0x5a);
                return Payload.of(forged);
            }
            int number = user == 1 && collision == REPLAYED ? 0 : collision;
            return nodes.of(user).orElseThrow().frame(new byte[] {(byte) number}, number, Profile.DEFAULT);
        });
    }

    /** The {@link #identity} of every reading that is due. */
    static List<String> readings() {
        return IntStream.range(0, UpgradeSignal.COLLISIONS)
                .boxed()
                .<String>mapMulti((number, due) -> {
                    if (number != REPLAYED) {
                        due.accept("reading north %s %s".formatted(number, number));
                    }
                    if (number != FORGED) {
                        due.accept("reading south %s %s".formatted(number, number));
                    }
                    due.accept("reading plain null " + number);
                })
                .toList();
    }

    /** The node, the counter and the data's first byte. */
    static String identity(Reading reading) {
        return "reading %s %s %s"
                .formatted(
                        reading.getNode(),
                        reading.getCounter(),
                        Packets.payload(reading.getData()).bytes()[0]);
    }
}
