package org.otolith.engine.feed;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.otolith.engine.array.BlockNotice;
import org.otolith.engine.record.Block;
import org.otolith.engine.time.Micros;
import org.otolith.modem.array.TimeRange;
import org.otolith.recording.AudioReader;
import org.otolith.recording.FileMetadata.Piece;
import org.otolith.recording.Notices;
import org.otolith.recording.folder.InputHints;
import org.otolith.recording.folder.PlacedFile;
import org.otolith.recording.folder.Recorder;
import org.otolith.recording.format.Recordings;

/** Reads short parts of one recorder's files, by their times. Files that have no time are left out. */
public final class Excerpts {
    private static final Duration BLOCK = Duration.ofMillis(100);

    private final Recorder recorder;
    private final InputHints hints;
    private final Notices notices;
    private final List<Part> parts = new ArrayList<>();
    private final Set<String> warned = new HashSet<>();
    private final Set<Path> unreadable = new HashSet<>();
    private long runs;

    /** Frames that were recorded without a break. */
    private record Part(PlacedFile placed, long fromFrame, TimeRange time) {
        long frameAt(long micros) {
            double seconds = Math.max(0, micros - time.fromMicros()) / 1e6 / placed.pace();
            return fromFrame + (long) (seconds * placed.file().format().sampleRateHz());
        }
    }

    public Excerpts(Recorder recorder, InputHints hints, Notices notices) {
        this.recorder = recorder;
        this.hints = hints;
        this.notices = notices;
        recorder.files().forEach(placed -> placed.start().ifPresent(start -> addParts(placed, Micros.of(start))));
    }

    private void addParts(PlacedFile placed, long startMicros) {
        List<Piece> pieces = placed.file().pieces();
        for (Piece piece : pieces.isEmpty() ? List.of(Piece.toEndOfFile(0, 0)) : pieces) {
            double seconds = (double) (piece.endWithin(placed.file().frames()) - piece.fromFrame())
                    / placed.file().format().sampleRateHz();
            long fromMicros = startMicros + Math.round(1e6 * placed.pace() * piece.offsetS());
            long toMicros = fromMicros + Math.round(1e6 * placed.pace() * seconds);
            parts.add(new Part(placed, piece.fromFrame(), new TimeRange(fromMicros, toMicros)));
        }
    }

    public String name() {
        return recorder.name();
    }

    public List<String> hydrophones() {
        return recorder.files().stream()
                .flatMap(
                        placed -> BlockBuilder.hydrophones(name(), placed.file().format()).stream())
                .distinct()
                .toList();
    }

    /** When there are samples, by the recorder's own clock. */
    public List<TimeRange> recorded() {
        return parts.stream().map(Part::time).toList();
    }

    /** Gives the blocks of a range of time, in runs that all end. */
    public void read(TimeRange range, Consumer<Block> use) throws IOException {
        List<PlacedFile> files = new ArrayList<>();
        for (Part part : parts) {
            PlacedFile placed = part.placed();
            if (part.time().overlaps(range.fromMicros(), range.toMicros())
                    && !unreadable.contains(placed.file().path())
                    && (files.isEmpty() || !files.get(files.size() - 1).file().equals(placed.file()))) {
                long fromFrame = Math.max(placed.fromFrame(), part.frameAt(range.fromMicros()));
                files.add(new PlacedFile(placed.file(), placed.joint(), fromFrame, placed.start(), placed.pace()));
            }
        }
        Map<String, Block> latest = new LinkedHashMap<>();
        try (Feed feed = new Feed(new Recorder(name(), files), null, true, opener(files), notices)) {
            List<Block> blocks = feed.read(BLOCK, (instrument, file, startS) -> {});
            while (!blocks.isEmpty() && BlockNotice.of(blocks.get(0)).range().fromMicros() < range.toMicros()) {
                blocks.forEach(block -> latest.put(block.origin().hydrophone(), block));
                blocks.forEach(use);
                blocks = feed.read(BLOCK, (instrument, file, startS) -> {});
            }
        }
        for (Block block : latest.values()) {
            if (!block.last()) {
                ByteBuffer none = ByteBuffer.allocate(0);
                use.accept(new Block(
                        block.origin(), block.endSample(), block.sampleRateHz(), block.encoding(), none, true));
            }
        }
    }

    /** Each reading gets a new id, since the front end would drop samples that it has had under the same one. */
    private Feed.Opener opener(List<PlacedFile> files) {
        return file -> {
            unreadable.add(file.path());
            AudioReader reader = Recordings.open(file.path(), hints.raw(), warning -> {
                if (warned.add(warning)) {
                    notices.warn(warning);
                }
            });
            try {
                reader.skipTo(file.equals(files.get(0).file()) ? files.get(0).fromFrame() : 0);
            } catch (IOException e) {
                reader.close();
                throw e;
            }
            unreadable.remove(file.path());
            return new Feed.Opened(reader, "excerpt-" + ++runs);
        };
    }
}
