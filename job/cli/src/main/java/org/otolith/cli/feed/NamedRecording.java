package org.otolith.cli.feed;

import java.io.IOException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.check.Require;
import org.otolith.modem.waveform.Profile;
import org.otolith.pipeline.record.Block;
import org.otolith.pipeline.record.Ids;
import org.otolith.pipeline.record.Origin;
import org.otolith.recording.RecordingException;
import org.otolith.recording.SampleEncoding;
import org.otolith.recording.WavReader;

/**
 * A recording whose channels are hydrophones, with the names that {@code decode} and {@code publish} both give them.
 */
public final class NamedRecording {
    private static final int RUN_ID_BYTES = 8;

    /** Keeps a record under Kafka's default limit of 1 MB, and all channels of a block in modest memory. */
    private static final int MAX_CHANNEL_BYTES = 900_000;

    private final WavReader reader;
    private final List<Origin> origins;

    /** The run is derived from the samples and the start, so the same file always gives the same packet ids. */
    public NamedRecording(Path file, WavReader reader, @Nullable String hydrophone, @Nullable Instant start)
            throws IOException {
        this.reader = reader;
        MessageDigest digest = Ids.digest();
        Ids.add(digest, Objects.toString(start, ""));
        reader.fingerprint(digest);
        String run = Ids.finish(digest, RUN_ID_BYTES);
        int channels = reader.format().channels();
        origins = IntStream.range(0, channels)
                .mapToObj(c -> new Origin(
                        name(file, hydrophone, c, channels),
                        run,
                        start,
                        new Origin.Source(String.valueOf(file.getFileName()), c, run, 0)))
                .toList();
    }

    /** Refuses a file that the receiver could not use. */
    public static void check(Path file, @Nullable String hydrophone, Profile profile) throws IOException {
        try (WavReader reader = WavReader.open(file)) {
            int channels = reader.format().channels();
            String longest = name(file, hydrophone, channels - 1, channels);
            Require.that(
                    !longest.isEmpty() && longest.length() <= Origin.MAX_NAME_LENGTH,
                    "A hydrophone's name has 1 to " + Origin.MAX_NAME_LENGTH
                            + " characters; give one with --hydrophone.");
            if (reader.format().sampleRateHz() < profile.minSampleRateHz()
                    || reader.format().sampleRateHz() > Profile.MAX_SAMPLE_RATE_HZ) {
                throw new RecordingException(
                        file,
                        "has a sample rate of %s Hz, which does not hold the band; record at %s to %s Hz."
                                .formatted(
                                        reader.format().sampleRateHz(),
                                        profile.minSampleRateHz(),
                                        Profile.MAX_SAMPLE_RATE_HZ));
            }
        }
    }

    private static String name(Path file, @Nullable String hydrophone, int channel, int channels) {
        String name = hydrophone != null
                ? hydrophone
                : String.valueOf(file.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
        return channels == 1 ? name : name + "-ch" + channel;
    }

    public List<Origin> origins() {
        return origins;
    }

    public int sampleRateHz() {
        return reader.format().sampleRateHz();
    }

    public double seconds() {
        return (double) reader.frames() / sampleRateHz();
    }

    /** The next block of each channel, of at most the given length; none after the last. */
    public List<Block> read(Duration length) throws IOException {
        SampleEncoding encoding = reader.format().encoding();
        long frames = Math.min(length.toMillis() * sampleRateHz() / 1000, MAX_CHANNEL_BYTES / encoding.bytes());
        return reader.read((int) frames).stream()
                .flatMap(block -> IntStream.range(0, origins.size())
                        .mapToObj(c -> new Block(
                                origins.get(c),
                                block.firstFrame(),
                                sampleRateHz(),
                                encoding,
                                block.channels().get(c),
                                block.last())))
                .toList();
    }
}
