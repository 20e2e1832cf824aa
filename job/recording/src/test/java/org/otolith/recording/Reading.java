package org.otolith.recording;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.otolith.recording.format.PcmLayout;
import org.otolith.recording.format.Recordings;

/**
 * All that a reader gave.
 *
 * @param format the samples' shape
 * @param blocks in order
 * @param warnings in order
 * @param metadata the metadata
 */
record Reading(AudioFormat format, List<AudioBlock> blocks, List<String> warnings, List<FileMetadata> metadata) {
    static Reading of(Path file) throws IOException {
        List<String> warnings = new ArrayList<>();
        return of(Recordings.open(file, Optional.empty(), warnings::add), warnings);
    }

    static Reading ofStream(byte[] bytes, Optional<PcmLayout> raw) throws IOException {
        List<String> warnings = new ArrayList<>();
        return of(Recordings.open(new ByteArrayInputStream(bytes), "The pipe", raw, warnings::add), warnings);
    }

    private static Reading of(AudioReader reader, List<String> warnings) throws IOException {
        try (reader) {
            List<FileMetadata> metadata = reader.metadata(warning -> {});
            List<AudioBlock> blocks = new ArrayList<>();
            for (Optional<AudioBlock> block = reader.read(1000); block.isPresent(); block = reader.read(1000)) {
                blocks.add(block.get());
            }
            return new Reading(reader.format(), blocks, warnings, metadata);
        }
    }

    /** With NaN in the gaps. */
    float[] channel(int channel) {
        float[] all = new float[0];
        for (AudioBlock block : blocks) {
            float[] samples = format.encoding().decode(block.channels().get(channel));
            int first = Math.toIntExact(block.firstFrame());
            int end = all.length;
            all = Arrays.copyOf(all, first + samples.length);
            Arrays.fill(all, end, first, Float.NaN);
            System.arraycopy(samples, 0, all, first, samples.length);
        }
        return all;
    }
}
