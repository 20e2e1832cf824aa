package org.otolith.engine.feed;

import java.io.IOException;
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
import org.otolith.recording.folder.PlacedFile;
import org.otolith.recording.folder.Recorder;
import org.otolith.recording.folder.RecordingFile;
import org.otolith.recording.follow.FolderFollower;
import org.otolith.recording.follow.RunEnd;
import org.otolith.recording.format.PcmLayout;
import org.otolith.recording.format.Recordings;

/** One recorder's files, as they have been placed. A file that fails is reported and passed over. */
final class RecorderFeed implements Feed {
    private final Recorder recorder;
    private final Deque<PlacedFile> unread;
    private final Optional<PcmLayout> raw;
    private final Notices notices;
    private final BlockBuilder blocks;
    private final boolean endsRun;
    private @Nullable OpenFile open;
    private double earlierFilesS;
    private double fileS;
    private long fileFrames;
    private boolean failed;

    private record OpenFile(AudioReader reader, BlockBuilder.FileBlocks blocks) {}

    /** Continues {@code run}, if there is one. The last run stays open unless {@code endsRun} is set. */
    RecorderFeed(Recorder recorder, @Nullable RunEnd run, boolean endsRun, Optional<PcmLayout> raw, Notices notices) {
        this.recorder = recorder;
        unread = new ArrayDeque<>(recorder.files());
        blocks = new BlockBuilder(recorder.name(), run);
        this.endsRun = endsRun;
        this.raw = raw;
        this.notices = notices;
    }

    @Override
    public List<Block> read(Duration length, Listener listener) throws IOException {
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

    /** The id comes from the file's start and content, so the same file always gives the same packet ids. */
    private boolean open(PlacedFile placed) {
        RecordingFile file = placed.file();
        try {
            MessageDigest digest = BlockBuilder.digest(file.idTime());
            Recordings.fingerprint(file.path(), digest);
            AudioReader reader = Recordings.open(file.path(), raw, notices::warn);
            if (!reader.format().equals(file.format())) {
                reader.close();
                throw new RecordingException(
                        file.path(), "changed while it waited its turn; try again once it is written.");
            }
            BlockBuilder.File described = new BlockBuilder.File(
                    file.fileName(),
                    BlockBuilder.id(digest),
                    file.format(),
                    placed.start().orElse(null),
                    placed.pace());
            open = new OpenFile(
                    reader,
                    blocks
                    .new FileBlocks(
                            described,
                            file.pieces(),
                            placed.fromFrame(),
                            placed.joint().joins()));
            return true;
        } catch (IOException e) {
            fail(file, e);
            return false;
        }
    }

    private void fail(RecordingFile file, IOException cause) {
        failed = true;
        notices.fail(RecordingException.unreadable(file.path(), cause));
    }

    /** How far the last file has been read; empty if a file has failed. */
    Optional<FolderFollower.Sent> sent() {
        return failed ? Optional.empty() : Optional.of(new FolderFollower.Sent(fileFrames, blocks.end()));
    }

    @Override
    public List<String> hydrophones() {
        return recorder.files().stream()
                .flatMap(placed ->
                        BlockBuilder.hydrophones(recorder.name(), placed.file().format()).stream())
                .distinct()
                .toList();
    }

    @Override
    public boolean isTimed() {
        return recorder.files().stream().allMatch(placed -> placed.start().isPresent());
    }

    @Override
    public double seconds() {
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
