package org.otolith.recording;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;

/** Reads FLAC. A frame that fails its checks is left out and reported, and the whole is checked against its MD5. */
final class FlacReader implements AudioReader {
    private static final int MIN_WINDOW_BYTES = 1 << 16;

    /** Further gaps are counted in one warning at the end. */
    private static final int MAX_GAPS_TOLD = 10;

    private final Input input;
    private final FlacInfo info;
    private final FlacFrame frame;
    private final MessageDigest md5;
    private final byte[] window;
    private final byte[] interleaved;
    private int position;
    private int limit;
    private boolean inputEnded;
    private boolean ended;
    private boolean startsOver;

    /** How much of {@link #frame} has been given out. */
    private int used;

    /** Where the last good frame ended. */
    private long endFrame;

    /** Since the last good frame. */
    private long skippedBytes;

    private int gaps;

    FlacReader(Input input) throws IOException {
        this.input = input;
        info = FlacInfo.read(input);
        frame = new FlacFrame(info);
        window = new byte[Math.max(MIN_WINDOW_BYTES, 2 * info.maxFrameBytes()) + FlacBits.SLACK];
        interleaved = new byte[info.maxBlockFrames() * info.channels() * ((info.bits() + 7) / 8)];
        try {
            md5 = MessageDigest.getInstance("MD5");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JVM has MD5.", e);
        }
    }

    @Override
    public AudioFormat format() {
        return new AudioFormat(info.sampleRateHz(), info.channels(), info.encoding());
    }

    @Override
    public OptionalLong frames() {
        return info.frames() == 0 ? OptionalLong.empty() : OptionalLong.of(info.frames());
    }

    @Override
    public Optional<AudioBlock> read(int maxFrames) throws IOException {
        if (!hasSamples()) {
            finish();
            return Optional.empty();
        }
        int width = info.encoding().bytes();
        byte[][] channels = new byte[info.channels()][maxFrames * width];
        long first = frame.firstFrame + used;
        int count = 0;
        while (count < maxFrames && hasSamples() && frame.firstFrame + used == first + count) {
            int more = Math.min(maxFrames - count, frame.count - used);
            for (int c = 0; c < channels.length; c++) {
                pack(
                        frame.samples[c],
                        used,
                        more,
                        8 * width - info.bits(),
                        new Target(channels[c], count * width, width, width));
            }
            used += more;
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
        while (used == frame.count && !startsOver && fill()) {
            used = 0;
            if (window[position] == (byte) 0xFF && decodeFrame()) {
                accept();
            } else {
                frame.count = 0;
                position++;
                skippedBytes++;
            }
        }
        return used < frame.count;
    }

    private boolean decodeFrame() {
        try {
            int end = frame.decode(window, position, limit);
            startsOver = frame.firstFrame < endFrame;
            position = startsOver ? position : end;
            return !startsOver;
        } catch (FlacBits.Invalid e) {
            return false;
        }
    }

    private void accept() {
        if (frame.firstFrame > endFrame && ++gaps <= MAX_GAPS_TOLD) {
            input.warn("%s from %s to %s s; that span is a gap."
                    .formatted(
                            skippedBytes > 0 ? "is damaged" : "lacks frames",
                            seconds(endFrame),
                            seconds(frame.firstFrame)));
        }
        endFrame = frame.firstFrame + frame.count;
        skippedBytes = 0;
        int width = (info.bits() + 7) / 8;
        for (int c = 0; c < info.channels(); c++) {
            pack(
                    frame.samples[c],
                    0,
                    frame.count,
                    0,
                    new Target(interleaved, c * width, width, width * info.channels()));
        }
        md5.update(interleaved, 0, frame.count * width * info.channels());
    }

    private void finish() throws RecordingException {
        if (ended) {
            return;
        }
        ended = true;
        if (startsOver) {
            throw input.error(
                    "starts over after %s s, as files that were joined do, and is read to there; give each file apart."
                            .formatted(seconds(endFrame)));
        }
        if (endFrame == 0 && (info.frames() > 0 || limit > 0)) {
            throw input.error("holds no FLAC frame that passes its checks; copy it again.");
        }
        if (gaps > MAX_GAPS_TOLD) {
            input.warn("has %s gaps in all.".formatted(gaps));
        }
        if (endFrame < info.frames() || (info.frames() == 0 && skippedBytes > 0)) {
            input.warn("is cut short or damaged after %s s; it is read to there.".formatted(seconds(endFrame)));
        } else if (gaps == 0
                && !info.md5().matches("0+")
                && !info.md5().equals(HexFormat.of().formatHex(md5.digest()))) {
            throw input.error("does not match its MD5 checksum, so some of its samples may be wrong; copy it again.");
        }
    }

    /** Keeps a whole frame's worth of bytes in the window, and says whether any is left. */
    private boolean fill() throws IOException {
        if (!inputEnded && limit - position < info.maxFrameBytes()) {
            System.arraycopy(window, position, window, 0, limit - position);
            limit -= position;
            position = 0;
            int room = window.length - FlacBits.SLACK - limit;
            int read = input.read(window, limit, room);
            inputEnded = read < room;
            limit += read;
        }
        return position < limit;
    }

    /** Where samples of {@code width} bytes go, little-endian and {@code stride} bytes apart. */
    private static final class Target {
        final byte[] bytes;
        final int from;
        final int width;
        final int stride;

        Target(byte[] bytes, int from, int width, int stride) {
            this.bytes = bytes;
            this.from = from;
            this.width = width;
            this.stride = stride;
        }
    }

    private static void pack(long[] samples, int from, int count, int shift, Target to) {
        for (int b = 0; b < to.width; b++) {
            for (int i = 0; i < count; i++) {
                to.bytes[to.from + i * to.stride + b] = (byte) (samples[from + i] << shift >> (8 * b));
            }
        }
    }

    private String seconds(long frames) {
        return String.format(Locale.ROOT, "%.3f", (double) frames / info.sampleRateHz());
    }

    @Override
    public void close() throws IOException {
        input.close();
    }
}
