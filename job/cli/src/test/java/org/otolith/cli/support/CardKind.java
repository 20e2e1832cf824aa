package org.otolith.cli.support;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.function.ThrowingConsumer;
import org.otolith.recording.RecorderFiles;
import org.otolith.recording.folder.RecordingFile;

/** The ways in which recorders and their users leave a folder. */
public enum CardKind {
    PLAIN(card -> card.series(3, s -> Card.name("'buoy_'uuuuMMdd_HHmmss'.wav'", s, 0))),
    HARP_DUTY_CYCLE(card -> card.write(
            Card.name("'TRIAL_'uuMMdd_HHmmss'.x.wav'", 0, 0),
            RecorderFiles.harp(
                    1,
                    Card.RATE_HZ,
                    1,
                    Stream.of(0.0, 2.0, 300.25, 900.5, 901.0)
                            .map(s -> new RecorderFiles.HarpPiece(Card.at(s), card.sound(s, 2, 1, 0.7)))
                            .toList()))),
    AUDIOMOTH_TRIGGERED(card -> {
        double firstS = (512 * 375 - RecorderFiles.MOTH_HEADER_BYTES) / 2.0 / Card.RATE_HZ;
        card.wav(
                Card.name("uuuuMMdd_HHmmss'T.WAV'", 0, 0),
                moth(0, 0, true),
                RecorderFiles.join(
                        card.sound(0, firstS, 1, 0.4),
                        RecorderFiles.mothSilence(22_500),
                        card.sound(firstS + 60, 1, 1, 0.4)));
    }),
    AUDIOMOTH_LOCAL_TIME_AND_A_LOST_COMMENT(card -> {
        card.wav(Card.name("uuuuMMdd_HHmmss'.WAV'", 0, 2), moth(0, 2, false), card.sound(0, 2, 1, 0.5));
        card.wav(Card.name("uuuuMMdd_HHmmss'.WAV'", 60, 2), card.sound(60, 2, 1, 0.5));
    }),
    HEX_NAMES(card -> card.series(3, s -> "%08X.WAV".formatted(Card.at(s).getEpochSecond()))),
    SOUNDTRAP_DROPPED_SAMPLES(card -> {
        String stem = Card.name("'5001.'uuMMddHHmmss", 0, 1);
        byte[] second = card.sound(5.65, 2.01, 1, 0.5, 1.0);
        // The second drop is 10 ms out of a packet, which survives it.
        card.wav(
                "wav/" + stem + ".wav",
                RecorderFiles.join(
                        card.sound(0.25, 2, 1, 0.5), Card.part(second, 0, 1.04), Card.part(second, 1.05, 2.01)));
        List<RecorderFiles.Gap> gaps = List.of(
                new RecorderFiles.Gap(2 * Card.RATE_HZ, 3_400_000, 0),
                new RecorderFiles.Gap(Math.round(3.04 * Card.RATE_HZ), 10_000, 0));
        card.write(
                "wav/" + stem + ".log.xml",
                RecorderFiles.soundTrapLog(Card.at(0.25), Card.RATE_HZ, 4 * Card.RATE_HZ, gaps)
                        .getBytes(StandardCharsets.UTF_8));
        card.write("sud/" + stem + ".sud", new byte[9]);
    }),
    GUANO(card -> card.wav(
            "take.wav",
            RecorderFiles.guano("Timestamp: " + Card.name("uuuu-MM-dd'T'HH:mm:ss.SSSxxx", 0.5, -7)),
            card.sound(0.5, 2, 1, 0.5))),
    ZONE_IN_THE_NAME(card -> card.series(3, s -> Card.name("'buoy_'uuuu-MM-dd_HH-mm-ss_xx'.wav'", s, s < 3 ? 2 : 1))),
    END_TIME_IN_THE_NAME(card -> card.series(
            3, s -> Card.name("'buoy_'uuuuMMdd'T'HHmmss_", s, 0) + Card.name("uuuuMMdd'T'HHmmss'.wav'", s + 2, 0))),
    BARE_MILLISECONDS(
            card -> card.wav(Card.name("'buoy_'uuuuMMdd_HHmmssSSS'.wav'", 0.25, 0), card.sound(0.25, 2, 1, 0.5))),
    A_BACKUP_THAT_ALONE_HAS_ONE_FILE(card -> {
        List<Path> files = card.series(3, s -> Card.name("'pier/'uuuuMMdd_HHmmss'.WAV'", s, 0));
        for (Path file : files) {
            card.write("backup/" + file.getFileName(), Files.readAllBytes(file));
        }
        Files.delete(files.get(1));
        Files.copy(files.get(2), files.get(2).resolveSibling(RecordingFile.stem(files.get(2)) + " (1).WAV"));
    }),
    OVERLAP_AT_MIDNIGHT(card -> {
        byte[] samples = card.sound(0, 14, 1, 1, 10.5, 11.25, 12.5);
        card.wav(Card.name("uuuu-MM-dd/'buoy_'uuuuMMdd_HHmmss'.wav'", 0, 0), Card.part(samples, 0, 11.3));
        card.wav(Card.name("uuuu-MM-dd/'buoy_'uuuuMMdd_HHmmss'.wav'", 10, 0), Card.part(samples, 10.3, 14));
    }),
    OVERLAP_THAT_BEGINS_IN_SILENCE(card -> {
        byte[] samples = card.sound(0, 6, 1, 1, 3.5, 5);
        Arrays.fill(samples, 6 * Card.RATE_HZ, 6 * Card.RATE_HZ + 2000, (byte) 0);
        card.wav(Card.name("'buoy_'uuuuMMdd_HHmmss'.wav'", 0, 0), Card.part(samples, 0, 4));
        card.wav(Card.name("'buoy_'uuuuMMdd_HHmmss'.wav'", 3, 0), Card.part(samples, 3, 6));
    }),
    A_SECOND_BETWEEN_FILES(card -> {
        for (int s = 0; s < 18; s += 3) {
            card.wav(Card.name("'buoy_'uuuuMMdd_HHmmss'.wav'", s, 0), card.sound(s, 2, 1, 1));
        }
    }),
    DRIFT(card -> {
        double pace = 1.0008;
        byte[] samples = card.sound(0, 60, pace, 9.95, 19.95, 29.95, 39.95, 49.95, 59);
        for (int s = 0; s < 60; s += 10) {
            card.wav(Card.name("'PAM_'uuuuMMdd_HHmmss_SSS'.wav'", s * pace, 0), Card.part(samples, s, s + 10));
        }
    });

    private final ThrowingConsumer<Card> writer;

    CardKind(ThrowingConsumer<Card> writer) {
        this.writer = writer;
    }

    public Card write(Path folder) {
        Card card = new Card(folder, ordinal());
        Assertions.assertDoesNotThrow(() -> writer.accept(card));
        return card;
    }

    private static byte[] moth(double startS, int zoneHours, boolean triggered) {
        return RecorderFiles.mothComment(
                Card.name("HH:mm:ss dd/MM/uuuu", startS, zoneHours)
                        + (zoneHours == 0 ? " (UTC)" : " (UTC+" + zoneHours + ")"),
                triggered);
    }
}
