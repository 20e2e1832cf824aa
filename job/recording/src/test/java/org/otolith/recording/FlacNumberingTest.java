package org.otolith.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.otolith.recording.FlacStream.frame;
import static org.otolith.recording.FlacStream.frames;
import static org.otolith.recording.FlacStream.head;
import static org.otolith.recording.RecorderFiles.join;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.recording.format.Recordings;

class FlacNumberingTest {
    private static final String FFMPEG = "Lavf59.27.100";

    @TempDir
    private Path folder;

    private Path write(byte[] bytes) throws IOException {
        return Files.write(folder.resolve("a.flac"), bytes);
    }

    /** From a file and from a pipe, each sample must lie at its own index. Returns the warnings. */
    private List<String> read(byte[] bytes, int gapUpTo, int length, boolean whole) throws IOException {
        float[] expected = new float[length];
        for (int i = 0; i < length; i++) {
            expected[i] = i < gapUpTo ? Float.NaN : i * 0x1p-15f;
        }
        try (AudioReader reader = Recordings.open(write(bytes), Optional.empty(), warning -> {})) {
            assertThat(reader.frames()).hasValue(length);
            assertThat(reader.isWhole()).isEqualTo(whole);
        }
        Reading file = Reading.of(write(bytes));
        Reading pipe = Reading.ofStream(bytes, Optional.empty());
        assertThat(file.channel(0)).isEqualTo(expected).isEqualTo(pipe.channel(0));
        assertThat(pipe.warnings()).hasSameSizeAs(file.warnings());
        return file.warnings();
    }

    /** As FFmpeg writes them: no length but in the last, or, when it only copies, the whole stream's in each. */
    @ParameterizedTest
    @CsvSource({
        "0, 40, 0, 0, false",
        "40, 40, 0, 0, false",
        "80, 39, 30, 11930, true",
        "119, 0, 30, 11930, true",
        "0, 40, 0, 11930, false",
        "40, 40, 0, 11930, false"
    })
    void aSegmentStartsAtItsOwnFirstFrame(int first, int count, int rest, int stated, boolean whole)
            throws IOException {
        byte[] bytes = join(head(100, 100, stated, stated > 0, FFMPEG), frames(first, count, rest));
        assertThat(read(bytes, 0, 100 * count + rest, whole)).isEmpty();
    }

    @Test
    void aSegmentThatStatesItsOwnLengthHasItsMd5Checked() {
        assertThatThrownBy(() -> Reading.of(write(join(head(100, 100, 500, true, ""), frames(40, 5, 0)))))
                .hasMessageContaining("MD5");
    }

    @ParameterizedTest
    @CsvSource({"0, false", "0, true", "5000, false", "5000, true"})
    void variableBlocksAreReadInBothForms(int origin, boolean flagged) throws IOException {
        byte[] bytes = join(
                head(50, 400, 1000, false, ""),
                frame(origin, flagged, 0, 200),
                frame(origin + 200, flagged, 200, 400),
                frame(origin + 600, flagged, 600, 50),
                frame(origin + 650, flagged, 650, 350));
        assertThat(read(bytes, 0, 1000, true)).isEmpty();
    }

    @Test
    void fixedBlocksWhoseShortLastOneIsStatedAreNotTakenForTheOldForm() throws IOException {
        assertThat(read(join(head(30, 100, 530, false, ""), frames(0, 5, 30)), 0, 530, true))
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"0, 0, 5, 100, 1", "0, 50, 60, 100, 1", "0, 0, 500, 300, 1", "40, 50, 60, 100, 1", "40, 0, 5, 100, 2"})
    void damageAtTheStartIsAGap(int first, int from, int to, int gap, int warnings) throws IOException {
        byte[] frames = frames(first, 10, 0);
        Arrays.fill(frames, from, to, (byte) 0);
        assertThat(read(join(head(100, 100, 0, false, FFMPEG), frames), gap, 1000, false))
                .hasSize(warnings)
                .last()
                .asString()
                .contains("damaged from 0.000");
    }

    @Test
    void aShortLastFrameAloneBehindDamageIsNotPlaced() {
        byte[] bytes = join(head(30, 100, 530, false, ""), new byte[1000], frame(5, false, 500, 30));
        assertThatThrownBy(() -> Reading.of(write(bytes))).hasMessageContaining("no FLAC frame");
    }

    @Test
    void wholeFramesLostFromTheStartWarnWhereASeekTableShowsIt() throws Exception {
        byte[] whole = Files.readAllBytes(Flacs.encode(folder, 1, 16, 100_000, "-b 1000"));
        String text = new String(whole, StandardCharsets.ISO_8859_1);
        int first = text.indexOf("\u00ff\u00f8", 42);
        int third = text.indexOf(text.substring(first, first + 4) + (char) 2);
        assertThat(Reading.of(write(join(Arrays.copyOf(whole, first), Arrays.copyOfRange(whole, third, whole.length))))
                        .warnings())
                .singleElement()
                .asString()
                .contains("lacks the first 0.020 s");
    }

    @Test
    void aFileThatEndsEarlyHasTheLengthThatIsThere() throws IOException {
        byte[] cut = join(head(100, 100, 1000, true, ""), frames(0, 6, 0));
        for (byte[] bytes : List.of(cut, join(cut, new byte[200_000]), join(cut, Arrays.copyOf(frames(6, 1, 0), 90)))) {
            assertThat(read(bytes, 0, 600, false)).singleElement().asString().contains("truncated");
        }
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "0, 12345", "700, 29999", "700, 99999"})
    void skippingFindsAFrameNearThePlaceWithNoComplaint(int first, int place) throws IOException {
        List<String> warnings = new ArrayList<>();
        Path file = write(join(head(100, 100, 30_000, place > 0, ""), frames(first, 300, 0)));
        try (AudioReader reader = Recordings.open(file, Optional.empty(), warnings::add)) {
            reader.skipTo(place);
            AudioBlock block = reader.read(40_000).orElseThrow();
            assertThat(block.firstFrame()).isBetween(Math.min(place, 30_000) - 600L, (long) place);
            assertThat(reader.format().encoding().decode(block.channels().get(0)))
                    .startsWith(block.firstFrame() * 0x1p-15f)
                    .endsWith(29_999 * 0x1p-15f);
            assertThat(reader.read(1)).isEmpty();
        }
        assertThat(warnings).isEmpty();
    }
}
