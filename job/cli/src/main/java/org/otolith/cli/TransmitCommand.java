package org.otolith.cli;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.otolith.cli.text.SafeText;
import org.otolith.cli.transmit.Copies;
import org.otolith.cli.transmit.Timeline;
import org.otolith.engine.node.Node;
import org.otolith.engine.option.Hertz;
import org.otolith.engine.option.Numbers;
import org.otolith.engine.option.ProfileOption;
import org.otolith.engine.part.Padding;
import org.otolith.engine.part.Part;
import org.otolith.modem.check.Require;
import org.otolith.modem.check.SettingException;
import org.otolith.modem.waveform.Framer;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.Transmitter;
import org.otolith.recording.format.WavWriter;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code otolith transmit}. */
@Command(name = "transmit", description = "Writes payloads as packets to a WAV file that a transducer can play.")
final class TransmitCommand extends Subcommand {
    private static final int DEFAULT_COPIES = 3;

    /** The receiver joins no parts that lie further apart. */
    private static final Duration PARTS_WITHIN = Duration.ofHours(1);

    @Parameters(
            paramLabel = "PAYLOAD",
            arity = "1..*",
            showDefaultValue = CommandLine.Help.Visibility.NEVER,
            description = "A packet's text, up to 23 bytes of UTF-8 with the default profile. Zeros fill the rest. "
                    + "For a node with a layout: FIELD=VALUE, or FIELD=null for a missing value.")
    private List<String> payloads = new ArrayList<>();

    @Option(
            names = {"-o", "--out"},
            paramLabel = "FILE",
            description = "The file to write.")
    private Path out = Path.of("packets.wav");

    @Option(names = "--user", paramLabel = "N", description = "The sender's number, 1 to 1022.")
    private int user = 1;

    @Option(names = "--node", paramLabel = "NAME", description = "Sends as this node of the config file does.")
    private @Nullable String nodeName;

    @Option(
            names = "--counter",
            paramLabel = "N",
            description = "For a node with a key: the first of the counters that it has not used, up to 16777215. "
                    + "For parts without a key: the message's number, up to 2047.")
    private @Nullable Integer counter;

    @Option(
            names = "--copies",
            paramLabel = "N",
            description = "For a node with copies-within: how often each frame is sent, 1 to 8. The default is 3.")
    private @Nullable Integer copies;

    @Option(names = "--spare", paramLabel = "N", description = "For a node with parts: how many parts may be lost.")
    private int spare;

    @Option(names = "--pad", description = "Fills short payloads with a pattern, which is lost less often than zeros.")
    private boolean pad;

    @Option(names = "--hex", description = "The payloads are hex digits.")
    private boolean hex;

    @Option(
            names = "--sample-rate",
            paramLabel = "HZ",
            converter = Hertz.class,
            description = "The file's sample rate.")
    private int sampleRateHz = 192_000;

    @Option(names = "--gap", paramLabel = "SECONDS", description = "Silence before, between and after the packets.")
    private double gapS = 0.5;

    // The peak lies under 6 dB above the RMS.
    @Option(names = "--level", paramLabel = "DBFS", description = "A packet's RMS, up to -9, which cannot clip.")
    private double levelDbfs = -12;

    @Mixin
    private ProfileOption profileOption;

    @Override
    public Integer call() throws IOException {
        Profile profile = profileOption.profile();
        Optional<Node> node = node(profile);
        int sender = node.map(Node::user).orElse(user);
        Profile.checkUser(sender);
        Require.inRange("gap", gapS, 0, 60);
        Require.inRange("level", levelDbfs, -70, -9);
        Transmitter transmitter = new Transmitter(profile, sampleRateHz);
        List<Payload> frames = node.map(named -> frames(named, profile))
                .orElseGet(() -> payloads.stream()
                        .map(text -> Payload.of(filled(parse(text, profile.payloadBytes()), profile.payloadBytes())))
                        .toList());
        // One that cannot be sent is refused before the file is touched.
        frames.forEach(payload -> Framer.frame(profile, payload));
        int packetSamples = transmitter.passband(sender, frames.get(0)).length;
        Timeline timeline = timeline(node, frames, packetSamples, profile);
        try (WavWriter wav = new WavWriter(out, sampleRateHz, 1)) {
            timeline.write(wav, frame -> atLevel(transmitter.passband(sender, frame)));
        }
        err().printf("Wrote %s: user %s, packets: %s.%n", SafeText.of(out.toString()), sender, timeline.packets());
        if (counter != null && node.orElseThrow().sealed()) {
            int last = counter + frames.size() - 1;
            err().printf("Counters used up: %s.%n", last == counter ? counter : counter + " to " + last);
        }
        return 0;
    }

    private float[] atLevel(float[] samples) {
        float gain = (float) Math.pow(10, levelDbfs / 20);
        for (int i = 0; i < samples.length; i++) {
            samples[i] *= gain;
        }
        return samples;
    }

