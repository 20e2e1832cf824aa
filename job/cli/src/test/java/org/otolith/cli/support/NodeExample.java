package org.otolith.cli.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.otolith.cli.Outcome;

/** A copy of {@code examples/node}, built by its own Makefile. What lacks its tools skips the test. */
public final class NodeExample {
    public static final int SAMPLE_RATE_HZ = 192_000;

    /** A packet's RMS, in steps of its 16-bit samples. */
    public static final int RMS = 8192;

    private static final Path SOURCES = Processes.ROOT.resolve("examples/node");
    private static final HexFormat HEX = HexFormat.of();

    private final Path folder;

    private NodeExample(Path folder) {
        this.folder = folder;
    }

    /** Builds {@code send}, {@code bridge}, {@code record} and {@code parts} in a new folder inside this one. */
    public static NodeExample build(Path parent) throws IOException, InterruptedException {
        Processes.needs("make", "make", "--version");
        Processes.needs("a C compiler", "cc", "-E", "-include", "stdio.h", "-xc", "/dev/null");
        NodeExample node = new NodeExample(Files.createTempDirectory(parent, "node"));
        try (Stream<Path> tree = Files.walk(SOURCES)) {
            for (Path file : tree.map(SOURCES::relativize).toList()) {
                if (file.toString().matches("Makefile|README\\.md|(test/)?\\w+\\.(c|h|ld)")) {
                    Path copy = node.folder.resolve(file);
                    Files.createDirectories(copy.getParent());
                    Files.copy(SOURCES.resolve(file), copy);
                }
            }
        }
        node.make();
        return node;
    }

    public static void needsMbedTls() throws InterruptedException {
        Processes.needs("Mbed TLS", "cc", "-E", "-include", "mbedtls/ccm.h", "-xc", "/dev/null");
    }

    /** One packet's samples. Symbol 0 peaks at sample 160. */
    public short[] send(int user, byte[] payload) throws IOException, InterruptedException {
        succeed(file("send"), user, HEX.formatHex(payload));
        return samples(file("stdout"));
    }

    /** The samples of a sealed frame. */
    public short[] send(int user, byte[] key, int counter, byte[] data) throws IOException, InterruptedException {
        return send(user, seal(user, key, counter, data));
    }

    /** A file with one packet's edges, until the next call. */
    public Path bridge(int user, byte[] payload, int timerKhz, int drivePercent)
            throws IOException, InterruptedException {
        succeed(file("bridge"), user, HEX.formatHex(payload), timerKhz, drivePercent);
        return Files.move(file("stdout"), file("edges"), StandardCopyOption.REPLACE_EXISTING);
    }

    /** The voltage between a bridge's pins, as samples. */
    public short[] record(Path edges, int timerKhz, int deadNs) throws IOException, InterruptedException {
        succeed("sh", "-c", "./record $1 $2 < \"$3\"", "sh", timerKhz, deadNs, edges);
        return samples(file("stdout"));
    }

    /** The payload of a sealed frame. */
    public byte[] seal(int user, byte[] key, int counter, byte[] data) throws IOException, InterruptedException {
        if (!Files.exists(file("seal"))) {
            needsMbedTls();
            make("seal");
        }
        String payload = succeed(file("seal"), user, HEX.formatHex(key), counter, HEX.formatHex(data));
        return HEX.parseHex(payload.strip());
    }

    /** The data of a message's parts, in hex. */
    public List<String> parts(int frameBytes, int number, int spare, byte[] message)
            throws IOException, InterruptedException {
        return succeed(file("parts"), frameBytes, number, spare, HEX.formatHex(message))
                .lines()
                .toList();
    }

    public String make(String... targets) throws IOException, InterruptedException {
        return succeed(
                Stream.concat(Stream.of("make", "-s"), Stream.of(targets)).toArray());
    }

    public Path file(String name) {
        return folder.resolve(name);
    }

    public static short[] samples(Path raw) throws IOException {
        ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(raw)).order(ByteOrder.LITTLE_ENDIAN);
        short[] samples = new short[bytes.remaining() / Short.BYTES];
        bytes.asShortBuffer().get(samples);
        return samples;
    }

    /** Runs a program in the copy. Its output stays in the file {@code stdout} until the next. */
    public Outcome run(Object... command) throws IOException, InterruptedException {
        Process process = new ProcessBuilder(
                        Arrays.stream(command).map(String::valueOf).toList())
                .directory(folder.toFile())
                .redirectOutput(file("stdout").toFile())
                .redirectError(file("stderr").toFile())
                .start();
        try {
            return new Outcome(process.waitFor(), text("stdout"), text("stderr"));
        } catch (InterruptedException e) {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly();
            throw e;
        }
    }

    private String succeed(Object... command) throws IOException, InterruptedException {
        Outcome outcome = run(command);
        assertThat(outcome.status()).as(outcome::toString).isZero();
        return outcome.out();
    }

    private String text(String name) throws IOException {
        return new String(Files.readAllBytes(file(name)), StandardCharsets.UTF_8);
    }
}
