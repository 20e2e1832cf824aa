package org.otolith.recording.folder;

import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.otolith.recording.Stamp;

/** Compares the sources of one recorder's times. */
final class Disagreements {
    private static final int ZONE_STEP_S = 900;

    private Disagreements() {}

    /**
     * Says where they disagree. Where the recorder's own word shows the zone of its names, a file that has only its
     * name is read in that zone too.
     */
    static Names.Group settle(Names.Group group, Hints hints, Notes notes) {
        NavigableMap<LocalDateTime, ZoneOffset> zones = new TreeMap<>();
        for (Take take : group.takes()) {
            zoneOfName(take)
                    .ifPresent(
                            zone -> zones.put(take.stamp().orElseThrow().start().local(), zone));
            compare(take, group.name(), notes);
        }
        return new Names.Group(
                group.name(),
                group.takes().stream()
                        .map(take -> hints.zone().isPresent() || zones.isEmpty() ? take : inZone(take, zones))
                        .toList());
    }

    private static void compare(Take take, String recorder, Notes notes) {
        StartTime best = take.start().orElse(null);
        if (best == null) {
            return;
        }
        for (StartTime other : take.starts()) {
            double offS = other.secondsAfter(best.time());
            if (Math.abs(offS) > Take.AGREEMENT_S) {
                Optional<ZoneOffset> zone =
                        other.basis() == StartTime.Basis.FILE_NAME ? zoneOfName(take) : Optional.empty();
                notes.add(
                        "%s starts at %s by %s, which is used, and at %s by %s%s."
                                .formatted(
                                        take.path(),
                                        best.time(),
                                        best.basis().inWords(),
                                        other.time(),
                                        other.basis().inWords(),
                                        zone.map(offset -> "; that seems to be local time in " + offset)
                                                .orElse("")),
                        recorder,
                        best.basis().name(),
                        other.basis().name());
            }
        }
        if (best.isAmbiguous()) {
            notes.add(
                    take.path() + " has a local time that came twice, and the first is used; give --time-zone as "
                            + "an offset, such as +01:00.",
                    recorder,
                    "twice");
        }
        take.stamp()
                .filter(stamp -> best.basis() == StartTime.Basis.FILE_NAME
                        && !stamp.doubt().isEmpty())
                .ifPresent(stamp -> notes.add(take.path() + " " + stamp.doubt() + ".", "name", stamp.doubt()));
    }

    /** The zone in which a name with none agrees with a source that has one. */
    private static Optional<ZoneOffset> zoneOfName(Take take) {
        Stamp stamp = take.stamp().orElse(null);
        StartTime best = take.start().orElse(null);
        if (stamp == null
                || best == null
                || stamp.start().offset().isPresent()
                || best.zone().isPresent()) {
            return Optional.empty();
        }
        double aheadS = -best.secondsAfter(stamp.start().local().toInstant(ZoneOffset.UTC));
        long zoneS = ZONE_STEP_S * Math.round(aheadS / ZONE_STEP_S);
        return Math.abs(aheadS - zoneS) <= 10 * Take.AGREEMENT_S && Math.abs(zoneS) <= 14 * 3600
                ? Optional.of(ZoneOffset.ofTotalSeconds((int) zoneS))
                : Optional.empty();
    }

    private static Take inZone(Take take, NavigableMap<LocalDateTime, ZoneOffset> zones) {
        StartTime start = take.start().orElse(null);
        if (start == null || start.zone().isEmpty()) {
            return take;
        }
        LocalDateTime local = LocalDateTime.ofInstant(start.time(), start.zone().get());
        ZoneOffset zone = Objects.requireNonNullElse(zones.floorEntry(local), zones.firstEntry())
                .getValue();
        return zone.equals(ZoneOffset.UTC)
                ? take
                : take.startingAt(
                        new StartTime(local.toInstant(zone), start.basis(), start.exact(), Optional.of(zone)));
    }
}
