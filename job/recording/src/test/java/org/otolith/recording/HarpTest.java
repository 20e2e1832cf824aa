package org.otolith.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.otolith.recording.RecorderFiles.guano;
import static org.otolith.recording.RecorderFiles.join;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.recording.FileMetadata.Piece;

class HarpTest {
    private static final Instant START = Instant.parse("2026-03-01T23:59:50.125Z");

    /** Where the second entry lies in a file of version 1. */
    private static final int SECOND = 132;

    @TempDir
    private Path folder;

    static byte[] harp(int version, int channels) {
        return RecorderFiles.harp(
                version,
                200_000,
                channels,
                Stream.of(0, 300_250, 900_500)
                        .map(millis -> new RecorderFiles.HarpPiece(START.plusMillis(millis), new byte[2000 * channels]))
                        .toList());
    }

    private ReadMetadata read(byte[] bytes) throws IOException {
        return ReadMetadata.of(Files.write(folder.resolve("a.x.wav"), bytes));
    }

    private ReadMetadata changed(Consumer<ByteBuffer> change) throws IOException {
        byte[] bytes = harp(1, 1);
        change.accept(ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN));
        return read(bytes);
    }

    @ParameterizedTest
    @CsvSource({"0, 1", "1, 1", "1, 2", "2, 1", "2, 2"})
    void eachEntryIsAPieceInAFileAPipeAndAFlac(int version, int channels) throws Exception {
        byte[] bytes = harp(version, channels);
        for (ReadMetadata said : List.of(
                read(bytes),
                ReadMetadata.ofStream(bytes),
                ReadMetadata.of(Flacs.convert(folder.resolve("a.x.wav"), "--keep-foreign-metadata")))) {
            assertThat(said.only())
                    .isEqualTo(new FileMetadata(
                            TimeSource.HARP,
                            ReadMetadata.moment("2026-03-01T23:59:50.125", "Z", true),
                            List.of(new Piece(0, 1000, 0), new Piece(1000, 2000, 300.25), new Piece(2000, 3000, 900.5)),
                            "DL01"));
        }
    }

    @Test
    void fourChannelsAndVersionTwoInTheFirstLayoutGiveTheSame() throws IOException {
        FileMetadata expected = read(harp(1, 1)).only();
        assertThat(read(harp(2, 4)).only()).isEqualTo(expected);
        assertThat(changed(file -> file.put(44, (byte) 2)).only()).isEqualTo(expected);
    }

    @Test
    void aChunkThatAnEditorAddedMovesNoPiece() throws IOException {
        byte[] bytes = harp(1, 1);
        byte[] edited = join(
                Arrays.copyOf(bytes, 36),
                RecorderFiles.chunk("JUNK", new byte[100]),
                Arrays.copyOfRange(bytes, 36, bytes.length));
        assertThat(read(edited).only()).isEqualTo(read(bytes).only());
    }

    @Test
    void aTableOfAnotherLengthWarnsAndKeepsWhatFits() throws IOException {
        ReadMetadata cut = read(Arrays.copyOf(harp(1, 1), 204 + 3000));
        assertThat(cut.warning()).contains("3000 frames, but holds 1500");
        assertThat(cut.metadata().get(0).pieces())
                .containsExactly(new Piece(0, 1000, 0), new Piece(1000, 1500, 300.25));
        ReadMetadata longer = changed(file -> file.putShort(80, (short) 2));
        assertThat(longer.warning()).contains("2000 frames, but holds 3000");
        assertThat(longer.metadata().get(0).pieces()).endsWith(Piece.toEndOfFile(1000, 300.25));
    }

    @Test
    void theTablesRateBeatsTheHeaders() throws IOException {
        ReadMetadata said = changed(file -> file.putInt(24, 20_000));
        assertThat(said.sampleRateHz()).isEqualTo(200_000);
        assertThat(said.warning()).contains("200000 Hz is used");
    }

    @ParameterizedTest
    @CsvSource({
        "1, 13, does not exist",
        "0, 20, back in time",
        "9, 0, entries that overlap",
        "43, 1, does not fit",
        "-52, 9, fewer"
    })
    void aDamagedTableWarnsAndTheNextSourceServes(int at, int value, String fault) throws IOException {
        byte[] bytes = join(harp(1, 1), guano("Timestamp: 2026-03-01T12:00:00"));
        bytes[SECOND + at] = (byte) value;
        ReadMetadata said = read(bytes);
        assertThat(said.warning()).contains("a.x.wav has a HARP table", fault);
        assertThat(said.metadata()).extracting(FileMetadata::source).containsExactly(TimeSource.GUANO);
    }
}
