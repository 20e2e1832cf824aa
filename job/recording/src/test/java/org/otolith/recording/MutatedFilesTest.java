package org.otolith.recording;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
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

    private static void assertSound(ReadMetadata said) {
        assertThat(said.warnings()).allMatch(warning -> warning.matches("(?s).*mutated\\S* [a-z].*; .*"));
        for (FileMetadata statement : said.metadata()) {
            long end = 0;
            for (FileMetadata.Piece piece : statement.pieces()) {
                assertThat(piece.fromFrame()).isGreaterThanOrEqualTo(end).isLessThan(piece.endWithin(Long.MAX_VALUE));
                assertThat(piece.offsetS()).isFinite().isNotNegative();
                end = piece.endWithin(Long.MAX_VALUE);
            }
        }
    }

    static Stream<byte[]> recordersFiles() {
        byte[] triggered = RecorderFiles.join(new byte[24], RecorderFiles.mothSilence(9), new byte[50]);
        byte[] guano = RecorderFiles.guano("Timestamp: 2026-03-01T12:00:00.5+02:00", "TE: 10", "Samplerate: 192000");
        return Stream.of(
                HarpTest.harp(1, 1),
                HarpTest.harp(2, 2),
                RecorderFiles.wav(
                        19_200, 1, RecorderFiles.mothComment("12:00:00 01/03/2026 (UTC-3:30)", true), triggered, guano),
                RecorderFiles.wav(19_200, 1, guano, new byte[20], RecorderFiles.NONE));
    }

    @ParameterizedTest
    @MethodSource("recordersFiles")
    void recordersChunks(byte[] wav) throws Exception {
        Path file = Files.write(folder.resolve("mutated.wav"), wav);
        for (byte[] valid :
                List.of(wav, Files.readAllBytes(Flacs.convert(file, "--no-padding --keep-foreign-metadata")))) {
            RandomGenerator random = new SplittableRandom(valid.length);
            int warned = 0;
            for (int i = 0; i < 400; i++) {
                byte[] bytes = mutate(valid, random);
                bytes[random.nextInt(Math.min(bytes.length, 400))] = (byte) random.nextInt();
                try {
                    ReadMetadata said = ReadMetadata.of(Files.write(file, bytes));
                    assertSound(said);
                    warned += said.warnings().size();
                } catch (RecordingException e) {
                    assertThat(e.getMessage()).matches(".*mutated.wav [a-z].*; .*");
                }
            }
            assertThat(warned).isPositive();
        }
    }

    @Test
    void soundTrapLog() throws IOException {
        Path file = Files.write(
                folder.resolve("mutated.wav"),
                RecorderFiles.wav(1000, 1, RecorderFiles.NONE, new byte[16_000], RecorderFiles.NONE));
        RandomGenerator random = new SplittableRandom(1);
        for (int i = 0; i < 1000; i++) {
            byte[] log = SoundTrapTest.LOG.getBytes(StandardCharsets.UTF_8);
            log[random.nextInt(log.length)] = (byte) random.nextInt('0', '9' + 1);
            Files.write(folder.resolve("mutated.log.xml"), i % 2 == 0 ? log : mutate(log, random));
            ReadMetadata said = ReadMetadata.of(file);
            assertSound(said);
            assertThat(said.metadata().size() + said.warnings().size()).isPositive();
        }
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
