package org.otolith.recording.folder;

import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.otolith.recording.TimeSource;
import org.otolith.recording.metadata.FileNameTime;

/** Compares the start times that a file's name and its metadata give, and notes where they disagree. */
final class StartTimeCheck {
    private static final int ZONE_STEP_S = 900;

    private StartTimeCheck() {}

    /**
     * Says where they disagree. Where the recorder's own word shows the zone of its names, a file that has only its
     * name is read in that zone too.
     */
    static RecorderGrouper.Group settle(RecorderGrouper.Group group, InputHints hints, PlanNotes notes) {
        NavigableMap<LocalDateTime, ZoneOffset> zones = new TreeMap<>();
        for (RecordingFile file : group.files()) {
            zoneOfName(file)
                    .ifPresent(zone ->
                            zones.put(file.nameTime().orElseThrow().start().local(), zone));
            compare(file, group.name(), notes);
        }
        return new RecorderGrouper.Group(
                group.name(),
                group.files().stream()
                        .map(file -> hints.zone().isPresent() || zones.isEmpty() ? file : inZone(file, zones))
                        .toList());
    }

    private static void compare(RecordingFile file, String recorder, PlanNotes notes) {
        StartTime best = file.start().orElse(null);
        if (best == null) {
            return;
        }
        for (StartTime other : file.starts()) {
            double offS = other.secondsAfter(best.time());
            if (Math.abs(offS) > RecordingFile.AGREEMENT_S) {
                Optional<ZoneOffset> zone =
                        other.source() == TimeSource.FILE_NAME ? zoneOfName(file) : Optional.empty();
                notes.add(
                        "%s starts at %s by %s, which is used, and at %s by %s%s."
                                .formatted(
                                        file.path(),
                                        best.time(),
                                        best.source().inWords(),
                                        other.time(),
                                        other.source().inWords(),
                                        zone.map(offset -> "; that seems to be local time in " + offset)
                                                .orElse("")),
                        recorder,
                        best.source().name(),
                        other.source().name());
            }
        }
        if (best.isAmbiguous()) {
            notes.add(
                    file.path() + " has a local time that came twice, and the first is used; give --time-zone as "
                            + "an offset, such as +01:00.",
                    recorder,
                    "twice");
        }
        file.nameTime()
                .filter(nameTime -> best.source() == TimeSource.FILE_NAME
                        && !nameTime.warning().isEmpty())
                .ifPresent(nameTime ->
                        notes.add(file.path() + " " + nameTime.warning() + ".", "name", nameTime.warning()));
    }

    /** The zone in which a name with none agrees with a source that has one. */
    private static Optional<ZoneOffset> zoneOfName(RecordingFile file) {
        FileNameTime nameTime = file.nameTime().orElse(null);
        StartTime best = file.start().orElse(null);
        if (nameTime == null
                || best == null
                || nameTime.start().offset().isPresent()
                || best.zone().isPresent()) {
            return Optional.empty();
        }
        double aheadS = -best.secondsAfter(nameTime.start().local().toInstant(ZoneOffset.UTC));
        long zoneS = ZONE_STEP_S * Math.round(aheadS / ZONE_STEP_S);
        return Math.abs(aheadS - zoneS) <= 10 * RecordingFile.AGREEMENT_S && Math.abs(zoneS) <= 14 * 3600
                ? Optional.of(ZoneOffset.ofTotalSeconds((int) zoneS))
                : Optional.empty();
    }

    private static RecordingFile inZone(RecordingFile file, NavigableMap<LocalDateTime, ZoneOffset> zones) {
        StartTime start = file.start().orElse(null);
        if (start == null || start.zone().isEmpty()) {
            return file;
        }
        LocalDateTime local = LocalDateTime.ofInstant(start.time(), start.zone().get());
        ZoneOffset zone = Objects.requireNonNullElse(zones.floorEntry(local), zones.firstEntry())
                .getValue();
        return zone.equals(ZoneOffset.UTC)
                ? file
                : file.startingAt(
                        new StartTime(local.toInstant(zone), start.source(), start.exact(), Optional.of(zone)));
    }
}
