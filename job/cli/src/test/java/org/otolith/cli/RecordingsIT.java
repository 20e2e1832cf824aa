package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.cli.support.Lake;
import org.otolith.cli.support.Processes;

/** Recordings that other programs wrote, and large ones. */
@Timeout(300)
@Tag("slow")
class RecordingsIT {
    @TempDir
    private Path folder;

    private Processes processes;

    @BeforeEach
    void open() {
        processes = new Processes(folder);
    }

    @AfterEach
    void close() {
        processes.close();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "-b 8 out.wav gain 15",
                "-e mu-law out.wav gain 15",
                "-e a-law out.wav gain 15",
                "-b 24 out.wav",
                "-b 32 out.wav",
                "-e float -b 32 out.wav",
                "-e float -b 64 out.wav",
                "-B -b 24 out.wav",
                "-b 24 out.flac",
                "out.wav && flac -s out.wav && rm out.wav",
                "out.flac && flac -s -d --force-rf64-format out.flac && rm out.flac",
                "-r 88200 out.wav",
                "-r 96000 out.wav",
                "-r 128000 out.wav",
                "-r 250000 out.wav",
                "-r 256000 out.wav",
                "-r 384000 out.wav",
                "-r 500000 out.wav",
                "-r 512000 out.wav",
                "-r 576000 out.flac"
            })
    void whatSoxAndFlacWriteGivesThePacketsOfTheOriginal(String conversion) throws Exception {
        Processes.needs("sox and flac", "bash", "-c", "sox --version && flac --version");
        Lake.write(folder.resolve("lake.wav"), 0, 12);
        processes.shell("", "mkdir made && cd made && sox -R ../lake.wav " + conversion);
        assertThat(Lake.field(Lake.decode(folder.resolve("made")), "payload"))
                .containsExactlyInAnyOrderElementsOf(Lake.PAYLOADS);
    }

    @Test
    void aWavOver4GbDecodesUnderASmallHeap() throws Exception {
        Path file = folder.resolve("long.wav");
        Outcome.of("transmit", "--sample-rate", 576_000, "-o", file, "twice").lines();
        byte[] first = Files.readAllBytes(file);
        // The file is sparse, and its header is that of a recorder that never updated it.
        try (FileChannel out = FileChannel.open(file, StandardOpenOption.WRITE)) {
            out.write(ByteBuffer.wrap(first, 44, first.length - 44), 44 + 2 * 576_000 * 3800L);
        }
        assertThat(Files.size(file)).isGreaterThan(1L << 32);
        assertThat(processes.shell("-Xmx256m", "$OTOLITH decode long.wav --users 1"))
                .contains("real end", " 0.5008 ", " 3800.5008 ", "Packets: 2 in 3801.1 s");
    }

    @Test
    void aThousandFilesDecodeUnderASmallHeapWithProgressOnATerminal() throws Exception {
        Path one = folder.resolve("one.wav");
        Outcome.of("transmit", "--sample-rate", 96_000, "-o", one, "again").lines();
        Path card = Files.createDirectory(folder.resolve("card"));
        for (int i = 0; i < 1000; i++) {
            Files.copy(one, card.resolve("%s.260301%02d%02d00.wav".formatted(7000 + i % 2, i / 60, i % 60)));
        }
        String said = processes.shell("-Xmx256m", "ulimit -n 300; $OTOLITH decode card --users 1 > packets.txt");
        assertThat(said).contains("Packets: 1000 in").contains("1000 files").doesNotContain("left");
        Processes.needs("script", "script", "--version");
        assertThat(processes.shell("", "script -qec '$OTOLITH decode card --users 1 > packets.txt; sleep 1' /dev/null"))
                .containsPattern("\\d+ % of 0:18:2\\d, about 0:\\d\\d:\\d\\d left");
    }
}
