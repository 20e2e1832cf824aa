package org.otolith.recording.follow;

import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.otolith.recording.AudioFormat;

/**
 * The current end of a run. It is all that the next file needs to continue the run.
 *
 * @param start the time of its sample 0 as its latest samples have it, or null if they have none
 * @param sample the index of its next sample
 * @param format that of its latest file
 */
public record RunEnd(String name, @Nullable Instant start, long sample, AudioFormat format) {
    public double seconds() {
        return (double) sample / format.sampleRateHz();
    }
}
