package org.otolith.recording.folder;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.Optional;
import org.otolith.recording.Broadcast;
import org.otolith.recording.Stamp;

/**
 * When a recording starts.
 *
 * @param time of the first sample
 * @param basis how it is known
 * @param exact whether it is known to a fraction of a second
 * @param zone the zone in which a local time was read, if it was one
 */
public record StartTime(Instant time, Basis basis, boolean exact, Optional<ZoneId> zone) {
    /** Where a start comes from, best first. */
    public enum Basis {
        GIVEN,
        BROADCAST_WAV,
        FILE_NAME
    }

    /** From the metadata, else from the name. Empty if neither has a time. */
    public static Optional<StartTime> of(Optional<Broadcast> broadcast, Optional<Stamp> stamp, ZoneId zone) {
        // A name that states its zone also tells the zone of the same recorder's metadata.
        Optional<ZoneId> local = stamp.flatMap(Stamp::offset).isPresent() ? Optional.empty() : Optional.of(zone);
        ZoneId used = stamp.flatMap(Stamp::offset).map(ZoneId.class::cast).orElse(zone);
        return broadcast
                .map(b -> new StartTime(b.start().atZone(used).toInstant(), Basis.BROADCAST_WAV, b.exact(), local))
                .or(() -> stamp.map(
                        s -> new StartTime(s.start().atZone(used).toInstant(), Basis.FILE_NAME, s.exact(), local)))
                .filter(start -> !start.time.isBefore(Instant.EPOCH));
    }

    /** Whether the zone's clocks were put back over this local time, so that it came twice. */
    boolean isAmbiguous() {
        return zone.filter(z -> z.getRules()
                                .getValidOffsets(LocalDateTime.ofInstant(time, z))
                                .size()
                        > 1)
                .isPresent();
    }

    /** Whether a file with this start can follow on from samples that ended at {@code end}. */
    public boolean follows(Instant end) {
        // Names give whole seconds and jitter by one.
        Duration tolerance = Duration.ofMillis(exact ? 250 : 1500);
        return Duration.between(end, time).abs().compareTo(tolerance) <= 0;
    }
}
