package org.otolith.cli.support;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.otolith.cli.Outcome;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.Transmitter;
import org.otolith.recording.RecorderFiles;
import org.otolith.recording.SampleEncoding;

/** A folder as a recorder leaves it, and what was in the water. Times are seconds after {@link #START}. */
public final class Card {
    static final Instant START = Instant.parse("2026-03-01T23:59:50Z");
    static final int RATE_HZ = 96_000;

    private static final Transmitter TRANSMITTER = new Transmitter(Profile.DEFAULT, RATE_HZ);

    /** A packet's samples begin so long before its first symbol. */
    private static final double LEAD_S = 5.0 / 6000;

    public final Path folder;
    final Map<String, Double> sentS = new HashMap<>();
    private final Random random;

    public Card(Path folder, long seed) {
        this.folder = folder;
        random = new Random(seed);
    }

    static Instant at(double seconds) {
        return START.plusNanos(Math.round(1e9 * seconds));
    }

    public static String name(String pattern, double seconds, int zoneHours) {
        return DateTimeFormatter.ofPattern(pattern, Locale.ROOT)
                .format(at(seconds).atOffset(ZoneOffset.ofHours(zoneHours)));
    }

    /** Noise with packets at these offsets. A second of its samples lasts {@code pace} seconds. */
    public byte[] sound(double startS, double seconds, double pace, double... packetsS) {
        float[] samples = new float[(int) Math.round(seconds * RATE_HZ)];
        for (int i = 0; i < samples.length; i++) {
            samples[i] = 0.01f * (random.nextFloat() - 0.5f);
        }
        for (double offsetS : packetsS) {
            Payload payload = Payload.random(random, Profile.DEFAULT.payloadBytes());
            float[] packet = TRANSMITTER.passband(1, payload);
            int first = (int) Math.round((offsetS - LEAD_S) * RATE_HZ);
            for (int i = 0; i < packet.length; i++) {
                samples[first + i] += 0.05f * packet[i];
            }
            sentS.put(payload.hex(), startS + offsetS * pace);
        }
        return SampleEncoding.toInt16(samples).array();
    }

    public static byte[] part(byte[] samples, double fromS, double toS) {
        return Arrays.copyOfRange(samples, 2 * (int) Math.round(fromS * RATE_HZ), 2 * (int) Math.round(toS * RATE_HZ));
    }

    Path write(String name, byte[] content) throws IOException {
        Path file = folder.resolve(name);
        Files.createDirectories(file.getParent());
        return Files.write(file, content);
    }

    public Path wav(String name, byte[] before, byte[] samples) throws IOException {
        return write(name, RecorderFiles.wav(RATE_HZ, 1, before, samples, RecorderFiles.NONE));
    }

    public Path wav(String name, byte[] samples) throws IOException {
        return wav(name, RecorderFiles.NONE, samples);
    }

    /** One unbroken recording in files of 2 s, named by their starts, with a packet across each cut. */
    public List<Path> series(int files, DoubleFunction<String> name) throws IOException {
        byte[] samples = sound(
                0,
                2 * files,
                1,
                IntStream.range(0, files)
                        .mapToDouble(k -> k == 0 ? 1 : 2 * k - 0.05)
                        .toArray());
        List<Path> written = new ArrayList<>();
        for (int k = 0; k < files; k++) {
            written.add(wav(name.apply(2 * k), part(samples, 2 * k, 2 * k + 2)));
        }
        return written;
    }

    public Outcome decode(Object... more) {
        return Outcome.of(Stream.concat(Stream.of("decode", folder, "--users", 1, "--format", "jsonl"), Stream.of(more))
                .toArray());
    }

    /** Checks that each packet is there once, from one hydrophone, and returns the largest error of a time. */
    public double worstErrorS(List<String> lines) {
        List<JsonNode> packets = Lake.packets(lines);
        assertThat(Lake.field(packets, "payload")).containsExactlyInAnyOrderElementsOf(sentS.keySet());
        assertThat(Set.copyOf(Lake.field(packets, "hydrophone"))).hasSize(1);
        return packets.stream()
                .map(packet -> Duration.between(
                        at(sentS.get(packet.path("payload").asText())),
                        Instant.parse(packet.path("time").asText())))
                .mapToDouble(error -> error.abs().toNanos() / 1e9)
                .max()
                .orElseThrow();
    }
}
