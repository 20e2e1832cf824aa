package org.otolith.engine.feed;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.otolith.engine.record.Block;
import org.otolith.recording.AudioBlock;
import org.otolith.recording.AudioReader;
import org.otolith.recording.FileMetadata;
import org.otolith.recording.Notices;

/** Standard input as one run. */
final class StreamFeed implements Feed {
    static final String SOURCE = "Standard input";
    private static final String FILE = "-";

    private static final int ID_PREFIX_BYTES = 1 << 20;

    private final String name;
    private final AudioReader reader;
    private final boolean timed;
    private final Notices notices;
    private final BlockBuilder blocks;
    private final BlockBuilder.FileBlocks file;

    private boolean begun;
    private boolean ended;

    StreamFeed(
            String name,
            String id,
            AudioReader reader,
            Optional<Instant> start,
            List<FileMetadata.Piece> pieces,
            Notices notices) {
        this.name = name;
        this.reader = reader;
        this.notices = notices;
        timed = start.isPresent();
        blocks = new BlockBuilder(name, null);
        file = blocks
        .new FileBlocks(new BlockBuilder.File(FILE, id, reader.format(), start.orElse(null), 1), pieces, 0, false);
    }

    @Override
    public List<Block> read(Duration length, Listener listener) throws IOException {
        if (!begun) {
            begun = true;
            listener.begin(name, FILE, 0);
        }
        List<Block> read = List.of();
        while (read.isEmpty() && !ended) {
            Optional<AudioBlock> audio = Optional.empty();
            try {
                audio = reader.read(BlockBuilder.framesIn(length, reader.format()));
            } catch (IOException e) {
                notices.fail(e);
            }
            ended = audio.isEmpty();
            read = audio.map(file::of).orElseGet(blocks::finish);
        }
        return read;
    }

    /**
     * A stream's content is not known beforehand, and two may well begin alike. With no start to tell them apart, each
     * is a new run: a repeat gives packets twice, where a false match would lose them.
     */
    static String id(BufferedInputStream stream, Optional<Instant> givenStart) throws IOException {
        MessageDigest digest = BlockBuilder.digest(givenStart.or(() -> Optional.of(Instant.now())));
        if (givenStart.isPresent()) {
            stream.mark(ID_PREFIX_BYTES);
            digest.update(stream.readNBytes(ID_PREFIX_BYTES));
            stream.reset();
        }
        return BlockBuilder.id(digest);
    }

    @Override
    public List<String> hydrophones() {
        return BlockBuilder.hydrophones(name, reader.format());
    }

    @Override
    public boolean isTimed() {
        return timed;
    }

    @Override
    public double seconds() {
        return (double) file.framesRead() / reader.format().sampleRateHz();
    }

    @Override
    public void close() throws IOException {
        reader.close();
    }
}
