package org.otolith.console.report;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Objects;
import org.otolith.modem.check.Require;

/** Where a report goes. It is checked before the work, and replaced only by a whole page. */
public final class ReportFile {
    private final Path path;

    public ReportFile(Path path) {
        this.path = path.toAbsolutePath();
        // With the name left out, the first recording would be taken for it.
        Require.that(
                path.toString().matches("(?is).*\\.html?") && !Files.isDirectory(path),
                "report is '" + path + "'; give a file's name that ends in .html.");
        Path folder = Objects.requireNonNull(this.path.getParent());
        Require.that(
                Files.isDirectory(folder) && Files.isWritable(folder),
                "report is in " + folder + ", which is no folder that can be written to; name another.");
    }

    public void write(byte[] page) throws IOException {
        Path part = path.resolveSibling(".otolith-" + ProcessHandle.current().pid() + ".part");
        try {
            Files.write(part, page);
            Files.move(part, path, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(part);
        }
    }
}
