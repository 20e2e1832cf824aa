package org.otolith.cli.support;

import java.io.IOException;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;

/** An earlier release. The tests keep state that it wrote and the examples of its manual, and never change them. */
public enum Release {
    V0_1_0("0.1.0"),
    V0_2_0("0.2.0");

    private final String folderName;

    Release(String version) {
        folderName = "release-" + version;
    }

    /** A data folder that this release wrote. */
    public Path state(String name) {
        return stored("it").resolve("state").resolve(name);
    }

    /** Copies the manual's examples to a folder. A file that a release left unchanged is stored with the older one. */
    public Path copyManualTo(Path folder) throws IOException {
        for (Release release : values()) {
            if (release.compareTo(this) <= 0) {
                FileUtils.copyDirectory(release.stored("cli").resolve("manual").toFile(), folder.toFile());
            }
        }
        return folder;
    }

    private Path stored(String module) {
        return Processes.ROOT.resolve(Path.of("job", module, "src/test/resources", folderName));
    }
}
