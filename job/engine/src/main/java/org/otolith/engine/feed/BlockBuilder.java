package org.otolith.engine.feed;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Ids;
import org.otolith.engine.record.Origin;
import org.otolith.engine.time.Micros;
import org.otolith.recording.AudioBlock;
import org.otolith.recording.AudioFormat;
import org.otolith.recording.FileMetadata.Piece;
import org.otolith.recording.SampleEncoding;
import org.otolith.recording.folder.PlacedFile;
import org.otolith.recording.folder.RecordingFile;
import org.otolith.recording.follow.RunEnd;

/** Turns one recorder's samples into blocks. Each channel is a hydrophone, and a run may cover many files. */
final class BlockBuilder {
    private static final int ID_BYTES = 8;

    /** Keeps a record under Kafka's default limit of 1 MB. */
    private static final int MAX_CHANNEL_BYTES = 900_000;

    /** Keeps a block of many channels in modest memory. */
    private static final int MAX_BLOCK_BYTES = 8 << 20;

    /** The job takes a larger step of the clock for a new run. */
    static final double MAX_SHIFT_S = 0.9;

    /** A smaller one is the rounding of a sum. */
    private static final double MIN_SHIFT_S = 1e-4;

    private final String instrument;
    private final List<Block> ready = new ArrayList<>();
    private @Nullable RunEnd run;

    /** Continues {@code run}, if there is one. */
    BlockBuilder(String instrument, @Nullable RunEnd run) {
        this.instrument = instrument;
        this.run = run;
    }

    /** A digest that has taken a file's start, and is ready for its content. */
    static MessageDigest digest(Optional<Instant> start) {
        MessageDigest digest = Ids.digest();
        Ids.add(digest, start.map(Instant::toString).orElse(""));
        return digest;
    }

    static String id(MessageDigest digest) {
        return Ids.finish(digest, ID_BYTES);
    }

    static List<String> hydrophones(String instrument, AudioFormat format) {
        return format.channels() == 1
                ? List.of(instrument)
                : IntStream.range(0, format.channels())
                        .mapToObj(c -> instrument + "-ch" + c)
                        .toList();
    }

    static int framesIn(Duration length, AudioFormat format) {
        int maxBytes = Math.min(MAX_CHANNEL_BYTES, MAX_BLOCK_BYTES / format.channels());
        return (int) Math.max(
                1,
                Math.min(
                        length.toMillis() * format.sampleRateHz() / 1000,
                        maxBytes / format.encoding().bytes()));
    }

    @Nullable
    RunEnd end() {
        return run;
    }

    /** Ends the run. Its last blocks hold no samples, since only the next file shows whether it goes on. */
    List<Block> finish() {
        endRun();
        return drain();
    }

    /** Makes the blocks of one file. */
    final class FileBlocks {
        private final PlacedFile placed;
        private final RecordingFile file;
        private final String id;
        private final double rateHz;
        private final Deque<Piece> pieces;

        private @Nullable Piece current;
        private long framesRead;

        /** The index in the run that the file's frame 0 would have, counted back from the current piece. */
        private long zeroSample;

        /** The time of the run's sample 0, counted back from the current piece. */
        private @Nullable Instant runStart;

        /** Begins a file. The id is made from its start time and its content. */
        FileBlocks(PlacedFile placed, String id) {
            this.placed = placed;
            this.id = id;
            file = placed.file();
            pieces = new ArrayDeque<>(file.pieces().isEmpty() ? List.of(Piece.toEndOfFile(0, 0)) : file.pieces());
            rateHz = file.format().sampleRateHz();
        }

        long framesRead() {
            return framesRead;
        }

        /** The blocks of the file's next frames, which may be none. */
        List<Block> of(AudioBlock audio) {
            int width = file.format().encoding().bytes();
            framesRead = audio.firstFrame() + audio.channels().get(0).remaining() / width;
            while (!pieces.isEmpty() && pieces.element().fromFrame() < framesRead) {
                Piece piece = pieces.element();
                long from = Math.max(firstFrameOf(piece), audio.firstFrame());
                long to = piece.endWithin(framesRead);
                if (from < to) {
                    if (!piece.equals(current)) {
                        place(piece);
                    }
                    add(piece, audio, from, (int) (to - from));
                }
                if (piece.toFrame().isEmpty() || piece.toFrame().getAsLong() > framesRead) {
                    break;
                }
                pieces.remove();
            }
            return drain();
        }

