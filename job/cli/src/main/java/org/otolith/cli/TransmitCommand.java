package org.otolith.cli;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.otolith.cli.text.SafeText;
import org.otolith.engine.node.Node;
import org.otolith.engine.option.Hertz;
import org.otolith.engine.option.Numbers;
import org.otolith.engine.option.ProfileOption;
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
    @Parameters(
            paramLabel = "PAYLOAD",
            arity = "1..*",
            showDefaultValue = CommandLine.Help.Visibility.NEVER,
            description = "A packet's text, up to 23 bytes of UTF-8 with the default profile. Zeros fill the rest. "
                    + "For a node with a layout: FIELD=VALUE.")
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
            description = "For a node with a key: a counter that it has not used, up to 16777215.")
    private @Nullable Integer counter;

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
        List<Payload> parsed = node.map(named -> frames(named, profile))
                .orElseGet(() -> payloads.stream()
                        .map(text -> Payload.of(parse(text, profile.payloadBytes())))
                        .toList());
        // One that cannot be sent is refused before the file is touched.
        parsed.forEach(payload -> Framer.frame(profile, payload));
        List<float[]> gap = List.of(new float[(int) Math.round(gapS * sampleRateHz)]);
        float gain = (float) Math.pow(10, levelDbfs / 20);
        try (WavWriter wav = new WavWriter(out, sampleRateHz, 1)) {
            wav.write(gap);
            for (Payload payload : parsed) {
                float[] samples = transmitter.passband(sender, payload);
                for (int i = 0; i < samples.length; i++) {
                    samples[i] *= gain;
                }
                wav.write(List.of(samples));
                wav.write(gap);
            }
        }
        err().printf("Wrote %s: user %s, packets: %s.%n", SafeText.of(out.toString()), sender, parsed.size());
        return 0;
    }

    private Optional<Node> node(Profile profile) {
        if (nodeName == null) {
            Require.that(counter == null, "A counter belongs to a node's sealed frame; give --node too.");
            return Optional.empty();
        }
        Require.that(
                !spec.commandLine().getParseResult().hasMatchedOption("--user"),
                "A node has its own user; leave out --user.");
        Node node = config.nodes(profile).all().stream()
                .filter(known -> known.name().equals(nodeName))
                .findAny()
                .orElseThrow(() -> new SettingException(
                        "No node is named '%s'; name it in the file that --config gives.".formatted(nodeName)));
        Require.that(
                !node.sealed() || counter != null,
                "%s seals its frames; give --counter, with a number that it has not used.".formatted(nodeName));
        Require.that(
                node.sealed() || counter == null,
                "%s has no key, and so no counter; leave out --counter.".formatted(nodeName));
        return Optional.of(node);
    }

    /** A layout's values make one frame. Data in hex or text makes one for each argument, with rising counters. */
    private List<Payload> frames(Node node, Profile profile) {
        List<byte[]> data = hex || node.layouts().fieldNames().isEmpty()
                ? payloads.stream()
                        .map(text -> parse(text, node.dataBytes(profile)))
                        .toList()
                : List.of(node.layouts().write(values()));
        int first = Objects.requireNonNullElse(counter, 0);
        return IntStream.range(0, data.size())
                .mapToObj(i -> node.frame(data.get(i), first + i, profile))
                .toList();
    }

    private Map<String, BigDecimal> values() {
        Map<String, BigDecimal> values = new HashMap<>();
        for (String text : payloads) {
            String[] parts = text.split("=", 2);
            try {
                Require.that(
                        values.put(parts[0], Numbers.decimal(parts.length < 2 ? "" : parts[1])) == null,
                        parts[0] + " is given twice; remove one.");
            } catch (NumberFormatException e) {
                throw new SettingException(
                        "'%s' is not a field's value; write it as in temperature_c=8.12.".formatted(text), e);
            }
        }
        return values;
    }

    private byte[] parse(String text, int length) {
        Require.that(
                !hex || text.matches("(\\p{XDigit}{2})*+"),
                "The payload '" + text + "' is not hex; give pairs of digits 0-9 and a-f.");
        byte[] bytes = hex ? HexFormat.of().parseHex(text) : text.getBytes(StandardCharsets.UTF_8);
        Require.that(
                bytes.length <= length,
                "The payload '%s' has %s bytes and a packet carries %s; split it."
                        .formatted(text, bytes.length, length));
        return Arrays.copyOf(bytes, length);
    }
}
