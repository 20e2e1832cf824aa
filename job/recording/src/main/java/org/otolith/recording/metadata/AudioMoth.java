package org.otolith.recording.metadata;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.otolith.recording.FileMetadata;
import org.otolith.recording.TimeSource;

/** Reads an AudioMoth's comment, such as "Recorded at 12:00:00 01/03/2026 (UTC+2) by AudioMoth 24E144085F2569BF". */
final class AudioMoth {
    private static final Pattern TIME =
            Pattern.compile("Recorded at (\\d\\d:\\d\\d:\\d\\d(?:\\.\\d{1,9})?) (\\d\\d)/(\\d\\d)/(\\d{4})"
                    + "(?: \\((UTC[^)]{0,7})\\)|(?= by ))");
    private static final Pattern DEVICE = Pattern.compile("AudioMoth (\\p{XDigit}{16})");
    private static final Pattern DEPLOYMENT = Pattern.compile("during deployment (\\p{XDigit}{16})");
    private static final Pattern TRIGGER = Pattern.compile("(?i)threshold|trigger");

    /** AudioMoth's app replaces the comment of the files that it cuts, and puts their times in their names. */
    private static final Pattern CUT_BY_THE_APP = Pattern.compile("(Split|Expanded) from ");

    /** The firmware puts a T behind the time. */
    private static final Pattern TRIGGERED_NAME = Pattern.compile("(?i)(\\d{8}_\\d{6}|^\\p{XDigit}{8})T(?![a-z\\d])");

    private AudioMoth() {}

    static Optional<FileMetadata> read(
            MetadataChunks chunks, AudioSource source, int sampleRateHz, MetadataReader.Opener opener)
            throws IOException {
        String comment = chunks.text(MetadataChunks.Text.COMMENT);
        String device = first(DEVICE, comment)
                .or(() -> first(DEVICE, chunks.text(MetadataChunks.Text.ARTIST)))
                .or(() -> first(DEPLOYMENT, comment))
                .orElse("");
        boolean moth = !device.isEmpty()
                || (comment.startsWith("Recorded at ") && (comment.contains("AudioMoth") || comment.contains("(UTC")));
        Optional<FileMetadata.Moment> start = moth ? start(comment) : Optional.empty();
        if (moth && start.isEmpty() && !CUT_BY_THE_APP.matcher(comment).lookingAt()) {
            source.warn("has an AudioMoth comment with no time that can be read; check the file's times.");
        }
        boolean triggered = TRIGGERED_NAME.matcher(source.stem()).find()
                || (moth
                        && (source.stem().endsWith("T")
                                || TRIGGER.matcher(comment).find()));
        // A program that writes a header of its own moves the samples off the file's grid.
        boolean ownHeader = moth && chunks.text(MetadataChunks.Text.SOFTWARE).isEmpty();
        List<FileMetadata.Piece> pieces = triggered
                ? AudioMothSilences.pieces(
                        source, ownHeader ? chunks.firstSampleByte() : OptionalLong.empty(), sampleRateHz, opener)
                : List.of();
        return start.isEmpty() && pieces.isEmpty()
                ? Optional.empty()
                : Optional.of(new FileMetadata(TimeSource.AUDIOMOTH, start, pieces, device));
    }

    /** Firmware that names no zone keeps UTC. */
    private static Optional<FileMetadata.Moment> start(String comment) {
        Matcher time = TIME.matcher(comment);
        return time.find()
                ? IsoTimes.iso("%s-%s-%sT%s%s"
                        .formatted(
                                time.group(4),
                                time.group(3),
                                time.group(2),
                                time.group(1),
                                Objects.requireNonNullElse(time.group(5), "UTC")))
                : Optional.empty();
    }

    private static Optional<String> first(Pattern pattern, String text) {
        return pattern.matcher(text).results().findFirst().map(found -> found.group(1));
    }
}
