package org.otolith.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.otolith.recording.RecorderFiles.NONE;
import static org.otolith.recording.RecorderFiles.guano;
import static org.otolith.recording.RecorderFiles.join;
import static org.otolith.recording.RecorderFiles.wav;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GuanoTest {
    private static final String TIME = "Timestamp: 2026-03-01T12:00:00";

    @TempDir
    private Path folder;

    private Path write(byte[] before, byte[] behind) throws IOException {
        return Files.write(folder.resolve("a.wav"), wav(25_600, 1, before, new byte[200], behind));
    }

    @ParameterizedTest
    @CsvSource({
        "2026-03-01T12:00:00, 12:00:00, , false",
        "2026-03-01T12:00:00Z, 12:00:00, Z, false",
        "2026-03-01T12:00:00.123, 12:00:00.123, , true",
        "2026-03-01T12:00:00.123456+04:00, 12:00:00.123456, +04:00, true",
        "2026-03-01 12:00:00-7:00, 12:00:00, -07:00, false",
        "2026-03-01T12:00:00-0330, 12:00:00, -03:30, false"
    })
    void theTimestampIsReadWhereverTheChunkLies(String written, String time, String offset, boolean exact)
            throws Exception {
        byte[] chunk = guano("WA|Timestamp: 1", "  Timestamp :  " + written + " \r", "", "TE: 10", "Serial: S4U1\0\0");
        for (ReadMetadata said : List.of(
                ReadMetadata.ofStream(Files.readAllBytes(write(chunk, NONE))),
                ReadMetadata.of(write(NONE, chunk)),
                ReadMetadata.of(Flacs.convert(write(NONE, chunk), "--keep-foreign-metadata")))) {
            assertThat(said.only())
                    .isEqualTo(new FileMetadata(
                            TimeSource.GUANO,
                            ReadMetadata.moment("2026-03-01T" + time, offset, exact),
                            List.of(),
                            "S4U1"));
            assertThat(said.sampleRateHz()).isEqualTo(256_000);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "1, 25600, 25600, 0", "10, 256000, 256000, 0", "15, 384010, 384010, 0", "10, 25600, 25600, 1",
        "10, 500000, 256000, 1", "0, 25600, 25600, 1", "ten, 25600, 25600, 1", "999999999, 25600, 25600, 1"
    })
    void timeExpansionGivesTheTrueRate(String expansion, int statedHz, int trueHz, int warnings) throws IOException {
        ReadMetadata said = ReadMetadata.of(write(NONE, guano(TIME, "TE: " + expansion, "Samplerate: " + statedHz)));
        assertThat(said.sampleRateHz()).isEqualTo(trueHz);
        assertThat(said.warnings()).hasSize(warnings);
    }

    @Test
    void anExpansionBehindAPipesSamplesWarns() throws IOException {
        assertThat(Reading.ofStream(Files.readAllBytes(write(NONE, guano(TIME, "TE: 10"))), Optional.empty())
                        .warnings())
                .singleElement()
                .asString()
                .contains("256000 Hz");
    }

    @Test
    void everySourceIsGivenBestFirstAndADamagedOneWarns() throws Exception {
        byte[] bext = new Wavs("RIFF").broadcast("2026-03-0112:00:00", 0).toBytes();
        byte[] before = join(
                Arrays.copyOfRange(bext, 12, bext.length), RecorderFiles.mothComment("12:00:00 01/03/2026", false));
        assertThat(ReadMetadata.of(Flacs.convert(write(before, guano(TIME)), "--keep-foreign-metadata"))
                        .metadata())
                .extracting(FileMetadata::source)
                .containsExactly(TimeSource.AUDIOMOTH, TimeSource.GUANO, TimeSource.BROADCAST_WAV);
        for (byte[] chunk : List.of(
                guano(TIME + "+25:00"),
                guano(),
                Arrays.copyOf(guano(TIME + "+02:00"), 57),
                guano(TIME, " ".repeat(1 << 20)))) {
            ReadMetadata said = ReadMetadata.of(write(before, chunk));
            assertThat(said.warning()).contains("GUANO");
            assertThat(said.metadata()).hasSize(2);
        }
    }
}
