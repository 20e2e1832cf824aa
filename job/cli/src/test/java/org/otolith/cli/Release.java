package org.otolith.cli;

import java.io.IOException;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;

/** An earlier release. The tests keep state that it wrote and the examples of its manual, and never change them. */
enum Release {
    V0_1_0("0.1.0"),
    V0_2_0("0.2.0");

    private final Path stored;

    Release(String version) {
        stored = Path.of("src/test/resources/release-" + version).toAbsolutePath();
    }

    /** A data folder that this release wrote. */
    Path state(String name) {
        return stored.resolve("state").resolve(name);
    }

    /** Copies the manual's examples to a folder. A file that a release left unchanged is stored with the older one. */
    Path copyManualTo(Path folder) throws IOException {
        for (Release release : values()) {
            if (release.compareTo(this) <= 0) {
                FileUtils.copyDirectory(release.stored.resolve("manual").toFile(), folder.toFile());
            }
        }
        return folder;
    }
}
