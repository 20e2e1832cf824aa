package org.otolith.cli.feed;

import java.io.IOException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.otolith.cli.text.Messages;
import org.otolith.engine.record.Block;
import org.otolith.pipeline.text.Causes;
import org.otolith.recording.AudioBlock;
import org.otolith.recording.AudioFormat;
import org.otolith.recording.AudioReader;
import org.otolith.recording.PcmLayout;
import org.otolith.recording.RecordingException;
import org.otolith.recording.Recordings;
import org.otolith.recording.folder.Placed;
import org.otolith.recording.folder.Recorder;
import org.otolith.recording.folder.Take;

/** One recorder's files, as they have been placed. A file that fails is reported and passed over. */
final class RecorderFeed implements Feed {
    private final String name;
    private final Deque<Placed> files;
    private final Optional<PcmLayout> raw;
    private final Messages messages;
    private final RunBlocks blocks;
    private final boolean endsRun;
    private @Nullable AudioReader reader;
    private double earlierFilesS;
    private double fileS;
    private boolean failed;

    RecorderFeed(Recorder recorder, Optional<PcmLayout> raw, Messages messages) {
        this(recorder, new RunBlocks(recorder.name(), null), true, raw, messages);
    }

    /** Goes on in the blocks' run, which it leaves open unless it is to end it. */
    RecorderFeed(Recorder recorder, RunBlocks blocks, boolean endsRun, Optional<PcmLayout> raw, Messages messages) {
        name = recorder.name();
        files = new ArrayDeque<>(recorder.files());
        this.blocks = blocks;
        this.endsRun = endsRun;
        this.raw = raw;
        this.messages = messages;
    }

    @Override
    public List<Block> read(Duration length, Listener listener) throws IOException {
        while (!files.isEmpty()) {
            Placed file = files.element();
            // Labels go by their file's name, so a run's last packets must be out before the next file is named.
            if (reader == null && !file.joint().joins() && blocks.end() != null) {
                return blocks.finish();
            }
            if (reader == null && open(file)) {
                listener.begin(name, file.take().fileName(), earlierFilesS);
            }
            Optional<List<Block>> read = readOn(length, file.take());
            if (read.isEmpty()) {
                close();
                files.remove();
                earlierFilesS += fileS;
                fileS = 0;
            } else if (!read.get().isEmpty()) {
                return read.get();
            }
        }
        return endsRun ? blocks.finish() : List.of();
    }

    /** Empty at the file's end. */
    private Optional<List<Block>> readOn(Duration length, Take take) {
        AudioFormat format = take.format();
        try {
            Optional<AudioBlock> audio =
                    reader == null ? Optional.empty() : reader.read(RunBlocks.framesIn(length, format));
            Optional<List<Block>> read = audio.map(blocks::blocks);
            fileS = read.isPresent() ? (double) blocks.fileFrames() / format.sampleRateHz() : fileS;
            return read;
        } catch (IOException e) {
            fail(take, e);
            return Optional.empty();
        }
    }

    /** The id comes from the file's start and content, so the same file always gives the same packet ids. */
    private boolean open(Placed file) {
        Take take = file.take();
        try {
            MessageDigest digest = RunBlocks.digest(take.said().idTime());
            Recordings.fingerprint(take.path(), digest);
            reader = Recordings.open(take.path(), raw, messages::warn);
            if (!reader.format().equals(take.format())) {
                close();
                throw new RecordingException(
                        take.path(), "changed while it waited its turn; try again once it is written.");
            }
            blocks.begin(
                    new RunBlocks.File(
                            take.fileName(),
                            RunBlocks.id(digest),
                            take.format(),
                            file.start().orElse(null),
                            file.pace()),
                    take.said().pieces(),
                    file.fromFrame(),
                    file.joint().joins());
            return true;
        } catch (IOException e) {
            fail(take, e);
            return false;
        }
    }

    private void fail(Take take, IOException cause) {
        failed = true;
        messages.fail(unreadable(take.path(), cause));
    }

    boolean hasFailed() {
        return failed;
    }

    static RecordingException unreadable(Path file, IOException cause) {
        return cause instanceof RecordingException named
                ? named
                : new RecordingException(
                        file, "could not be read (%s); check the disk.".formatted(Causes.rootMessage(cause)));
    }

    @Override
    public List<String> hydrophones() {
        return files.stream()
                .flatMap(file -> RunBlocks.hydrophones(name, file.take().format()).stream())
                .distinct()
                .toList();
    }

    @Override
    public boolean isTimed() {
        return files.stream().allMatch(file -> file.start().isPresent());
    }

    @Override
    public double seconds() {
        return earlierFilesS + fileS;
    }

    @Override
    public void close() throws IOException {
        if (reader != null) {
            reader.close();
            reader = null;
        }
    }
}