    private Optional<Node> node(Profile profile) {
        if (nodeName == null) {
            Require.that(counter == null, "A counter belongs to a node's sealed frame; give --node too.");
            Require.that(copies == null && spare == 0, "Only a node sends copies or parts; give --node too.");
            return Optional.empty();
        }
        Require.that(
                !spec.commandLine().getParseResult().hasMatchedOption("--user"),
                "A node has its own user; leave out --user.");
        Node node = entryNow(config.nodes(profile).entries(), nodeName);
        boolean parts = node.sending().parts();
        Require.that(
                !node.sealed() || counter != null,
                "%s seals its frames; give --counter, with a number that it has not used.".formatted(nodeName));
        Require.that(
                node.sealed() || !parts || (counter != null && counter >= 0 && counter < Part.NUMBERS),
                "%s numbers its messages; give --counter, from 0 to %s, with a number that it has not used for an hour."
                        .formatted(nodeName, Part.NUMBERS - 1));
        Require.that(
                node.sealed() || parts || counter == null,
                "%s has no key, and so no counter; leave out --counter.".formatted(nodeName));
        Require.that(
                parts || spare == 0,
                "%s sends no parts; give it 'parts: true' in the config file, or leave out --spare."
                        .formatted(nodeName));
        return Optional.of(node);
    }

    /** The entries of a user come in the order of their times, and may have different names. */
    private static Node entryNow(List<Node> entries, String name) {
        int user = entries.stream()
                .filter(entry -> entry.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new SettingException(
                        "No node is named '%s'; name it in the file that --config gives.".formatted(name)))
                .user();
        Instant now = Instant.now();
        return entries.stream()
                .filter(entry -> entry.user() == user
                        && !Objects.requireNonNullElse(entry.from(), now).isAfter(now))
                .reduce((earlier, later) -> later)
                .filter(entry -> entry.name().equals(name))
                .orElseThrow(() -> new SettingException(
                        "No entry of %s holds now; check each 'from' of user %s in the config file."
                                .formatted(name, user)));
    }

    /** A layout's values make one message. Data in hex or text makes one for each argument. */
    private List<Payload> frames(Node node, Profile profile) {
        List<byte[]> messages = hex || node.layouts().fieldNames().isEmpty()
                ? payloads.stream()
                        .map(text -> message(
                                node,
                                parse(text, node.sending().parts() ? Integer.MAX_VALUE : node.dataBytes(profile)),
                                profile))
                        .toList()
                : List.of(messageOfValues(node, profile));
        int first = Objects.requireNonNullElse(counter, 0);
        List<Payload> frames = new ArrayList<>();
        for (int i = 0; i < messages.size(); i++) {
            int next = first + frames.size();
            frames.addAll(
                    node.sending().parts()
                            ? node.parts(messages.get(i), node.sealed() ? next : first + i, spare, next, profile)
                            : List.of(node.frame(messages.get(i), next, profile)));
        }
        return frames;
    }

    /** As the receiver will get it. Parts keep a message's length, and a single frame is filled. */
    private byte[] message(Node node, byte[] data, Profile profile) {
        return node.sending().parts() ? data : filled(data, node.dataBytes(profile));
    }

    private byte[] messageOfValues(Node node, Profile profile) {
        Map<String, @Nullable BigDecimal> values = values();
        byte[] message = message(node, node.layouts().write(values), profile);
        Require.that(
                node.layouts().read(message).keySet().containsAll(values.keySet()),
                "The receiver would read these values by an earlier layout; give each layout its own 'equals'.");
        return message;
    }

    private Map<String, @Nullable BigDecimal> values() {
        Map<String, @Nullable BigDecimal> values = new HashMap<>();
        for (String text : payloads) {
            String[] parts = text.split("=", 2);
            String value = parts.length < 2 ? "" : parts[1];
            try {
                BigDecimal number = value.equals("null") ? null : Numbers.decimal(value);
                Require.that(!values.containsKey(parts[0]), parts[0] + " is given twice; remove one.");
                values.put(parts[0], number);
            } catch (NumberFormatException e) {
                throw new SettingException(
                        "'%s' is not a field's value; write it as in temperature_c=8.12.".formatted(text), e);
            }
        }
        return values;
    }

    private byte[] parse(String text, int maxBytes) {
        Require.that(
                !hex || text.matches("(\\p{XDigit}{2})*+"),
                "The payload '" + text + "' is not hex; give pairs of digits 0-9 and a-f.");
        byte[] bytes = hex ? HexFormat.of().parseHex(text) : text.getBytes(StandardCharsets.UTF_8);
        Require.that(
                bytes.length <= maxBytes,
                "The payload '%s' has %s bytes and a packet carries %s; split it."
                        .formatted(text, bytes.length, maxBytes));
        return bytes;
    }

    private byte[] filled(byte[] data, int length) {
        return pad ? Padding.padded(data, length) : Arrays.copyOf(data, length);
    }

    private Timeline timeline(Optional<Node> node, List<Payload> frames, int packetSamples, Profile profile) {
        Optional<Node> copying = node.filter(named -> !named.copiesWithin().isZero() || copies != null);
        Optional<Copies> times =
                copying.map(named -> new Copies(named, Objects.requireNonNullElse(copies, DEFAULT_COPIES), profile));
        Duration repeatAfter = copying.map(
                        named -> named.copiesWithin().plus(named.maxDelay()).plusSeconds(1))
                .orElse(Duration.ZERO);
        Timeline timeline = new Timeline(sampleRateHz, packetSamples, gapS, repeatAfter);
        RandomGenerator random = new SplittableRandom();
        frames.forEach(frame ->
                timeline.add(frame, times.map(drawn -> drawn.startsMs(random)).orElse(new long[1])));
        Require.that(
                node.filter(named -> named.sending().parts()).isEmpty()
                        || timeline.seconds() <= PARTS_WITHIN.toSeconds(),
                "The parts would take more than an hour; lower --gap, --copies or the node's copies-within.");
        return timeline;
    }
}
