package org.otolith.recording.format;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.otolith.recording.AudioBlock;
import org.otolith.recording.AudioFormat;
import org.otolith.recording.AudioReader;
import org.otolith.recording.FileMetadata;
import org.otolith.recording.RecordingException;
import org.otolith.recording.metadata.MetadataReader;

/** Reads FLAC. A frame that fails its checks is left out and reported, and the whole is checked against its MD5. */
final class FlacReader implements AudioReader {
    /** Further gaps are counted in one warning at the end. */
    private static final int MAX_GAPS_TOLD = 10;

    private final ByteInput input;
    private final FlacInfo info;
    private final FlacBlocks blocks;
    private final FlacSearch search;
    private final MessageDigest md5;
    private final byte[] interleaved;
    private final OptionalLong frames;
    private final MetadataReader metadataReader;

    /** Where a file's frames lie. */
    private final long fromByte;

    private final long toByte;

    /** Known from the first good frame on. */
    private @Nullable FlacNumbering numbering;

    private boolean exhausted;
    private boolean ended;
    private boolean startsOver;

    /** Whether frames were passed over on request. */
    private boolean skipped;

    /** Where the last good frame began and ended, and how much of it is still to be given out. */
    private long firstFrame;

    private long endFrame;
    private int left;
    private int gaps;

    FlacReader(ByteInput input) throws IOException {
        this.input = input;
        info = FlacInfo.read(input);
        blocks = FlacBlocks.read(input);
        search = new FlacSearch(input, info);
        fromByte = input.position();
        toByte = fromByte + input.remaining().orElse(0);
        boolean file = input.remaining().isPresent();
        OptionalLong stated = info.frames() == 0 ? OptionalLong.empty() : OptionalLong.of(info.frames());
        frames = file ? OptionalLong.of(measure()) : stated;
        metadataReader = new MetadataReader(
                blocks.chunks(),
                input.path(),
                new AudioFormat(info.sampleRateHz(), info.channels(), info.encoding()),
                info.channels() * ((info.bits() + 7) / 8),
                file ? frames : OptionalLong.empty());
        interleaved = new byte[info.maxBlockFrames() * info.channels() * ((info.bits() + 7) / 8)];
        try {
            md5 = MessageDigest.getInstance("MD5");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JVM has MD5.", e);
        }
    }

    /** A file's length by its first and last good frames, since the stream information may not know it. */
    private long measure() throws IOException {
        numbering = FlacNumbering.find(search, info, blocks).orElse(null);
        long length = 0;
        if (numbering != null && search.last(fromByte, toByte)) {
            length = numbering.firstFrame(search.frame.header) + search.frame.header.count();
        }
        search.seek(fromByte);
        return Math.max(0, length);
    }

    @Override
    public AudioFormat format() {
        return metadataReader.format();
    }

    @Override
    public OptionalLong frames() {
        return frames;
    }

    @Override
    public List<FileMetadata> metadata(Consumer<String> warnings) throws IOException {
        return metadataReader.read(input.toString(), Recordings::openQuietly, warnings);
    }

    @Override
    public boolean isWhole() {
        return reachesStatedEnd(frames.orElse(0));
    }

    /** A segmenter's last file states the length of the whole stream. */
    private boolean reachesStatedEnd(long length) {
        return info.frames() > 0 && (length >= info.frames() || origin() + length == info.frames());
    }

    private long origin() {
        return numbering == null ? 0 : numbering.origin();
    }

    /** Halves the file until it is within a frame or so of the place. */
    @Override
    public void skipTo(long frame) throws IOException {
        if (numbering == null || input.path().isEmpty() || endFrame > 0) {
            return;
        }
        long low = fromByte;
        for (long high = toByte; high - low > info.maxFrameBytes() / 2; ) {
            long middle = low + (high - low) / 2;
            search.seek(middle);
            if (search.next() && numbering.firstFrame(search.frame.header) <= frame) {
                low = middle;
            } else {
                high = middle;
            }
        }
        search.seek(low);
        skipped = low > fromByte;
    }

