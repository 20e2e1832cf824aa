package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.cli.support.NodeExample;
import org.otolith.cli.support.Processes;
import org.otolith.engine.layout.Layouts;
import org.otolith.engine.node.Node;
import org.otolith.engine.node.NodeKey;
import org.otolith.engine.part.Part;
import org.otolith.engine.part.PartBlock;
import org.otolith.modem.Modem;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;

/** The transmitter in C, on the host and on an emulated Cortex-M0. */
@Tag("slow")
class NodeTransmitterIT {
    /** Rounding 11 taps, the carrier and the sample cannot add up to more, in steps of 16 bits. */
    private static final double MAX_ERROR = 5;

    private static final HexFormat HEX = HexFormat.of();
    private static final String KEY = "000102030405060708090a0b0c0d0e0f";
    private static final String SEALED = "00010298ce3cf6460b12b162820bda6260a65d727c9d0e";

    /** The manual's known value: "hello" four times, as message 258, in frames of 16 bytes with one spare. */
    private static final List<String> PARTS = List.of(
            "204080001468656c6c6f68656c6c6f68", "204081656c6c6f68656c6c6f557b45ca", "204082232e1099e5159d1099051f7172");

    @TempDir
    static Path folder;

    private static NodeExample node;

    private record Message(int user, byte[] payload) {}

    @BeforeAll
    static void build() throws Exception {
        node = NodeExample.build(folder);
    }

    @Test
    void givesTheJavaTransmittersSamples() throws Exception {
        for (Message message : messages(60)) {
            assertMatchesJava(node, message, NodeExample.SAMPLE_RATE_HZ);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 7, 1022})
    void isDecodedAsTheManualShows(int user) throws Exception {
        node.send(user, HEX.parseHex("032ca0"));
        assertDecodes(node, user, NodeExample.SAMPLE_RATE_HZ, "032ca0" + "00".repeat(20));
    }

    @ParameterizedTest
    @CsvSource({"1, 48000, 70, 0", "7, 1000, 1000, 0", "1022, 500000, 1, 0", "16, 16000, 100, 500"})
    void aBridgesPinsAreDecoded(int user, int timerKhz, int drivePercent, int deadNs) throws Exception {
        node.record(node.bridge(user, HEX.parseHex("032ca0"), timerKhz, drivePercent), timerKhz, deadNs);
        assertDecodes(node, user, NodeExample.SAMPLE_RATE_HZ, "032ca0" + "00".repeat(20));
    }

    @ParameterizedTest
    @ValueSource(ints = {16_000, 64_000})
    void edgesAreNotRecordedAtAnotherTimerRate(int timerKhz) throws Exception {
        Outcome outcome = node.run("sh", "-c", "./bridge 7 00 48000 70 | ./record " + timerKhz + " 0");
        assertThat(outcome.err()).contains("not one packet's edges at this TIMER_KHZ");
        assertThat(outcome.status()).isEqualTo(2);
    }

    @Test
    void aBridgesEdgesKeepTheirDistanceAndEndLow() throws Exception {
        assertThat(node.make("check-bridge")).contains("The bridge passed.");
    }

