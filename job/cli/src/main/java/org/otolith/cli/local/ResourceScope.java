package org.otolith.cli.local;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import org.apache.flink.util.FileUtils;
import org.otolith.pipeline.text.Causes;

/** Closes what a command opened, last first, when it ends or when the user presses Ctrl-C. */
public final class ResourceScope implements AutoCloseable {
    private final Deque<AutoCloseable> open = new ArrayDeque<>();
    private final PrintWriter err;
    private final Thread hook = new Thread(this::interrupted, "otolith-shutdown");
    private volatile boolean stopping;

    public ResourceScope(PrintWriter err) {
        this.err = err;
        Runtime.getRuntime().addShutdownHook(hook);
    }

    /** Opens a resource under the lock, so that a signal cannot close what it builds on meanwhile. */
    public synchronized <T extends AutoCloseable> T own(Callable<T> opening) throws Exception {
        T resource = opening.call();
        open.push(resource);
        return resource;
    }

    /** A new folder, which goes with all that is in it. */
    public synchronized Path temporaryFolder(String prefix) throws IOException {
        Path folder = Files.createTempDirectory(prefix);
        open.push(() -> FileUtils.deleteDirectory(folder.toFile()));
        return folder;
    }

    private void interrupted() {
        stopping = true;
        err.println("Stopping.");
        closeAll();
    }

    private synchronized void closeAll() {
        while (!open.isEmpty()) {
            try {
                open.pop().close();
            } catch (Exception e) {
                err.println("otolith: could not stop cleanly: " + Causes.rootMessage(e));
            }
        }
    }

    @Override
    public void close() {
        closeAll();
        if (!stopping) {
            Runtime.getRuntime().removeShutdownHook(hook);
            return;
        }
        // The JVM is going down. Whatever the command met on the way is the signal's doing, and is not reported.
        while (true) {
            LockSupport.park();
        }
    }
}
