package org.otolith.recording.folder;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Comparator;
import java.util.Optional;
import org.otolith.recording.AudioFormat;
import org.otolith.recording.AudioReader;
import org.otolith.recording.Broadcast;
import org.otolith.recording.PcmLayout;
import org.otolith.recording.Recordings;
import org.otolith.recording.Stamp;

/**
 * One file of a recorder.
 *
 * @param path where it is
 * @param format its samples' shape
 * @param seconds its length, or 0 if it does not say
 * @param start its start, if known
 * @param originator what its metadata calls the recorder, or nothing
 */
public record Take(Path path, AudioFormat format, double seconds, Optional<StartTime> start, String originator) {
    static final Comparator<Take> IN_TIME =
            Comparator.comparing((Take take) -> take.start.map(StartTime::time).orElse(Instant.MAX));

    /** Reads the header alone; warnings come when the samples are read. */
    public static Take of(Path path, Optional<PcmLayout> raw, ZoneId zone) throws IOException {
        try (AudioReader reader = Recordings.open(path, raw, warning -> {})) {
            return new Take(
                    path,
                    reader.format(),
                    (double) reader.frames().orElse(0) / reader.format().sampleRateHz(),
                    StartTime.of(reader.broadcast(), Stamp.in(stem(path)), zone),
                    reader.broadcast().map(Broadcast::originator).orElse(""));
        }
    }

    public String fileName() {
        return String.valueOf(path.getFileName());
    }

    /** A file's name without its extension. */
    public static String stem(Path path) {
        return String.valueOf(path.getFileName()).replaceFirst("(?<=.)\\.[A-Za-z]\\w{0,4}$", "");
    }

    Take startingAt(StartTime time) {
        return new Take(path, format, seconds, Optional.of(time), originator);
    }

    /** Whether a later file starts before this one is over. */
    boolean overlaps(Take later) {
        if (start.isEmpty() || later.start.isEmpty()) {
            return false;
        }
        Instant end = start.get().time().plusMillis(Math.round(1000 * seconds));
        Instant next = later.start.get().time();
        return next.equals(start.get().time())
                || (next.isBefore(end) && !later.start.get().follows(end));
    }
}
