package org.otolith.recording.folder;

import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Optional;
import org.otolith.recording.format.PcmLayout;
import org.otolith.recording.metadata.NamePattern;

/**
 * What the user's options say about the recordings.
 *
 * @param hydrophone makes all files one instrument's, of this name
 * @param start overrides the first file's time
 * @param zone of local times in names and metadata
 * @param raw what samples with no header are
 */
public record InputHints(
        Optional<String> hydrophone,
        Optional<Instant> start,
        Optional<ZoneId> zone,
        Optional<PcmLayout> raw,
        Optional<NamePattern> pattern) {

    public ZoneId zoneOrUtc() {
        return zone.orElse(ZoneOffset.UTC);
    }

    /** Says where a start time comes from, and in which zone it was read. */
    public String describe(Optional<StartTime> time) {
        if (time.isEmpty()) {
            return "none is known, so packets have offsets only; --start gives one.";
        }
        return "from " + time.get().source().inWords()
                + time.get()
                        .zone()
                        .map(used -> zone.isPresent() || !used.equals(ZoneOffset.UTC)
                                ? ", read as local time in " + used + "."
                                : ", read as UTC; if the recorder kept local time, give --time-zone.")
                        .orElse(".");
    }
}
