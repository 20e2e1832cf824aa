package org.otolith.recording.folder;

import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Optional;
import org.otolith.recording.NamePattern;
import org.otolith.recording.PcmLayout;

/**
 * What the user has said of the input.
 *
 * @param hydrophone makes all files one instrument's, of this name
 * @param start overrides the first file's time
 * @param zone of local times in names and metadata
 * @param raw what samples with no header are
 * @param pattern how the files are named
 */
public record Hints(
        Optional<String> hydrophone,
        Optional<Instant> start,
        Optional<ZoneId> zone,
        Optional<PcmLayout> raw,
        Optional<NamePattern> pattern) {
    public static final Hints NONE =
            new Hints(Optional.empty(), Optional.empty(), Optional.empty(), Optional.empty(), Optional.empty());

    public ZoneId zoneOrUtc() {
        return zone.orElse(ZoneOffset.UTC);
    }
}
