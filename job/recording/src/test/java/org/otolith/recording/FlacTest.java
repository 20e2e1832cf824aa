package org.otolith.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FlacTest {
    @TempDir
    private Path folder;

    @ParameterizedTest
    @CsvSource({
        "1, 16, 192000, -0",
        "1, 8, 96000, -5",
        "2, 16, 88200, -8 -b 576",
        "2, 24, 576000, -8 -b 1000",
        "2, 32, 250000, -8 -b 192",
        "8, 24, 128000, -l 32 -b 65535",
        "3, 16, 65432, -r 8 -b 16",
        "2, 24, 700001, -l 0 -m"
    })
    void whatTheReferenceEncoderWritesIsReadExactly(int channels, int bits, int rateHz, String options)
            throws Exception {
        Path file = Flacs.encode(folder, channels, bits, rateHz, options);
        for (Reading reading :
                List.of(Reading.of(file), Reading.ofStream(Files.readAllBytes(file), Optional.empty()))) {
            assertThat(reading.warnings()).isEmpty();
            assertThat(reading.format().sampleRateHz()).isEqualTo(rateHz);
            for (int channel = 0; channel < channels; channel++) {
                assertThat(reading.channel(channel)).isEqualTo(Flacs.channel(channel, channels, bits));
            }
        }
    }

    @Test
    void aDamagedFrameIsAReportedGapAndAllElseIsRight() throws Exception {
        Path file = Flacs.encode(folder, 1, 16, 100_000, "-b 1000");
        byte[] whole = Files.readAllBytes(file);
        float[] expected = Flacs.channel(0, 1, 16);
        for (int at = 200; at < whole.length; at += 37) {
            byte[] damaged = whole.clone();
            damaged[at] ^= (byte) (1 << at % 8);
            Reading reading = Reading.of(Files.write(file, damaged));
            float[] samples = reading.channel(0);
            assertThat(IntStream.range(0, samples.length)
                            .filter(i -> samples[i] != expected[i] && !Float.isNaN(samples[i])))
                    .isEmpty();
            assertThat(IntStream.range(0, samples.length)
                            .filter(i -> samples[i] == expected[i])
                            .count())
                    .isEqualTo(Flacs.FRAMES - 1000);
            assertThat(reading.warnings())
                    .singleElement()
                    .asString()
                    .containsPattern("damaged (from|after) 0\\.\\d\\d0");
        }
    }

    @Test
    void aFileThatIsCutShortIsReadToItsLastWholeFrame() throws Exception {
        Path file = Flacs.encode(folder, 1, 16, 100_000, "-b 1000");
        byte[] whole = Files.readAllBytes(file);
        Reading reading = Reading.of(Files.write(file, Arrays.copyOf(whole, whole.length - 5)));
        assertThat(reading.channel(0)).isEqualTo(Arrays.copyOf(Flacs.channel(0, 1, 16), 19_000));
        assertThat(reading.warnings()).singleElement().asString().contains("truncated", "0.190 s");
    }

    @Test
    void samplesThatDoNotMatchTheMd5AreAnError() throws Exception {
        Path file = Flacs.encode(folder, 1, 16, 100_000, "-5");
        byte[] bytes = Files.readAllBytes(file);
        bytes[30] ^= 1;
        assertThatThrownBy(() -> Reading.of(Files.write(file, bytes))).hasMessageContaining("MD5");
    }

    @Test
    void twoStreamsInOneFileAreAnError() throws Exception {
        Path file = Flacs.encode(folder, 1, 16, 100_000, "-5");
        assertThatThrownBy(() -> Reading.of(Files.write(file, Files.readAllBytes(file), StandardOpenOption.APPEND)))
                .hasMessageContaining("starts over after 0.200 s");
    }

    @Test
    void aTagBeforeTheStreamIsSkipped() throws Exception {
        Path tagged = Files.write(
                folder.resolve("tagged.flac"),
                Arrays.copyOf(HexFormat.of().parseHex("49443304000000000101"), 10 + 129));
        Files.write(tagged, Files.readAllBytes(Flacs.encode(folder, 1, 16, 100_000, "-5")), StandardOpenOption.APPEND);
        assertThat(Reading.of(tagged).channel(0)).isEqualTo(Flacs.channel(0, 1, 16));
    }
}
