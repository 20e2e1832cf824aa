package org.otolith.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.recording.format.PcmLayout;
import org.otolith.recording.format.Recordings;
import org.otolith.recording.format.StoredEncoding;
import org.otolith.recording.format.WavWriter;

class WavTest {
    /** −1 and 0.5, four times. */
    private static final String SAMPLES = "00800040".repeat(4);

    @TempDir
    private Path folder;

    private Reading read(Wavs wav) throws IOException {
        return Reading.of(Files.write(folder.resolve("made.wav"), wav.toBytes()));
    }

    @ParameterizedTest
    @CsvSource({
        "RIFF, 1, 8, 00c0",
        "RIFF, 1, 12, 00800040",
        "RIFF, 1, 16, 00800040",
        "RIFF, 1, 20, 000080000040",
        "RIFF, 1, 24, 000080000040",
        "RIFF, 1, 32, 0000008000000040",
        "RIFF, 3, 32, 000080bf0000003f",
        "RIFF, 3, 64, 000000000000f0bf000000000000e03f",
        "RIFX, 1, 16, 80004000",
        "RIFX, 1, 24, 800000400000",
        "RIFX, 3, 32, bf8000003f000000",
        "RIFX, 3, 64, bff00000000000003fe0000000000000"
    })
    void eachEncodingReadsToFullScale(String magic, int code, int bits, String data) throws IOException {
        for (boolean extensible : new boolean[] {false, true}) {
            assertThat(read(new Wavs(magic).format(code, 1, bits, extensible).chunk("data", data))
                            .channel(0))
                    .containsExactly(-1, 0.5f);
            Reading two = read(new Wavs(magic).format(code, 2, bits, extensible).chunk("data", data + data));
            assertThat(List.of(two.channel(0), two.channel(1)))
                    .containsExactly(new float[] {-1, -1}, new float[] {0.5f, 0.5f});
        }
    }

    @ParameterizedTest
    @CsvSource({"7, 00, -32124", "7, 80, 32124", "7, ff, 0", "7, ef, 132", "6, 2a, -32256", "6, d5, 8", "6, c5, 264"})
    void theTwoLawsFollowG711(int code, String data, int value) throws IOException {
        assertThat(read(new Wavs("RIFF").format(code, 1, 8, false).chunk("data", data))
                        .channel(0))
                .containsExactly(value / 32_768f);
    }

    static Stream<Wavs> wholeFiles() {
        return Stream.of(
                new Wavs("RIFF").chunk("junk", "616263").format(1, 1, 16, false).chunk("data", SAMPLES),
                new Wavs("RIFF")
                        .chunk("odd!", 3, "616263")
                        .format(1, 1, 16, false)
                        .chunk("data", SAMPLES),
                Wavs.plain().chunk("data", SAMPLES).chunk("LIST", "0102030405").chunk("id3 ", "0102"),
                Wavs.plain().chunk("data", SAMPLES).chunk("LIST", 100, "0102"),
                new Wavs("RF64")
                        .sizes(16)
                        .format(1, 1, 16, true)
                        .chunk("data", -1, SAMPLES)
                        .chunk("cue ", "0102"));
    }

    @ParameterizedTest
    @MethodSource("wholeFiles")
    void otherChunksAreNeverTakenForSamples(Wavs wav) throws IOException {
        for (Reading reading : List.of(read(wav), Reading.ofStream(wav.toBytes(), Optional.empty()))) {
            assertThat(reading.channel(0)).hasSize(8).containsOnly(-1, 0.5f);
            assertThat(reading.warnings()).isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 4, 4000, 0x7FFF_F000L, 0xFFFF_FFFFL})
    void aWrongSizeIsReadToTheRealEnd(long statedBytes) throws IOException {
        Wavs wav = Wavs.plain().chunk("data", statedBytes, SAMPLES + "00");
        Reading file = read(wav);
        assertThat(file.channel(0)).hasSize(8).containsOnly(-1, 0.5f);
        assertThat(file.warnings()).singleElement().asString().contains("made.wav", "real end");
        assertThat(Reading.ofStream(wav.toBytes(), Optional.empty()).channel(0)).containsExactly(file.channel(0));
    }

    @Test
    void aSizeThatWrappedIsUnwrappedAndTheMetadataBehindItIsLeftOut() throws IOException {
        Path path = Files.write(
                folder.resolve("long.wav"), Wavs.plain().chunk("data", SAMPLES).toBytes());
        try (FileChannel file = FileChannel.open(path, StandardOpenOption.WRITE)) {
            file.write(ByteBuffer.wrap("LIST\2\0\0\0ab".getBytes(StandardCharsets.US_ASCII)), file.size() + (1L << 32));
        }
        List<String> warnings = new ArrayList<>();
        try (AudioReader reader = Recordings.open(path, Optional.empty(), warnings::add)) {
            assertThat(reader.frames()).hasValue((1L << 31) + 8);
            assertThat(warnings).hasSize(1);
        }
    }

