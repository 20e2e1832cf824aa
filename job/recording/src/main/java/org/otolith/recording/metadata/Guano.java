package org.otolith.recording.metadata;

import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.otolith.recording.FileMetadata;
import org.otolith.recording.TimeSource;

/**
 * A {@code guan} chunk: lines of {@code Key: value} (GUANO 1.0).
 *
 * @param metadata empty if it has no time that can be read
 * @param sampleRateHz the true one; a time-expanded file's header has it divided by {@code TE}
 */
record Guano(Optional<FileMetadata> metadata, int sampleRateHz) {
    private static final String NAME = "a GUANO chunk";
    private static final Set<String> KEYS = Set.of("Timestamp", "TE", "Samplerate", "Serial");

    static Optional<Guano> read(MetadataChunks chunks, AudioSource source) {
        Optional<MetadataChunks.Body> body = chunks.chunk("guan");
        if (body.isEmpty()) {
            return Optional.empty();
        }
        Map<String, String> fields = new HashMap<>();
        try {
            StandardCharsets.UTF_8
                    .decode(body.get().whole().duplicate())
                    .toString()
                    .lines()
                    .map(line -> line.split(":", 2))
                    .filter(field -> field.length == 2 && KEYS.contains(field[0].trim()))
                    .forEach(field -> fields.putIfAbsent(field[0].trim(), field[1].trim()));
        } catch (DamagedMetadataException e) {
            source.ignore(NAME, e);
            return Optional.empty();
        }
        Optional<FileMetadata.Moment> start = IsoTimes.iso(fields.getOrDefault("Timestamp", ""));
        if (start.isEmpty()) {
            source.warn("has " + NAME + " with no Timestamp that can be read; check the file's times.");
        }
        return Optional.of(new Guano(
                start.map(time ->
                        new FileMetadata(TimeSource.GUANO, start, List.of(), fields.getOrDefault("Serial", ""))),
                trueRateHz(fields, source)));
    }

    private static int trueRateHz(Map<String, String> fields, AudioSource source) {
        int headerHz = source.format().sampleRateHz();
        String stated = fields.getOrDefault("TE", "");
        long expansion = stated.isEmpty() ? 1 : whole(stated);
        if (expansion == 1) {
            return headerHz;
        }
        long rateHz = expansion * headerHz;
        if (expansion < 1 || rateHz > AudioSource.MAX_RATE_HZ) {
            source.warn("has %s whose TE is not a valid factor; the header's %s Hz is used.".formatted(NAME, headerHz));
            return headerHz;
        }
        long statedHz = whole(fields.getOrDefault("Samplerate", ""));
        if (Math.abs(statedHz - rateHz) < expansion) {
            // The header's rate was rounded.
            return (int) statedHz;
        }
        // A program that undoes the expansion may leave TE standing.
        int usedHz = statedHz == headerHz ? headerHz : (int) rateHz;
        if (statedHz > 0) {
            source.warn("has %s whose Samplerate of %s Hz is not TE times the header's %s Hz; %s Hz is used."
                    .formatted(NAME, statedHz, headerHz, usedHz));
        }
        return usedHz;
    }

    /** 0 if it is no whole number. */
    private static long whole(String text) {
        return text.matches("\\d{1,9}(\\.0*)?") ? (long) Double.parseDouble(text) : 0;
    }
}
