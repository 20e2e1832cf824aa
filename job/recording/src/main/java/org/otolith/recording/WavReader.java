package org.otolith.recording;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.zip.CRC32C;

/** Reads a WAV file of 16, 24 or 32-bit integers or 32-bit floats, block by block. */
public final class WavReader implements Closeable {
    private static final int FINGERPRINT_PIECE_BYTES = 1 << 18;

    private final Path path;
    private final FileChannel file;
    private final WavHeader header;
    private final long frames;
    private final boolean sizeWasWrong;
    private long nextFrame;
    private boolean ended;

    private WavReader(Path path, FileChannel file) throws IOException {
        this.path = path;
        this.file = file;
        header = WavHeader.read(path, file);
        long present = file.size() - header.dataStart();
        // A recorder that lost power leaves a size of zero or too much; one that ran long, a size that wrapped.
        long stated = header.statedBytes();
        sizeWasWrong = (stated == 0 && present > 0) || stated > present || present - stated >= 1L << 32;
        frames = (sizeWasWrong ? present : stated) / header.format().frameBytes();
    }

    public static WavReader open(Path path) throws IOException {
        if (!Files.exists(path)) {
            throw new RecordingException(path, "does not exist; check the path.");
        }
        if (!Files.isRegularFile(path)) {
            throw new RecordingException(path, "is not a file; name a WAV file.");
        }
        if (!Files.isReadable(path)) {
            throw new RecordingException(path, "may not be read; check its permissions.");
        }
        FileChannel file = FileChannel.open(path);
        try {
            return new WavReader(path, file);
        } catch (IOException e) {
            file.close();
            throw e;
        }
    }

    public AudioFormat format() {
        return header.format();
    }

    public long frames() {
        return frames;
    }

    /** What a user should know of a file that is read all the same. */
    public Optional<String> warning() {
        return sizeWasWrong
                ? Optional.of(path + " states a wrong size, so it is read to its real end.")
                : Optional.empty();
    }

    /** The next block, until one flagged as the last has been given. A file with no samples gives one empty block. */
    public Optional<AudioBlock> read(int maxFrames) throws IOException {
        if (ended) {
            return Optional.empty();
        }
        int count = (int) Math.min(maxFrames, frames - nextFrame);
        int frameBytes = format().frameBytes();
        ByteBuffer data = WavHeader.bytesAt(file, header.dataStart() + nextFrame * frameBytes, count * frameBytes);
        if (data.limit() < count * frameBytes) {
            throw new RecordingException(path, "shrank while it was read; try again once it is written.");
        }
        OptionalInt unusable = format().encoding().firstUnusable(data, 1);
        if (unusable.isPresent()) {
            long frame = nextFrame + unusable.getAsInt() / format().channels();
            throw new RecordingException(
                    path,
                    "holds a sample that is NaN, infinite or huge in frame %d; mend or cut the file.".formatted(frame));
        }
        ended = nextFrame + count == frames;
        AudioBlock block = new AudioBlock(nextFrame, split(data, count), ended);
        nextFrame += count;
        return Optional.of(block);
    }

    /** Makes the next block start at this frame, which must lie in the file. */
    public void seek(long frame) {
        nextFrame = Objects.checkIndex(frame, frames);
        ended = false;
    }

    /** Adds the rate and all the samples to a digest. Each piece goes through a CRC first, which is much faster. */
    public void fingerprint(MessageDigest digest) throws IOException {
        long size = frames * format().frameBytes();
        digest.update(ByteBuffer.allocate(16)
                .putInt(format().sampleRateHz())
                .putInt(format().channels())
                .putLong(size)
                .flip());
        ByteBuffer piece = ByteBuffer.allocateDirect((int) Math.min(FINGERPRINT_PIECE_BYTES, size));
        for (long at = 0; at < size; at += FINGERPRINT_PIECE_BYTES) {
            piece.clear().limit((int) Math.min(FINGERPRINT_PIECE_BYTES, size - at));
            CRC32C crc = new CRC32C();
            crc.update(WavHeader.fill(file, header.dataStart() + at, piece));
            digest.update(ByteBuffer.allocate(4).putInt((int) crc.getValue()).flip());
        }
    }

    private List<ByteBuffer> split(ByteBuffer data, int count) {
        if (format().channels() == 1) {
            return List.of(data);
        }
        int width = format().encoding().bytes();
        int frameBytes = format().frameBytes();
        List<ByteBuffer> channels = new ArrayList<>();
        for (int channel = 0; channel < format().channels(); channel++) {
            byte[] samples = new byte[count * width];
            for (int b = 0; b < width; b++) {
                for (int frame = 0; frame < count; frame++) {
                    samples[frame * width + b] = data.get(frame * frameBytes + channel * width + b);
                }
            }
            channels.add(ByteBuffer.wrap(samples));
        }
        return channels;
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