    @Override
    public Optional<AudioBlock> read(int maxFrames) throws IOException {
        if (!hasSamples()) {
            finish();
            return Optional.empty();
        }
        int width = info.encoding().bytes();
        byte[][] channels = new byte[info.channels()][maxFrames * width];
        long first = endFrame - left;
        int count = 0;
        while (count < maxFrames && hasSamples() && endFrame - left == first + count) {
            int more = Math.min(maxFrames - count, left);
            for (int c = 0; c < channels.length; c++) {
                pack(
                        search.frame.samples[c],
                        (int) (endFrame - firstFrame) - left,
                        more,
                        8 * width - info.bits(),
                        new Target(channels[c], count * width, width, width));
            }
            left -= more;
            count += more;
        }
        int bytes = count * width;
        return Optional.of(new AudioBlock(
                first,
                Arrays.stream(channels)
                        .map(channel -> ByteBuffer.wrap(channel, 0, bytes).slice())
                        .toList()));
    }

    /** Moves on to the next good frame if this one is used up. */
    private boolean hasSamples() throws IOException {
        if (left == 0 && !exhausted) {
            boolean found;
            if (numbering == null) {
                numbering = FlacNumbering.find(search, info, blocks).orElse(null);
                found = numbering != null;
            } else {
                found = search.next();
            }
            startsOver = found && numbering != null && numbering.firstFrame(search.frame.header) < endFrame;
            exhausted = !found || startsOver;
            if (!exhausted && numbering != null) {
                accept(search.frame, numbering);
            }
        }
        return left > 0;
    }

    private void accept(FlacFrame frame, FlacNumbering numbers) {
        if (endFrame == 0 && numbers.guessed() && !skipped) {
            input.warn("has lost the number of its first frame, so the gap at its start is a guess; check its times.");
        }
        firstFrame = numbers.firstFrame(frame.header);
        if (firstFrame > endFrame && !(skipped && endFrame == 0) && ++gaps <= MAX_GAPS_TOLD) {
            input.warn("%s from %s to %s s; that part is a gap."
                    .formatted(
                            search.skippedBytes() > 0 ? "is damaged" : "lacks frames",
                            seconds(endFrame),
                            seconds(firstFrame)));
        }
        left = frame.header.count();
        endFrame = firstFrame + left;
        int width = (info.bits() + 7) / 8;
        for (int c = 0; c < info.channels(); c++) {
            pack(frame.samples[c], 0, left, 0, new Target(interleaved, c * width, width, width * info.channels()));
        }
        md5.update(interleaved, 0, left * width * info.channels());
    }

    private void finish() throws RecordingException {
        if (ended) {
            return;
        }
        ended = true;
        if (startsOver) {
            throw input.error(
                    "starts over after %s s, as joined files do, and is read that far; give each file separately."
                            .formatted(seconds(endFrame)));
        }
        if (endFrame == 0 && (info.frames() > 0 || search.skippedBytes() > 0)) {
            throw input.error("holds no FLAC frame that passes its checks; copy it again.");
        }
        if (gaps > MAX_GAPS_TOLD) {
            input.warn("has %s gaps in all.".formatted(gaps));
        }
        if (origin() > 0 && origin() + endFrame == info.frames() && blocks.seeksFromZero()) {
            input.warn(
                    "lacks the first %s s that its seek table lists; unless it was trimmed, its times are that early."
                            .formatted(seconds(origin())));
        }
        // A part of a longer stream ends with a whole frame, and what it states is of that stream.
        boolean part = origin() > 0 ? endFrame != info.frames() : blocks.byFfmpeg() && endFrame < info.frames();
        if (!reachesStatedEnd(endFrame) && (search.skippedBytes() > 0 || (info.frames() > 0 && !part))) {
            input.warn("is truncated or damaged after %s s; it is read that far.".formatted(seconds(endFrame)));
        } else if (gaps == 0
                && !part
                && !skipped
                && !info.md5().matches("0+")
                && !info.md5().equals(HexFormat.of().formatHex(md5.digest()))) {
            throw input.error("does not match its MD5 checksum, so some of its samples may be wrong; copy it again.");
        }
    }

    /** Where samples of {@code width} bytes go, little-endian and {@code stride} bytes apart. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Target(byte[] bytes, int from, int width, int stride) {}

    private static void pack(long[] samples, int from, int count, int shift, Target to) {
        for (int b = 0; b < to.width; b++) {
            for (int i = 0; i < count; i++) {
                to.bytes[to.from + i * to.stride + b] = (byte) (samples[from + i] << shift >> (8 * b));
            }
        }
    }

    private String seconds(long frames) {
        return String.format(Locale.ROOT, "%.3f", (double) frames / format().sampleRateHz());
    }

    @Override
    public void close() throws IOException {
        input.close();
    }
}
