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
import org.otolith.recording.Stamp;
import org.otolith.recording.Statement;

/**
 * When a recording starts.
 *
 * @param time of the first sample
 * @param basis how it is known
 * @param exact whether it is known to a fraction of a second
 * @param zone the zone in which a local time was read, if it named none itself
 */
public record StartTime(Instant time, Basis basis, boolean exact, Optional<ZoneId> zone) {
    /** Where a start comes from, best first. */
    public enum Basis {
        GIVEN("--start"),
        HARP("HARP's table"),
        SOUNDTRAP_LOG("the SoundTrap's log"),
        AUDIOMOTH("the AudioMoth's comment"),
        GUANO("the GUANO metadata"),
        BROADCAST_WAV("the Broadcast WAV metadata"),
        FILE_NAME("the file name");

        private final String words;

        Basis(String words) {
            this.words = words;
        }

        public String inWords() {
            return words;
        }
    }

    /** Every time that is given, best first. */
    public static List<StartTime> all(List<Statement> statements, Optional<Stamp> stamp, ZoneId zone) {
        Map<Basis, Statement.Moment> moments = new EnumMap<>(Basis.class);
        statements.forEach(said -> said.start()
                .ifPresent(
                        start -> moments.putIfAbsent(Basis.valueOf(said.source().name()), start)));
        stamp.ifPresent(named -> moments.put(Basis.FILE_NAME, named.start()));
        // A name that states its zone also tells the zone of the same recorder's metadata.
        Optional<ZoneOffset> named = stamp.flatMap(found -> found.start().offset());
        return moments.entrySet().stream()
                .map(entry -> of(entry.getValue(), entry.getKey(), named, zone))
                .filter(start -> !start.time.isBefore(Instant.EPOCH))
                .toList();
    }

    private static StartTime of(Statement.Moment moment, Basis basis, Optional<ZoneOffset> named, ZoneId zone) {
        Optional<ZoneId> own = moment.offset().or(() -> named).map(ZoneId.class::cast);
        return new StartTime(
                moment.local().atZone(own.orElse(zone)).toInstant(),
                basis,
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

    /** Says where it comes from. */
    public String inWords(boolean zoneWasGiven) {
        return "from " + basis.inWords()
                + zone.map(used -> zoneWasGiven || !used.equals(ZoneOffset.UTC)
                                ? ", read as local time in " + used
                                : ", read as UTC; if the recorder kept local time, give --time-zone")
                        .orElse("");
    }
}
