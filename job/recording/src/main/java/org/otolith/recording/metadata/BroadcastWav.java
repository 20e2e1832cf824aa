package org.otolith.recording.metadata;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.otolith.recording.FileMetadata;
import org.otolith.recording.TimeSource;

/** Reads the start time and the recorder's name from a Broadcast WAV's {@code bext} chunk (EBU Tech 3285). */
final class BroadcastWav {
    static final int BYTES = 346;

    private static final Pattern DATE_AND_TIME =
            Pattern.compile("(\\d{4}).(\\d\\d).(\\d\\d)(\\d\\d).(\\d\\d).(\\d\\d)");
    private static final Duration AGREEMENT = Duration.ofSeconds(2);

    private BroadcastWav() {}

    /** Empty if the chunk has no date, as editors often leave it. */
    static Optional<FileMetadata> read(ByteBuffer chunk, AudioSource source) {
        Matcher stated = DATE_AND_TIME.matcher(chunk.limit() < BYTES ? "" : text(chunk, 320, 18));
        if (!stated.matches()) {
            return Optional.empty();
        }
        long samplesSinceMidnight = chunk.getLong(338);
        return FileNameTime.dateTime(stated).map(start -> {
            // The count is exact, but on many recorders it is a time code that has nothing to do with the clock.
            double secondOfDay = (double) samplesSinceMidnight / source.format().sampleRateHz();
            double offS = Math.IEEEremainder(secondOfDay - start.toLocalTime().toSecondOfDay(), 86_400);
            boolean exact = samplesSinceMidnight > 0 && Math.abs(offS) <= AGREEMENT.toSeconds();
            LocalDateTime time = exact ? start.plus(Math.round(offS * 1e6), ChronoUnit.MICROS) : start;
            FileMetadata.Moment moment = new FileMetadata.Moment(time, Optional.empty(), exact);
            String originator = text(chunk, 256, 32).trim();
            return new FileMetadata(TimeSource.BROADCAST_WAV, Optional.of(moment), List.of(), originator);
        });
    }

    private static String text(ByteBuffer chunk, int at, int length) {
        return StandardCharsets.ISO_8859_1.decode(chunk.slice(at, length)).toString();
    }
}