        private long firstFrameOf(Piece piece) {
            return Math.max(piece.fromFrame(), placed.fromFrame());
        }

        /** Decides whether a piece continues the run, continues it after a gap, or starts a new run. */
        private void place(Piece piece) {
            long from = firstFrameOf(piece);
            double sinceStartS = piece.offsetS() + (from - piece.fromFrame()) / rateHz;
            Instant time = placed.start().isEmpty() ? null : plus(placed.start().get(), sinceStartS * placed.pace());
            if (run == null || !continues(run, piece, time)) {
                endRun();
                zeroSample = 0;
                runStart = time == null ? null : plus(time, -from / rateHz);
                run = new RunEnd(current == null ? id : id + "+" + from, runStart, from, file.format());
            }
            current = piece;
        }

        /** Places a piece that begins at {@code time} in the open run. Returns false if it does not fit there. */
        private boolean continues(RunEnd last, Piece piece, @Nullable Instant time) {
            double lateS;
            if (current != null) {
                long sinceCurrent = last.sample() - zeroSample - current.fromFrame();
                lateS = piece.offsetS() - current.offsetS() - sinceCurrent / rateHz;
            } else if (placed.joint().joins()
                    && last.format().hasSameRateAndChannels(file.format())
                    && time != null
                    && last.start() != null) {
                lateS = (Micros.of(time) - Micros.of(plus(last.start(), last.seconds()))) / 1e6;
            } else {
                return false;
            }
            // Within a file, the recorder has said that samples are missing. Between files, its clock is off.
            boolean gap = current != null && lateS > Piece.MIN_BREAK_S;
            long sample = last.sample() + (gap ? Math.round(lateS * rateHz) : 0);
            // A file cannot begin before its run's sample 0.
            if ((!gap && Math.abs(lateS) >= MAX_SHIFT_S) || sample < firstFrameOf(piece)) {
                return false;
            }
            zeroSample = sample - firstFrameOf(piece);
            runStart = time == null || Math.abs(lateS) < MIN_SHIFT_S ? last.start() : plus(time, -sample / rateHz);
            return true;
        }

        private void add(Piece piece, AudioBlock audio, long frame, int count) {
            double driftS = (placed.pace() - 1) * (frame - firstFrameOf(piece)) / rateHz;
            Instant start = runStart == null ? null : plus(runStart, driftS);
            String runName = Objects.requireNonNull(run).name();
            List<String> names = hydrophones(instrument, file.format());
            SampleEncoding encoding = file.format().encoding();
            int at = encoding.bytes() * (int) (frame - audio.firstFrame());
            for (int c = 0; c < names.size(); c++) {
                ByteBuffer channel = audio.channels().get(c);
                ByteBuffer samples = channel.slice(channel.position() + at, encoding.bytes() * count);
                Origin.Source source = new Origin.Source(file.fileName(), c, id, zeroSample / rateHz);
                Origin origin = new Origin(names.get(c), runName, start, source);
                ready.add(new Block(origin, zeroSample + frame, (int) rateHz, encoding, samples, false));
            }
            // The drift within this block counts too, or the time would step where the next file joins.
            double endDriftS = driftS + (placed.pace() - 1) * count / rateHz;
            Instant startAtEnd = runStart == null ? null : plus(runStart, endDriftS);
            run = new RunEnd(runName, startAtEnd, zeroSample + frame + count, file.format());
        }
    }

    private void endRun() {
        RunEnd last = run;
        if (last != null) {
            for (String hydrophone : hydrophones(instrument, last.format())) {
                ready.add(new Block(
                        new Origin(hydrophone, last.name(), last.start(), null),
                        last.sample(),
                        last.format().sampleRateHz(),
                        last.format().encoding(),
                        ByteBuffer.allocate(0),
                        true));
            }
        }
        run = null;
    }

    private List<Block> drain() {
        List<Block> blocks = List.copyOf(ready);
        ready.clear();
        return blocks;
    }

    private static Instant plus(Instant time, double seconds) {
        return time.plus(Math.round(1e6 * seconds), ChronoUnit.MICROS);
    }
}
