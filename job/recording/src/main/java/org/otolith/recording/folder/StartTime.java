package org.otolith.recording.folder;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.otolith.recording.FileMetadata;
import org.otolith.recording.TimeSource;
import org.otolith.recording.metadata.FileNameTime;

/**
 * The time of a recording's first sample, and where that time comes from.
 *
 * @param exact whether it is known to a fraction of a second
 * @param zone the zone in which a local time was read, if it named none itself
 */
public record StartTime(Instant time, TimeSource source, boolean exact, Optional<ZoneId> zone) {

    /** Every time that is given, best first. */
    public static List<StartTime> all(List<FileMetadata> metadata, Optional<FileNameTime> nameTime, ZoneId zone) {
        Map<TimeSource, FileMetadata.Moment> moments = new EnumMap<>(TimeSource.class);
        metadata.forEach(read -> read.start().ifPresent(start -> moments.putIfAbsent(read.source(), start)));
        nameTime.ifPresent(named -> moments.put(TimeSource.FILE_NAME, named.start()));
        // A name that states its zone also tells the zone of the same recorder's metadata.
        Optional<ZoneOffset> named = nameTime.flatMap(found -> found.start().offset());
        return moments.entrySet().stream()
                .map(entry -> of(entry.getValue(), entry.getKey(), named, zone))
                .filter(start -> !start.time.isBefore(Instant.EPOCH))
                .toList();
    }

    private static StartTime of(
            FileMetadata.Moment moment, TimeSource source, Optional<ZoneOffset> named, ZoneId zone) {
        Optional<ZoneId> own = moment.offset().or(() -> named).map(ZoneId.class::cast);
        return new StartTime(
                moment.local().atZone(own.orElse(zone)).toInstant(),
                source,
                moment.exact(),
                own.isPresent() ? Optional.empty() : Optional.of(zone));
    }

    /** Whether the zone's clocks were put back over this local time, so that it came twice. */
    boolean isAmbiguous() {
        return zone.filter(z -> z.getRules()
                                .getValidOffsets(LocalDateTime.ofInstant(time, z))
                                .size()
                        > 1)
                .isPresent();
    }

    /** How far it may lie from where the samples before it end, if they go on in it. */
    public double toleranceS() {
        // Names give whole seconds and jitter by one.
        return exact ? 0.25 : 1.5;
    }

    public double secondsAfter(Instant other) {
        Duration between = Duration.between(other, time);
        return between.getSeconds() + between.getNano() / 1e9;
    }
}