    @ParameterizedTest
    @ValueSource(ints = {72_000, 96_000, 384_000})
    void takesAnotherSampleRate(int rateHz) throws Exception {
        NodeExample other = NodeExample.build(folder);
        Path header = other.file("otolith_tx.h");
        Files.writeString(header, Files.readString(header).replace("RATE_HZ 192000", "RATE_HZ " + rateHz));
        assertThat(other.run("make").err()).contains("run `make tables`");
        other.make("tables");
        other.make();
        assertMatchesJava(other, new Message(7, HEX.parseHex(SEALED)), rateHz);
        assertDecodes(other, 7, rateHz, SEALED);
        other.record(other.bridge(7, HEX.parseHex(SEALED), 48_000, 70), 48_000, 0);
        assertDecodes(other, 7, NodeExample.SAMPLE_RATE_HZ, SEALED);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            send                | Usage: send USER HEX
            send 1 00 00        | Usage: send USER HEX
            send 0 00           | from 1 to 1022
            send 1023 00        | from 1 to 1022
            send 4294967303 00  | from 1 to 1022
            send -1 00          | from 1 to 1022
            send 7x 00          | from 1 to 1022
            send 7 abc          | not hex
            send 7 0x12         | not hex
            send 7 SEALED00     | has 24 bytes; give at most 23
            bridge 7 00         | Usage: bridge USER HEX TIMER_KHZ DRIVE
            bridge 7 00 999 50  | from 1000 to 500000
            bridge 7 00 48000 0 | from 1 to 1000
            record 48000        | Usage: record TIMER_KHZ DEAD_NS
            record 48000 5001   | from 0 to 5000
            parts 16 1 0        | Usage: parts FRAME_BYTES NUMBER SPARE HEX
            parts 3 1 0 00      | from 4 to 255
            parts 16 2048 0 00  | from 0 to 2047
            parts 16 1 128 00   | from 0 to 127
            parts 4 1 0 SEALEDSEALEDSEALED | more than 64 parts
            seal 7              | Usage: seal USER KEY COUNTER HEX
            seal 7 0001 1 00    | KEY has 2 bytes; give 16
            seal 7 KEY 16777216 00 | from 0 to 16777215
            seal 7 KEY 1 KEY00  | has 17 bytes; give at most 16
            """)
    void refusesBadArguments(String command, String words) throws Exception {
        if (command.startsWith("seal")) {
            NodeExample.needsMbedTls();
            node.make("seal");
        }
        String line = "./" + command.replace("SEALED", SEALED).replace("KEY", KEY);
        Outcome outcome = node.run((Object[]) line.split(" "));
        assertThat(outcome.err()).hasLineCount(1).contains(words).doesNotContain(KEY);
        assertThat(outcome.status()).isEqualTo(2);
        assertThat(outcome.out()).isEmpty();
    }

    @Test
    void hasDerivedTablesTakesPiecesOfAnySizeAndCannotClip() throws Exception {
        assertThat(node.make("check-tables", "check-tx")).contains("The transmitter passed.");
    }

    @Test
    void neverGivesACounterTwice() throws Exception {
        assertThat(node.make("check-counter", "check-journal")).contains("The counter passed.", "The journal passed.");
    }

    @Test
    void drawsCopiesWithinTheirWindow() throws Exception {
        assertThat(node.make("check-copies")).contains("The copies passed.");
    }

    @Test
    void makesTheKnownParts() throws Exception {
        byte[] message = "hello".repeat(4).getBytes(StandardCharsets.US_ASCII);
        assertThat(node.parts(16, 258, 1, message)).isEqualTo(PARTS).isEqualTo(javaParts(16, 258, 1, message));
    }

    /** Every length up to three parts, and some up to the longest, with any number of spares. */
    @ParameterizedTest
    @ValueSource(ints = {4, 5, 9, 16, 23, 40, 255})
    void makesTheJavaCodesParts(int frameBytes) throws Exception {
        Random random = new Random(frameBytes);
        int longest = PartBlock.maxMessageBytes(frameBytes);
        int[] lengths = Stream.of(
                        IntStream.rangeClosed(0, Math.min(55, longest)),
                        random.ints(20, 0, longest),
                        IntStream.of(longest))
                .flatMapToInt(some -> some)
                .toArray();
        for (int length : lengths) {
            byte[] message = new byte[length];
            random.nextBytes(message);
            int number = random.nextInt(Part.NUMBERS);
            int most =
                    Part.MAX_PARTS - PartBlock.of(message, number, frameBytes).needed();
            int spare = length == longest ? most : random.nextInt(most + 1);
            assertThat(node.parts(frameBytes, number, spare, message))
                    .isEqualTo(javaParts(frameBytes, number, spare, message));
        }
        assertThat(node.run("./parts", frameBytes, 0, 0, "00".repeat(longest + 1))
                        .status())
                .isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource({"0, 0, 0", "20, 1, 258", "120, 4, 2045", "826, 22, 16777130"})
    void sealsTheJavaCodesParts(int length, int spare, int firstCounter) throws Exception {
        byte[] message = new byte[length];
        new Random(length).nextBytes(message);
        List<Payload> sealed = new ArrayList<>();
        for (String part : node.parts(16, firstCounter % Part.NUMBERS, spare, message)) {
            sealed.add(Payload.of(node.seal(7, HEX.parseHex(KEY), firstCounter + sealed.size(), HEX.parseHex(part))));
        }
        Node java = new Node(7, "north", Layouts.NONE, null, Node.DEFAULT_MAX_DELAY, new NodeKey(HEX.parseHex(KEY)));
        assertThat(sealed).isEqualTo(java.parts(message, firstCounter, spare, firstCounter, Profile.DEFAULT));
    }

    @Test
    void sealsTheKnownValue() throws Exception {
        byte[] data = HEX.parseHex("032ca0");
        assertThat(node.seal(7, HEX.parseHex(KEY), 258, data)).asHexString().isEqualToIgnoringCase(SEALED);
        node.send(7, HEX.parseHex(KEY), 258, data);
        assertDecodes(node, 7, NodeExample.SAMPLE_RATE_HZ, SEALED);
    }

    @Test
    void sealsAsMbedTlsDoes() throws Exception {
        NodeExample.needsMbedTls();
        assertThat(node.make("check-seal")).contains("The seal passed.");
    }

    @Test
    void givesTheHostsSamplesEdgesAndPartsOnACortexM0() throws Exception {
        needsCortexM();
        node.make("build");
        for (Message message : messages(2)) {
            byte[] request = ByteBuffer.allocate(25)
                    .putShort((short) message.user())
                    .put(message.payload())
                    .array();
            Files.write(node.file("build/request.bin"), request);
            node.make("emulate");
            assertThat(NodeExample.samples(node.file("build/samples.raw")))
                    .isEqualTo(node.send(message.user(), message.payload()));
            assertThat(node.file("build/edges.raw"))
                    .hasSameBinaryContentAs(node.bridge(message.user(), message.payload(), 16_000, 100));
        }
        assertThat(node.file("build/parts.raw")).hasBinaryContent(HEX.parseHex(String.join("", PARTS)));
    }

    @Test
    void needsNoLibraryAndCostsWhatTheManualSays() throws Exception {
        needsCortexM();
        String manual = Files.readString(node.file("README.md")).replace("`", "");
        List<String> figures = node.make("check-symbols", "figures").lines().toList();
        assertThat(figures).hasSize(20);
        for (String figure : figures) {
            String[] parts = figure.split(": ");
            Matcher row = Pattern.compile("\\| " + parts[0] + " \\| ([\\d,]+)").matcher(manual);
            assertThat(row.find()).as(figure).isTrue();
            // Room for another release of the compiler.
            assertThat(Integer.parseInt(parts[1]))
                    .as(figure)
                    .isCloseTo(Integer.parseInt(row.group(1).replace(",", "")), withinPercentage(15));
        }
    }

    private static List<String> javaParts(int frameBytes, int number, int spare, byte[] message) {
        return PartBlock.of(message, number, frameBytes).parts(spare).stream()
                .map(part -> HEX.formatHex(part.data()))
                .toList();
    }

    private static void needsCortexM() throws InterruptedException {
        Processes.needs("arm-none-eabi-gcc", "arm-none-eabi-gcc", "--version");
        Processes.needs("qemu-system-arm", "qemu-system-arm", "--version");
    }

    /** The first and last users, with payloads of all zeros and all ones, then drawn ones of any length. */
    private static List<Message> messages(int drawn) {
        byte[] ones = new byte[23];
        Arrays.fill(ones, (byte) -1);
        List<Message> messages = new ArrayList<>(List.of(new Message(1, new byte[0]), new Message(1022, ones)));
        Random random = new Random(1);
        for (int i = 0; i < drawn; i++) {
            byte[] payload = new byte[23 - i % 23];
            random.nextBytes(payload);
            messages.add(new Message(random.nextInt(1, 1023), payload));
        }
        return messages;
    }

    private static void assertMatchesJava(NodeExample example, Message message, int rateHz) throws Exception {
        float[] expected = Modem.standard().transmit(message.user(), message.payload(), rateHz);
        short[] samples = example.send(message.user(), message.payload());
        assertThat(samples).hasSize(expected.length);
        double[] errors = IntStream.range(0, samples.length)
                .mapToDouble(i -> Math.abs(samples[i] - 32768.0 * expected[i]))
                .toArray();
        assertThat(Arrays.stream(errors).max().orElseThrow())
                .as("user " + message.user())
                .isLessThan(MAX_ERROR);
        double power = Arrays.stream(errors).map(e -> e * e).average().orElseThrow();
        assertThat(20 * Math.log10(Math.sqrt(power) / NodeExample.RMS)).isLessThan(-80);
    }

    /** Decodes what the example sent last. */
    private static void assertDecodes(NodeExample example, int user, int rateHz, String payload) {
        Path raw = example.file("stdout");
        assertThat(Outcome.of("decode", "--encoding", "s16le", "--sample-rate", rateHz, "--users", user, raw)
                        .lines())
                .filteredOn(line -> line.contains(payload))
                .hasSize(1);
    }
}
