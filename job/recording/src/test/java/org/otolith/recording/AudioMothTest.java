package org.otolith.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.otolith.recording.RecorderFiles.NONE;
import static org.otolith.recording.RecorderFiles.join;
import static org.otolith.recording.RecorderFiles.mothComment;
import static org.otolith.recording.RecorderFiles.mothList;
import static org.otolith.recording.RecorderFiles.mothSilence;
import static org.otolith.recording.RecorderFiles.wav;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.recording.FileMetadata.Piece;

class AudioMothTest {
    private static final String TIME = "12:00:00 01/03/2026 (UTC)";
    private static final double RATE_HZ = 192_000;

    @TempDir
    private Path folder;

    private static byte[] sound(int frames) {
        byte[] samples = new byte[2 * frames];
        new SplittableRandom(frames).nextBytes(samples);
        return samples;
    }

    private Path write(String name, byte[] chunks, byte[]... samples) throws IOException {
        return Files.write(folder.resolve(name), wav((int) RATE_HZ, 1, chunks, join(samples), NONE));
    }

    @ParameterizedTest
    @CsvSource({
        "12:00:00 01/03/2026, 12:00:00, Z, false",
        "12:00:00 01/03/2026 (UTC), 12:00:00, Z, false",
        "12:00:00 01/03/2026 (UTC+2), 12:00:00, +02:00, false",
        "12:00:00 01/03/2026 (UTC-10), 12:00:00, -10:00, false",
        "12:00:00 01/03/2026 (UTC-3:30), 12:00:00, -03:30, false",
        "12:00:00 01/03/2026 (UTC-0:30), 12:00:00, -00:30, false",
        "12:00:00 01/03/2026 (UTC+5: 5), 12:00:00, +05:05, false",
        "12:00:00.250 01/03/2026 (UTC+12:45), 12:00:00.250, +12:45, true"
    })
    void theCommentGivesTheStartWithItsZone(String written, String time, String offset, boolean exact)
            throws IOException {
        Path file = write("a.WAV", mothComment(written, false), sound(100));
        for (ReadMetadata said : List.of(ReadMetadata.of(file), ReadMetadata.ofStream(Files.readAllBytes(file)))) {
            assertThat(said.only())
                    .isEqualTo(new FileMetadata(
                            TimeSource.AUDIOMOTH,
                            ReadMetadata.moment("2026-03-01T" + time, offset, exact),
                            List.of(),
                            RecorderFiles.MOTH_ID));
        }
    }

    @Test
    void aDeploymentsCommentLeavesTheDeviceToTheArtist() throws IOException {
        Path file = write(
                "a.WAV", mothList("Recorded at " + TIME + " during deployment 0123456789ABCDEF at low gain"), sound(9));
        assertThat(ReadMetadata.of(file).only().device()).isEqualTo(RecorderFiles.MOTH_ID);
    }

    @ParameterizedTest
    @ValueSource(strings = {"Split from 20260301_120000.WAV", "Expanded from 20260301_120000T.WAV"})
    void aFileThatTheAppHasCutLeavesItsTimeToItsNameWithNoWarning(String origin) throws IOException {
        ReadMetadata said =
                ReadMetadata.of(write("20260301_120100.WAV", mothList(origin + " as file 2 of 9."), sound(9)));
        assertThat(said.warnings()).isEmpty();
        assertThat(said.metadata()).isEmpty();
    }

    @Test
    void aCommentThatBecameFlacsOwnIsRead() throws Exception {
        Path text = Files.writeString(
                folder.resolve("text"), "Recorded at " + TIME + " by AudioMoth " + RecorderFiles.MOTH_ID);
        Path flac = Flacs.convert(write("a.wav", NONE, sound(100)), "--tag-from-file=comment=" + text.getFileName());
        assertThat(ReadMetadata.of(flac).only().start()).isEqualTo(ReadMetadata.moment("2026-03-01T12:00", "Z", false));
    }

    @ParameterizedTest
    @ValueSource(strings = {"12:00:00 31/02/2026 (UTC)", "12:00:00 01/03/2026 (UTC+99)", "12:00:00 01/03/2026 (UT"})
    void aDamagedCommentWarns(String written) throws IOException {
        ReadMetadata said = ReadMetadata.of(write("a.WAV", mothComment(written, false), sound(100)));
        assertThat(said.metadata()).isEmpty();
        assertThat(said.warning()).contains("AudioMoth comment");
    }

    @ParameterizedTest
    @CsvSource({
        "20260301_120000T.WAV, false, --keep-foreign-metadata",
        "20260301_120000T.WAV, false, -5",
        "a.wav, true, --keep-foreign-metadata"
    })
    void silencesPartThePieces(String name, boolean commentTells, String conversion) throws Exception {
        Path file = write(
                name,
                mothComment(TIME, commentTells),
                new byte[24],
                mothSilence(64),
                sound(65_280),
                mothSilence(1000),
                mothSilence(3),
                sound(256),
                mothSilence(7));
        for (Path path : List.of(file, Flacs.convert(file, conversion))) {
            assertThat(ReadMetadata.of(path).only().pieces())
                    .containsExactly(
                            new Piece(0, 12, 0),
                            new Piece(268, 65_548, (12 + 64 * 256) / RATE_HZ),
                            new Piece(66_060, 66_316, (12 + 65_280 + 1067 * 256) / RATE_HZ));
        }
    }

    @Test
    void aFileOfOneMarkHasNoSound() throws IOException {
        byte[] chunks = join(mothComment(TIME, true), RecorderFiles.chunk("JUNK", new byte[16]));
        assertThat(ReadMetadata.of(write("a.wav", chunks, mothSilence(750)))
                        .only()
                        .pieces())
                .containsExactly(Piece.toEndOfFile(256, 1));
    }

    @Test
    void whatOnlyLooksLikeAMarkIsSound() throws IOException {
        byte[] notAllZeros = mothSilence(5);
        notAllZeros[510] = 1;
        byte[] notAllOnes = mothSilence(5);
        notAllOnes[0] = 0;
        Path file = write(
                "20260301_120000T.WAV",
                mothComment(TIME, true),
                sound(12),
                notAllZeros,
                notAllOnes,
                mothSilence(0),
                mothSilence(-1),
                new byte[1024],
                sound(5),
                mothSilence(5),
                sound(300));
        assertThat(ReadMetadata.of(file).only().pieces()).isEmpty();
    }

    @Test
    void aFileThatWasNotTriggeredIsNotSearched() throws IOException {
        Path file = write("20260301_120000.WAV", mothComment(TIME, false), sound(12), mothSilence(5), sound(300));
        assertThat(ReadMetadata.of(file).only().pieces()).isEmpty();
    }

    @Test
    void aTriggeredRecordingInAPipeWarns() throws IOException {
        assertThat(ReadMetadata.ofStream(wav(192_000, 1, mothComment(TIME, true), sound(9), NONE))
                        .warning())
                .contains("pipe");
    }
}
