package org.otolith.recording;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.otolith.recording.format.Recordings;

/**
 * What a reader knows before it gives samples.
 *
 * @param metadata best first
 * @param warnings of those alone
 * @param sampleRateHz the true one
 */
record ReadMetadata(List<FileMetadata> metadata, List<String> warnings, int sampleRateHz) {
    static ReadMetadata of(Path file) throws IOException {
        return of(Recordings.open(file, Optional.empty(), warning -> {}));
    }

    static ReadMetadata ofStream(byte[] bytes) throws IOException {
        return of(Recordings.open(new ByteArrayInputStream(bytes), "The pipe", Optional.empty(), warning -> {}));
    }

    private static ReadMetadata of(AudioReader reader) throws IOException {
        try (reader) {
            List<String> warnings = new ArrayList<>();
            return new ReadMetadata(
                    reader.metadata(warnings::add), warnings, reader.format().sampleRateHz());
        }
    }

    /** The one statement of a file with nothing wrong. */
    FileMetadata only() {
        assertThat(warnings).isEmpty();
        assertThat(metadata).hasSize(1);
        return metadata.get(0);
    }

    /** The one warning. */
    String warning() {
        assertThat(warnings).hasSize(1);
        return warnings.get(0);
    }

    static Optional<FileMetadata.Moment> moment(String local, String offset, boolean exact) {
        return Optional.of(new FileMetadata.Moment(
                LocalDateTime.parse(local), Optional.ofNullable(offset).map(ZoneOffset::of), exact));
    }
}
