package org.otolith.engine.feed;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.record.Block;
import org.otolith.recording.AudioReader;
import org.otolith.recording.Notices;
import org.otolith.recording.RecordingException;
import org.otolith.recording.folder.InputHints;
import org.otolith.recording.folder.PlacedFile;
import org.otolith.recording.folder.Recorder;
import org.otolith.recording.folder.RecordingFile;
import org.otolith.recording.follow.FolderFollower;
import org.otolith.recording.follow.RunEnd;
import org.otolith.recording.format.Recordings;

/**
 * Reads one recorder's files, or one stream, as blocks. A file that cannot be read is reported and skipped. Each run
 * ends with a block that is marked as the last.
 */
public final class Feed implements Closeable {
    /** The path that stands for a stream. */
    static final Path STREAM = Path.of("-");

    private final Recorder recorder;
    private final Deque<PlacedFile> unread;
    private final Opener opener;
    private final Notices notices;
    private final BlockBuilder blocks;
    private final boolean endsRun;
    private Dating dating = counted -> counted;
    private @Nullable OpenFile open;
    private double earlierFilesS;
    private double fileS;
    private long fileFrames;
    private boolean failed;

    /** Is told of each file when its reading begins. */
    public interface Listener {
        /** {@code startS} is the length of the instrument's files before this one. */
        void begin(String instrument, String file, double startS) throws IOException;
    }

    interface Opener {
        Opened open(RecordingFile file) throws IOException;
    }

    /** Mends the times that blocks have from the count of their samples. */
    interface Dating {
        List<Block> date(List<Block> counted) throws IOException;
    }

    /** A reader, and the id that its blocks will carry. */
    record Opened(AudioReader reader, String id) {}

    private record OpenFile(AudioReader reader, BlockBuilder.FileBlocks blocks) {}

    /** Continues {@code run}, if there is one. The last run stays open unless {@code endsRun} is set. */
    Feed(Recorder recorder, @Nullable RunEnd run, boolean endsRun, Opener opener, Notices notices) {
        this.recorder = recorder;
        unread = new ArrayDeque<>(recorder.files());
        blocks = new BlockBuilder(recorder.name(), run);
        this.endsRun = endsRun;
        this.opener = opener;
        this.notices = notices;
    }

    /** The id comes from a file's start time and content, so the same file always gives the same packet ids. */
    static Opener fromDisk(InputHints hints, Notices notices) {
        return file -> {
            MessageDigest digest = BlockBuilder.digest(file.idTime());
            Recordings.fingerprint(file.path(), digest);
            return new Opened(Recordings.open(file.path(), hints.raw(), notices::warn), BlockBuilder.id(digest));
        };
    }

    void dateBy(Dating other) {
        dating = other;
    }

    /** The next blocks of each channel, of at most the given length; none at the end. */
    List<Block> read(Duration length, Listener listener) throws IOException {
        return dating.date(readCounted(length, listener));
    }

    private List<Block> readCounted(Duration length, Listener listener) throws IOException {
        while (!unread.isEmpty()) {
            PlacedFile placed = unread.element();
            // Labels go by their file's name, so a run's last packets must be out before the next file is named.
            if (open == null && !placed.joint().joins() && blocks.end() != null) {
                return blocks.finish();
            }
            if (open == null && open(placed)) {
                listener.begin(recorder.name(), placed.file().fileName(), earlierFilesS);
            }
            Optional<List<Block>> read = open == null ? Optional.empty() : readOn(open, length, placed.file());
            if (read.isEmpty()) {
                close();
                unread.remove();
                earlierFilesS += fileS;
                fileS = 0;
            } else if (!read.get().isEmpty()) {
                return read.get();
            }
        }
        return endsRun ? blocks.finish() : List.of();
    }

    /** Empty at the file's end. */
    private Optional<List<Block>> readOn(OpenFile from, Duration length, RecordingFile file) {
        try {
            Optional<List<Block>> read = from.reader()
                    .read(BlockBuilder.framesIn(length, file.format()))
                    .map(from.blocks()::of);
            fileFrames = from.blocks().framesRead();
            fileS = (double) fileFrames / file.format().sampleRateHz();
            return read;
        } catch (IOException e) {
            fail(file, e);
            return Optional.empty();
        }
    }

    private boolean open(PlacedFile placed) {
        RecordingFile file = placed.file();
        try {
            Opened opened = opener.open(file);
            if (!opened.reader().format().equals(file.format())) {
                opened.reader().close();
                throw new RecordingException(
                        file.path(), "changed before it could be read; try again once it is written.");
            }
            open = new OpenFile(opened.reader(), blocks.new FileBlocks(placed, opened.id()));
            return true;
        } catch (IOException e) {
            fail(file, e);
            return false;
        }
    }

    private void fail(RecordingFile file, IOException cause) {
        failed = true;
        notices.fail(file.path().equals(STREAM) ? cause : RecordingException.unreadable(file.path(), cause));
    }

    /** How far the last file has been read; empty if a file has failed. */
    Optional<FolderFollower.Sent> sent() {
        return failed ? Optional.empty() : Optional.of(new FolderFollower.Sent(fileFrames, blocks.end()));
    }

    /** The hydrophones that its blocks will name. */
    List<String> hydrophones() {
        return recorder.files().stream()
                .flatMap(placed ->
                        BlockBuilder.hydrophones(recorder.name(), placed.file().format()).stream())
                .distinct()
                .toList();
    }

    /** Whether all its samples will have a time. */
    boolean isTimed() {
        return recorder.files().stream().allMatch(placed -> placed.start().isPresent());
    }

    /** How much has been read, without the pauses between files. */
    double seconds() {
        return earlierFilesS + fileS;
    }

    @Override
    public void close() throws IOException {
        if (open != null) {
            open.reader().close();
            open = null;
        }
    }
}