    @Test
    void aStreamMayHoldOneWavAfterAnotherOrBareSamples() throws IOException {
        Wavs wav = Wavs.plain()
                .chunk("data", SAMPLES)
                .text("RIFF\0\0\0\0WAVE")
                .format(1, 1, 16, false)
                .chunk("data", SAMPLES);
        assertThat(Reading.ofStream(wav.toBytes(), Optional.empty()).channel(0))
                .hasSize(16)
                .containsOnly(-1, 0.5f);
        assertThat(read(wav).warnings()).singleElement().asString().contains("second recording");
        assertThat(Reading.ofStream(
                                Wavs.plain()
                                        .chunk("data", SAMPLES)
                                        .chunk("data", SAMPLES)
                                        .toBytes(),
                                Optional.empty())
                        .channel(0))
                .hasSize(16)
                .containsOnly(-1, 0.5f);
        Optional<PcmLayout> raw = Optional.of(new PcmLayout(96_000, 2, StoredEncoding.INT16, ByteOrder.LITTLE_ENDIAN));
        assertThat(Reading.ofStream(HexFormat.of().parseHex(SAMPLES), raw).channel(1))
                .hasSize(4)
                .containsOnly(0.5f);
        assertThatThrownBy(() -> Reading.ofStream(wav.toBytes(), raw)).hasMessageContaining("has a header");
    }

    @ParameterizedTest
    @CsvSource({
        "2026-03-0112:00:00, 0, 2026-03-01T12:00:00, false",
        "2026:03:0112-00-00, 4147224000, 2026-03-01T12:00:00.25, true",
        "2026-03-0100:00:00, 8294376000, 2026-02-28T23:59:59.75, true",
        "2026-03-0112:00:00, 96000, 2026-03-01T12:00:00, false"
    })
    void broadcastMetadataGivesTheStart(String stated, long samples, LocalDateTime start, boolean exact)
            throws IOException {
        FileMetadata.Moment moment = new FileMetadata.Moment(start, Optional.empty(), exact);
        FileMetadata expected = new FileMetadata(TimeSource.BROADCAST_WAV, Optional.of(moment), List.of(), "Recorder");
        assertThat(read(Wavs.plain().broadcast(stated, samples).chunk("data", SAMPLES))
                        .metadata())
                .containsExactly(expected);
        assertThat(read(Wavs.plain().chunk("data", SAMPLES).broadcast(stated, samples))
                        .metadata())
                .containsExactly(expected);
        assertThat(read(Wavs.plain().broadcast("0000-00-0000:00:00", samples).chunk("data", SAMPLES))
                        .metadata())
                .isEmpty();
    }

    @Test
    void aSampleThatIsNoNumberIsZeroWithAWarning() throws IOException {
        Reading reading = read(new Wavs("RIFF").format(3, 1, 32, false).chunk("data", "0000003f0000c07f0000807f"));
        assertThat(reading.channel(0)).containsExactly(0.5f, 0, 0);
        assertThat(reading.warnings()).singleElement().asString().contains("NaN", "frame 1");
    }

    @Test
    void whatIsWrittenIsReadBack() throws IOException {
        Path path = folder.resolve("two.wav");
        try (WavWriter writer = new WavWriter(path, 192_000, 2)) {
            writer.write(List.of(new float[] {0.5f, 0.25f}, new float[] {-2, 2}));
            writer.write(List.of(new float[] {0}, new float[] {0.125f}));
        }
        Reading reading = Reading.of(path);
        assertThat(reading.format()).isEqualTo(new AudioFormat(192_000, 2, SampleEncoding.INT16));
        assertThat(reading.channel(1)).containsExactly(-1, 32_767f / 32_768, 0.125f);
        assertThat(reading.warnings()).isEmpty();
    }

    @Test
    void whatCannotBeReadIsRefusedWithItsCause() {
        assertThatThrownBy(() -> Reading.of(folder.resolve("none.wav")))
                .hasMessageContaining("none.wav does not exist");
        assertThatThrownBy(() -> Reading.of(Files.writeString(folder.resolve("a.txt"), "Some notes on the cruise.")))
                .hasMessageContaining("neither WAV nor FLAC");
        assertThatThrownBy(() -> Reading.of(Files.writeString(folder.resolve("b.wav"), "")))
                .hasMessageContaining("is empty");
        assertThatThrownBy(() -> read(new Wavs("RIFF").format(2, 1, 4, false))).hasMessageContaining("format 2");
        assertThatThrownBy(() -> read(new Wavs("RIFF").format(1, 257, 16, false)))
                .hasMessageContaining("1 to 256 channels");
        assertThatThrownBy(() -> read(new Wavs("RIFF").chunk("fmt ", "01000100007701000000000004001800")))
                .hasMessageContaining("24 bits in frames of 4 bytes");
    }

    @Test
    void aHeaderCutAnywhereIsAClearError() {
        byte[] header = Wavs.plain().chunk("data", "").toBytes();
        for (int length = 0; length < header.length; length++) {
            byte[] cut = Arrays.copyOf(header, length);
            assertThatThrownBy(() -> Reading.of(Files.write(folder.resolve("cut.wav"), cut)))
                    .isInstanceOf(RecordingException.class);
        }
    }
}
