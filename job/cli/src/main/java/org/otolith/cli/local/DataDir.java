package org.otolith.cli.local;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.apache.flink.util.FileUtils;
import org.apache.logging.log4j.core.config.Configurator;
import org.otolith.cli.text.CliException;

/** A folder for the broker's records, the job's checkpoints and the log. */
public final class DataDir {
    private final Path root;

    private DataDir(Path root) {
        this.root = root.toAbsolutePath();
    }

    /** Creates the folder if need be. From now on, the log is written there. */
    public static DataDir open(Path root, String logName) {
        createFolder(root, "--data-dir");
        DataDir dir = new DataDir(root);
        System.setProperty("otolith.log", dir.root.resolve(logName).toString());
        Configurator.reconfigure(URI.create("classpath:log4j2-file.properties"));
        return dir;
    }

    /** Takes the option with which the user can name another folder. */
    public static void createFolder(Path folder, String flag) {
        try {
            Files.createDirectories(folder);
        } catch (IOException e) {
            throw CliException.wrongInput(
                    "%s cannot be created as a folder%s; name another with %s.".formatted(folder, reason(e), flag), e);
        }
    }

    /** Such as a full disk. */
    private static String reason(IOException e) {
        return e instanceof FileSystemException failure && failure.getReason() != null
                ? " (" + failure.getReason() + ")"
                : "";
    }

    Path resolve(String name) {
        return root.resolve(name);
    }

    Path checkpoints() {
        return root.resolve("checkpoints");
    }

    /** For Flink's temporary files, which a killed process leaves behind. */
    Path emptyScratch() {
        try {
            FileUtils.deleteDirectory(root.resolve("tmp").toFile());
            return Files.createDirectories(root.resolve("tmp"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Keeps other processes out of one part of the folder, until the lock is closed or this process dies. */
    public Closeable lock(String part) throws IOException {
        FileChannel file;
        try {
            file = FileChannel.open(root.resolve(part + ".lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        } catch (FileSystemException e) {
            throw CliException.wrongInput(root + " cannot be written to; name another folder with --data-dir.", e);
        }
        if (!tryLock(file)) {
            file.close();
            throw CliException.failed(
                    "Another otolith runs its %s in %s; stop it, or name another folder with --data-dir."
                            .formatted(part, root),
                    null);
        }
        return file;
    }

    private static boolean tryLock(FileChannel file) throws IOException {
        try {
            return file.tryLock() != null;
        } catch (OverlappingFileLockException e) {
            return false;
        }
    }
}
