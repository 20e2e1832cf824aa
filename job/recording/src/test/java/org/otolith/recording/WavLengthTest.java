package org.otolith.recording;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.recording.format.Recordings;

class WavLengthTest {
    private static final String SAMPLES = "01000200030004000500060007000800";

    @TempDir
    private Path folder;

    private AudioReader open(Wavs wav) throws IOException {
        return Recordings.open(Files.write(folder.resolve("a.wav"), wav.toBytes()), Optional.empty(), warning -> {});
    }

    @ParameterizedTest
    @CsvSource({"16, true", "0, false", "4, false", "18, false", "-1, false"})
    void aFileIsWholeIfItHasTheSizeThatItStates(long stated, boolean whole) throws IOException {
        try (AudioReader reader = open(Wavs.plain().chunk("data", stated, SAMPLES))) {
            assertThat(reader.isWhole()).isEqualTo(whole);
        }
    }

    @Test
    void aHeaderAloneIsNotWhole() throws IOException {
        try (AudioReader reader = open(Wavs.plain().chunk("data", ""))) {
            assertThat(reader.isWhole()).isFalse();
        }
    }

    @Test
    void skippingGoesToTheFrame() throws IOException {
        try (AudioReader reader = open(Wavs.plain().chunk("data", SAMPLES).chunk("LIST", "0102"))) {
            reader.skipTo(6);
            assertThat(reader.read(100)).contains(new AudioBlock(6, List.of(ByteBuffer.wrap(new byte[] {7, 0, 8, 0}))));
            assertThat(reader.read(100)).isEmpty();
        }
    }

    /** The first size is also what arecord states when it does not know it. */
    @ParameterizedTest
    @CsvSource({"RF64, 2147483648, 0", "RF64, 4294967300, 0", "RIFF, 2200000000, 0", "RIFF, 2147483648, 8"})
    void chunksBehindALongPipesTrueSizeAreNotSamples(String magic, long bytes, int moreFrames) throws IOException {
        Wavs head = magic.equals("RF64")
                ? new Wavs(magic).sizes(bytes).format(1, 1, 16, false).chunk("data", -1, "")
                : Wavs.plain().chunk("data", bytes, "");
        InputStream pipe = new SequenceInputStream(Collections.enumeration(List.of(
                new ByteArrayInputStream(head.toBytes()),
                filler(bytes),
                new ByteArrayInputStream(RecorderFiles.chunk("LIST", new byte[8])))));
        long frames = 0;
        try (AudioReader reader = Recordings.open(pipe, "The pipe", Optional.empty(), warning -> {})) {
            for (Optional<AudioBlock> block = reader.read(1 << 16); block.isPresent(); block = reader.read(1 << 16)) {
                frames += block.get().channels().get(0).remaining() / 2;
            }
        }
        assertThat(frames).isEqualTo(bytes / 2 + moreFrames);
    }

    /** So many bytes, of whatever the reader's array held. */
    private static InputStream filler(long bytes) {
        return new InputStream() {
            private long left = bytes;

            @Override
            public int read() {
                return Math.min(0, read(new byte[1], 0, 1));
            }

            @Override
            public int read(byte[] into, int from, int count) {
                int given = (int) Math.min(count, left);
                left -= given;
                return given == 0 ? -1 : given;
            }
        };
    }
}
