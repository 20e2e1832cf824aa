package org.otolith.console.report;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Objects;
import org.otolith.modem.check.Require;

/** The report's file. Its path is checked before decoding, and the file is replaced only by a complete page. */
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
                "report is in " + folder + ", which is not a writable folder; name another.");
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
