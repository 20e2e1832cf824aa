package org.otolith.cli.local;

import java.io.File;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.lang.management.MemoryUsage;
import java.time.Duration;
import java.util.function.Consumer;
import org.apache.kafka.common.utils.Exit;
import org.otolith.cli.text.SafeText;

/**
 * Says when the data folder's disk or the heap runs out. Either makes the broker and Flink fail in many ways that do
 * not name the cause, and a full disk takes the log too.
 */
public final class Headroom implements AutoCloseable {
    private static final Duration PERIOD = Duration.ofSeconds(1);
    private static final long MB = 1_000_000;

    /** Twenty minutes of one hydrophone's samples. */
    private static final long LOW_DISK_BYTES = 500 * MB;

    /** A failed checkpoint is deleted, and gives a little back. */
    private static final long FULL_DISK_BYTES = 2 * MB;

    /** With more than this share in use after a collection, the JVM does little but collect. */
    private static final double FULL_HEAP_SHARE = 0.9;

    private enum Disk {
        ROOMY,
        LOW,
        FULL
    }

    private final File folder;
    private final Consumer<String> notices;
    private final Thread thread = new Thread(this::run, "otolith-headroom");

    /** Made early, since a full heap may have no room for it. */
    private final String heapNotice = "otolith: " + heapAdvice("is nearly full");

    private Disk toldDisk = Disk.ROOMY;
    private boolean toldHeap;

    private Headroom(DataDir dir, Consumer<String> notices) {
        folder = dir.resolve("").toFile();
        this.notices = notices;
    }

    /** Looks now, then each second, and a last time when it is closed or the embedded broker halts the JVM. */
    public static Headroom watch(DataDir dir, Consumer<String> notices) {
        Headroom headroom = new Headroom(dir, notices);
        headroom.look();
        Exit.setHaltProcedure((status, message) -> headroom.halt(status));
        headroom.thread.setDaemon(true);
        headroom.thread.start();
        return headroom;
    }

    /** Others are of threads, classes or direct memory, for which a larger heap is no cure. */
    static boolean isOfHeap(OutOfMemoryError error) {
        return String.valueOf(error.getMessage()).matches("(?s)(Java heap space|GC overhead limit).*");
    }

    static String heapAdvice(String state) {
        return ("The heap of %s MB %s; give Java more with -Xmx in OTOLITH_JAVA_OPTS, "
                        + "as the sizing table in docs/performance.md shows.")
                .formatted(Runtime.getRuntime().maxMemory() >> 20, state);
    }

    private void run() {
        try {
            while (true) {
                Thread.sleep(PERIOD.toMillis());
                try {
                    look();
                } catch (OutOfMemoryError e) {
                    tellOfHeap();
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void halt(int status) {
        try {
            look();
            notices.accept("otolith: the embedded broker has failed, and ends this process."
                    + (toldDisk == Disk.FULL ? "" : " See the log in the data folder."));
        } finally {
            Runtime.getRuntime().halt(status);
        }
    }

    private synchronized void look() {
        lookAtDisk();
        if (ManagementFactory.getMemoryPoolMXBeans().stream().anyMatch(Headroom::isFullOldGeneration)) {
            tellOfHeap();
        }
    }

    private void lookAtDisk() {
        long freeBytes = folder.getUsableSpace();
        // A file system that does not know its size says 0 for both.
        if (freeBytes > 2 * LOW_DISK_BYTES || folder.getTotalSpace() == 0) {
            toldDisk = Disk.ROOMY;
            return;
        }
        Disk now = freeBytes < FULL_DISK_BYTES ? Disk.FULL : freeBytes < LOW_DISK_BYTES ? Disk.LOW : Disk.ROOMY;
        if (now.compareTo(toldDisk) > 0) {
            toldDisk = now;
            notices.accept(
                    SafeText.of("otolith: the disk of %s %s; free some space, or move --data-dir to a larger disk."
                            .formatted(
                                    folder, now == Disk.FULL ? "is full" : "has only " + freeBytes / MB + " MB free")));
        }
    }

    private synchronized void tellOfHeap() {
        if (!toldHeap) {
            notices.accept(heapNotice);
            toldHeap = true;
        }
    }

    /** Of the heap's pools, only the old generation has a usage threshold. */
    private static boolean isFullOldGeneration(MemoryPoolMXBean pool) {
        if (pool.getType() != MemoryType.HEAP || !pool.isUsageThresholdSupported()) {
            return false;
        }
        MemoryUsage kept = pool.getCollectionUsage();
        return kept != null && kept.getMax() > 0 && kept.getUsed() > FULL_HEAP_SHARE * kept.getMax();
    }

    @Override
    public void close() {
        thread.interrupt();
        Exit.resetHaltProcedure();
        look();
    }
}
