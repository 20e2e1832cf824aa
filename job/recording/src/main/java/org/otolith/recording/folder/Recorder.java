package org.otolith.recording.folder;

import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The files that one instrument wrote, in time order. Files with no time come last, in the order given. */
public record Recorder(String name, List<PlacedFile> files) {
    /** A smaller drift is not reported. */
    private static final double MIN_DRIFT_PPM = 1;

    /** The length of all its samples. */
    public double seconds() {
        return files.stream().mapToDouble(placed -> placed.file().seconds()).sum();
    }

    /** A sentence, if the sample clock drifts against the files' times. */
    public Optional<String> describeDrift() {
        double driftS = files.stream()
                .mapToDouble(placed -> (placed.pace() - 1) * placed.file().seconds())
                .sum();
        double ppm = 1e6 * Math.abs(driftS) / seconds();
        return Optional.of(String.format(
                        Locale.ROOT,
                        "The samples of %s run %.0f ppm %s against its files' times, which packets follow%s.",
                        name,
                        ppm,
                        driftS > 0 ? "slow" : "fast",
                        driftS > 0 ? "; a very short pause after each file would look the same" : ""))
                .filter(sentence -> ppm >= MIN_DRIFT_PPM);
    }
}
