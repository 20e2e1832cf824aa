package org.otolith.recording;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Maven runs this module's tests under a heap of 64 MB, which a false size that was believed would burst. */
@Timeout(120)
class MutatedFilesTest {
    @TempDir
    private Path folder;

    private static byte[] mutate(byte[] valid, RandomGenerator random) {
        byte[] bytes = Arrays.copyOf(valid, random.nextInt(8) == 0 ? 1 + random.nextInt(valid.length) : valid.length);
        for (int count = 1 + random.nextInt(4); count > 0; count--) {
            int at = random.nextInt(random.nextInt(3) == 0 ? bytes.length : Math.min(110, bytes.length));
            int value = List.of(0, 0xFF, random.nextInt(), bytes[at] ^ (1 << random.nextInt(8)))
                    .get(random.nextInt(4));
            Arrays.fill(bytes, at, Math.min(bytes.length, at + 1 + random.nextInt(4)), (byte) value);
        }
        return bytes;
    }

    /** Any other exception fails the test. */
    private void assertSamplesOrAClearError(byte[] valid, int tries, Consumer<Reading> check) throws IOException {
        RandomGenerator random = new SplittableRandom(valid.length);
        int refused = 0;
        for (int i = 0; i < tries; i++) {
            byte[] bytes = mutate(valid, random);
            try {
                check.accept(
                        i % 2 == 0
                                ? Reading.of(Files.write(folder.resolve("mutated"), bytes))
                                : Reading.ofStream(bytes, Optional.empty()));
            } catch (RecordingException e) {
                assertThat(e.getMessage()).matches("(.*mutated|The pipe) [a-z].*; .*");
                refused++;
            }
        }
        assertThat(refused).isBetween(tries / 20, tries * 19 / 20);
    }

    static Stream<Wavs> wavs() {
        String data = "0000003f".repeat(60);
        return Stream.of(
                Wavs.plain().chunk("data", data).chunk("LIST", "010203"),
                new Wavs("RIFX").format(1, 2, 24, true).chunk("data", data),
                new Wavs("RF64")
                        .sizes(240)
                        .format(3, 1, 32, true)
                        .chunk("data", -1, data)
                        .broadcast("2026-03-0112:00:00", 5));
    }

    @ParameterizedTest
    @MethodSource("wavs")
    void wav(Wavs wav) throws IOException {
        assertSamplesOrAClearError(
                wav.toBytes(), 4000, reading -> assertThat(reading.channel(0)).doesNotContain(Float.NaN));
    }

    @ParameterizedTest
    @CsvSource({"1, 16", "2, 24"})
    void flac(int channels, int bits) throws Exception {
        float[] expected = Flacs.channel(0, channels, bits);
        assertSamplesOrAClearError(
                Files.readAllBytes(Flacs.encode(folder, channels, bits, 96_000, "-8 -b 1152")), 1500, reading -> {
                    for (AudioBlock block : reading.blocks()) {
                        float[] samples = reading.format()
                                .encoding()
                                .decode(block.channels().get(0));
                        int first = Math.toIntExact(block.firstFrame());
                        assertThat(samples).isEqualTo(Arrays.copyOfRange(expected, first, first + samples.length));
                    }
                });
    }
}
