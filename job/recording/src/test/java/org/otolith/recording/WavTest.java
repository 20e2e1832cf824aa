package org.otolith.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WavTest {
    @TempDir
    private Path folder;

    private Path wav(int code, int bits, int statedBytes, String dataHex) throws IOException {
        byte[] data = HexFormat.of().parseHex(dataHex);
        ByteBuffer bytes = ByteBuffer.allocate(56 + data.length).order(ByteOrder.LITTLE_ENDIAN);
        bytes.put("RIFF\0\0\0\0WAVEjunk\3\0\0\0abc\0fmt ".getBytes(StandardCharsets.US_ASCII))
                .putInt(16);
        bytes.putShort((short) code)
                .putShort((short) 1)
                .putInt(96_000)
                .putInt(0)
                .putShort((short) (bits / 8))
                .putShort((short) bits);
        bytes.put("data".getBytes(StandardCharsets.US_ASCII))
                .putInt(statedBytes)
                .put(data);
        return Files.write(folder.resolve("made.wav"), bytes.array());
    }

    private static float[] readAll(Path path) throws IOException {
        try (WavReader reader = WavReader.open(path)) {
            return reader.format()
                    .encoding()
                    .decode(reader.read(1000).orElseThrow().channels().get(0));
        }
    }

    @ParameterizedTest
    @CsvSource({"1, 16, 00800040", "1, 24, 000080000040", "1, 32, 0000008000000040", "3, 32, 000080bf0000003f"})
    void eachEncodingReadsToFullScale(int code, int bits, String data) throws IOException {
        assertThat(readAll(wav(code, bits, data.length() / 2, data))).containsExactly(-1, 0.5f);
    }

    @Test
    void whatIsWrittenIsReadBackInBlocks() throws IOException {
        Path path = folder.resolve("two.wav");
        try (WavWriter writer = new WavWriter(path, 192_000, 2)) {
            writer.write(List.of(new float[] {0.5f, 0.25f}, new float[] {-2, 2}));
            writer.write(List.of(new float[] {0}, new float[] {0.125f}));
        }
        try (WavReader reader = WavReader.open(path)) {
            assertThat(reader.format()).isEqualTo(new AudioFormat(192_000, 2, SampleEncoding.INT16));
            AudioBlock first = reader.read(2).orElseThrow();
            assertThat(first.last()).isFalse();
            assertThat(SampleEncoding.INT16.decode(first.channels().get(1))).containsExactly(-1, 32_767f / 32_768);
            AudioBlock second = reader.read(2).orElseThrow();
            assertThat(List.of(second.firstFrame(), second.last())).containsExactly(2L, true);
            assertThat(SampleEncoding.INT16.decode(second.channels().get(1))).containsExactly(0.125f);
            assertThat(reader.read(2)).isEmpty();
            assertThat(reader.warning()).isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 4000, -1})
    void aWrongSizeIsReadToTheRealEndWithAWarning(int statedBytes) throws IOException {
        Path path = wav(1, 16, statedBytes, "0080004000");
        assertThat(readAll(path)).containsExactly(-1, 0.5f);
        try (WavReader reader = WavReader.open(path)) {
            assertThat(reader.warning()).isPresent();
        }
    }

    @Test
    void whatCannotBeReadIsRefusedWithItsCause() {
        assertThatThrownBy(() -> readAll(folder.resolve("none.wav"))).hasMessageContaining("none.wav does not exist");
        assertThatThrownBy(() -> readAll(folder)).hasMessageContaining("is not a file");
        assertThatThrownBy(() -> readAll(Files.writeString(folder.resolve("a.txt"), "Some notes on the cruise.")))
                .hasMessageContaining("not a RIFF WAV");
        assertThatThrownBy(() -> readAll(wav(2, 8, 2, "0000"))).hasMessageContaining("format 2");
        assertThatThrownBy(() -> readAll(wav(3, 32, 8, "000000000000c07f"))).hasMessageContainingAll("NaN", "frame 1");
    }

    @Test
    void aHeaderCutAnywhereIsAClearError() throws IOException {
        byte[] whole = Files.readAllBytes(wav(1, 16, 2, "0000"));
        for (int length = 0; length < 56; length++) {
            Path cut = Files.write(folder.resolve("cut.wav"), Arrays.copyOf(whole, length));
            assertThatThrownBy(() -> readAll(cut)).isInstanceOf(RecordingException.class);
        }
    }
}
