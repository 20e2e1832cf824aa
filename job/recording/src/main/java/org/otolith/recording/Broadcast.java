package org.otolith.recording;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a Broadcast WAV's {@code bext} chunk says (EBU Tech 3285).
 *
 * @param originator the recorder's name for itself
 * @param start the first sample's time, in a zone that the chunk does not name
 * @param exact whether the time is to the sample, not to the second
 */
public record Broadcast(String originator, LocalDateTime start, boolean exact) {
    static final int BYTES = 346;

    private static final Pattern DATE_AND_TIME =
            Pattern.compile("(\\d{4}).(\\d\\d).(\\d\\d)(\\d\\d).(\\d\\d).(\\d\\d)");
    private static final Duration AGREEMENT = Duration.ofSeconds(2);

    /** Empty if the chunk has no date, as editors often leave it. */
    static Optional<Broadcast> read(ByteBuffer chunk, int sampleRateHz) {
        Matcher stated = DATE_AND_TIME.matcher(chunk.limit() < BYTES ? "" : text(chunk, 320, 18));
        if (!stated.matches()) {
            return Optional.empty();
        }
        long samplesSinceMidnight = chunk.getLong(338);
        return Stamp.dateTime(stated).map(start -> {
            // The count is exact, but on many recorders it is a time code that has nothing to do with the clock.
            double secondOfDay = (double) samplesSinceMidnight / sampleRateHz;
            double offS = Math.IEEEremainder(secondOfDay - start.toLocalTime().toSecondOfDay(), 86_400);
            boolean exact = samplesSinceMidnight > 0 && Math.abs(offS) <= AGREEMENT.toSeconds();
            return new Broadcast(
                    text(chunk, 256, 32).trim(),
                    exact ? start.plus(Math.round(offS * 1e6), ChronoUnit.MICROS) : start,
                    exact);
        });
    }

    Statement statement() {
        return new Statement(
                Statement.Source.BROADCAST_WAV,
                Optional.of(new Statement.Moment(start, Optional.empty(), exact)),
                List.of(),
                originator);
    }

    private static String text(ByteBuffer chunk, int at, int length) {
        return StandardCharsets.ISO_8859_1.decode(chunk.slice(at, length)).toString();
    }
}
