package org.otolith.recording.folder;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.otolith.recording.AudioBlock;
import org.otolith.recording.AudioReader;
import org.otolith.recording.format.PcmLayout;
import org.otolith.recording.format.Recordings;

/** Compares the samples of two files, to find duplicates and overlaps. It caches its results. */
final class SampleComparer {
    /** Two recorders differ in their first samples, and a duplicate is accepted after so many: 22 s at 192 kHz. */
    private static final int DUPLICATE_FRAMES = 1 << 22;

    private static final int FIRST_FRAMES = 1024;

    /** An overlap is looked for this far from where the files' times put it. */
    private static final double SEARCH_S = 2;

    /** The most of an overlap that is compared, and the least that is believed. */
    private static final int MAX_OVERLAP_FRAMES = 1 << 16;

    private static final int MIN_OVERLAP_FRAMES = 64;

    /** A conversion to fewer bits leaves the difference this far under the changes from sample to sample. */
    private static final double MAX_DIFFERENCE = 0.01;

    private final Optional<PcmLayout> raw;
    private final Map<List<RecordingFile>, Boolean> duplicates = new HashMap<>();
    private final Map<List<RecordingFile>, OptionalLong> overlaps = new HashMap<>();

    SampleComparer(Optional<PcmLayout> raw) {
        this.raw = raw;
    }

    /** A file's first samples, with which most pairs are told apart. */
    float[] firstSamples(RecordingFile file) {
        return read(file, 0, FIRST_FRAMES);
    }

    static boolean mayBeDuplicates(float[] firstSamples, float[] other) {
        int count = Math.min(firstSamples.length, other.length);
        return count > 0
                && differenceOf(firstSamples, 0, other, count) <= MAX_DIFFERENCE * changesOf(firstSamples, count);
    }

    /** Whether two files begin alike, for as long as both last. Silence proves nothing. */
    boolean areDuplicates(RecordingFile one, RecordingFile other) {
        return duplicates.computeIfAbsent(List.of(one, other), pair -> {
            double changes = 0;
            for (long from = 0;
                    changes == 0 && from < Math.min(one.frames(), other.frames());
                    from += DUPLICATE_FRAMES) {
                int wanted = (int) Math.min(DUPLICATE_FRAMES, Math.min(one.frames(), other.frames()) - from);
                float[] first = read(one, from, wanted);
                float[] second = read(other, from, wanted);
                int count = Math.min(first.length, second.length);
                changes = changesOf(first, count);
                if (differenceOf(first, 0, second, count) > MAX_DIFFERENCE * changes) {
                    return false;
                }
            }
            return changes > 0;
        });
    }

    /** Whether two files overlap in time with other sound, so that no one recorder can have made both. */
    boolean conflict(RecordingFile earlier, RecordingFile later) {
        return earlier.overlaps(later) && placeIn(earlier, later).isEmpty();
    }

    /** The frame of an earlier file at which a later one begins, if they share samples. Both must have times. */
    OptionalLong placeIn(RecordingFile earlier, RecordingFile later) {
        if (!earlier.format().hasSameRateAndChannels(later.format())
                || !earlier.pieces().isEmpty()
                || !later.pieces().isEmpty()) {
            return OptionalLong.empty();
        }
        return overlaps.computeIfAbsent(List.of(earlier, later), pair -> {
            int rateHz = earlier.format().sampleRateHz();
            long expected = earlier.frames() + Math.round(earlier.stepS(later) * rateHz);
            long from = Math.max(0, expected - Math.round(SEARCH_S * rateHz));
            int places = (int) (2 * SEARCH_S * rateHz);
            float[] opening = read(later, 0, MAX_OVERLAP_FRAMES);
            float[] around = read(earlier, from, (int)
                    Math.max(0, Math.min(places + MAX_OVERLAP_FRAMES, earlier.frames() - from)));
            // One recorder's overlap repeats its samples exactly. Silence at its start would match anywhere.
            int sound = IntStream.range(1, opening.length)
                    .filter(i -> opening[i] != opening[0])
                    .findFirst()
                    .orElse(opening.length);
            int least = sound + MIN_OVERLAP_FRAMES;
            return IntStream.rangeClosed(0, least > opening.length ? -1 : Math.min(places, around.length - least))
                    .filter(at -> Arrays.equals(around, at + sound, at + least, opening, sound, least))
                    .filter(at -> {
                        int count = Math.min(opening.length, around.length - at);
                        return Arrays.equals(around, at, at + count, opening, 0, count);
                    })
                    .mapToLong(at -> from + at)
                    .findFirst();
        });
    }

    private static double differenceOf(float[] one, int at, float[] other, int count) {
        double sum = 0;
        for (int i = 0; i < count; i++) {
            sum += (one[at + i] - other[i]) * (one[at + i] - other[i]);
        }
        return sum;
    }

    private static double changesOf(float[] samples, int count) {
        return differenceOf(samples, 1, samples, count - 1);
    }

    /** The sum of the channels, up to any damage, which is reported when the file is read for its packets. */
    private float[] read(RecordingFile file, long fromFrame, int frames) {
        float[] sum = new float[frames];
        int count = 0;
        try (AudioReader reader = Recordings.open(file.path(), raw, warning -> {})) {
            reader.skipTo(fromFrame);
            while (count < frames) {
                AudioBlock block = reader.read(Math.min(frames, 1 << 14)).orElse(null);
                if (block == null || block.firstFrame() > fromFrame + count) {
                    break;
                }
                int at = Math.toIntExact(Math.max(Integer.MIN_VALUE / 2, block.firstFrame() - fromFrame));
                for (ByteBuffer channel : block.channels()) {
                    float[] samples = reader.format().encoding().decode(channel);
                    for (int i = Math.max(0, -at); i < samples.length && at + i < frames; i++) {
                        sum[at + i] += samples[i];
                        count = Math.max(count, at + i + 1);
                    }
                }
            }
        } catch (IOException e) {
            return Arrays.copyOf(sum, count);
        }
        return count == frames ? sum : Arrays.copyOf(sum, count);
    }
}
