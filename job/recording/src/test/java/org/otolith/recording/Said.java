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

/**
 * What a reader knows before it gives samples.
 *
 * @param statements best first
 * @param warnings of those alone
 * @param sampleRateHz the true one
 */
record Said(List<Statement> statements, List<String> warnings, int sampleRateHz) {
    static Said of(Path file) throws IOException {
        return of(Recordings.open(file, Optional.empty(), warning -> {}));
    }

    static Said ofStream(byte[] bytes) throws IOException {
        return of(Recordings.open(new ByteArrayInputStream(bytes), "The pipe", Optional.empty(), warning -> {}));
    }

    private static Said of(AudioReader reader) throws IOException {
        try (reader) {
            List<String> warnings = new ArrayList<>();
            return new Said(
                    reader.statements(warnings::add), warnings, reader.format().sampleRateHz());
        }
    }

    /** The one statement of a file with nothing wrong. */
    Statement only() {
        assertThat(warnings).isEmpty();
        assertThat(statements).hasSize(1);
        return statements.get(0);
    }

    /** The one warning. */
    String warning() {
        assertThat(warnings).hasSize(1);
        return warnings.get(0);
    }

    static Optional<Statement.Moment> moment(String local, String offset, boolean exact) {
        return Optional.of(new Statement.Moment(
                LocalDateTime.parse(local), Optional.ofNullable(offset).map(ZoneOffset::of), exact));
    }
}
