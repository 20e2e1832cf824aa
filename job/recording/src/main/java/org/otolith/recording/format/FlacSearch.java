package org.otolith.recording.format;

import java.io.IOException;
import java.util.Optional;

/** Finds the FLAC frames that pass their checks. It reads them in order, or from any position in a file. */
final class FlacSearch {
    private static final int MIN_WINDOW_BYTES = 1 << 16;

    /** The one that was found last. */
    final FlacFrame frame;

    private final ByteInput input;
    private final int maxFrameBytes;
    private final byte[] window;
    private int position;
    private int limit;
    private boolean inputEnded;
    private long skippedBytes;
    private int frameBytes;

    FlacSearch(ByteInput input, FlacInfo info) {
        this.input = input;
        frame = new FlacFrame(info);
        maxFrameBytes = info.maxFrameBytes();
        window = new byte[Math.max(MIN_WINDOW_BYTES, 2 * maxFrameBytes) + FlacBits.SLACK];
    }

    /** Decodes the next frame, and says whether there was one. */
    boolean next() throws IOException {
        for (skippedBytes = 0; fill(); position++, skippedBytes++) {
            if (decodesAt(position)) {
                position += frameBytes;
                return true;
            }
        }
        return false;
    }

    /** Decodes the last frame of a file that starts between two places, and says whether there was one. */
    boolean last(long fromByte, long toByte) throws IOException {
        for (long end = toByte; end > fromByte; end -= maxFrameBytes) {
            long start = Math.max(fromByte, end - maxFrameBytes);
            seek(start);
            fill();
            for (int at = (int) Math.min(limit, end - start) - 1; at >= 0; at--) {
                if (decodesAt(at)) {
                    return true;
                }
            }
        }
        return false;
    }

    /** What {@link #next} passed over, before the frame or before the end. */
    long skippedBytes() {
        return skippedBytes;
    }

    /** The size of the frame that was found last. */
    int frameBytes() {
        return frameBytes;
    }

    /** The header at the very place where the search stands, even if the rest of its frame is damaged. */
    Optional<FlacFrame.Header> headerHere() throws IOException {
        return fill() ? frame.headerAt(window, position, limit) : Optional.empty();
    }

    /** The next header within about a frame. */
    Optional<FlacFrame.Header> headerAhead() throws IOException {
        fill();
        Optional<FlacFrame.Header> header = Optional.empty();
        for (int at = position; at < limit && header.isEmpty(); at++) {
            header = frame.headerAt(window, at, limit);
        }
        return header;
    }

    void seek(long toByte) throws IOException {
        input.seek(toByte);
        position = 0;
        limit = 0;
        inputEnded = false;
    }

    private boolean decodesAt(int at) {
        if (window[at] != (byte) 0xFF) {
            return false;
        }
        try {
            frameBytes = frame.decode(window, at, limit) - at;
            return true;
        } catch (FlacBits.Invalid e) {
            return false;
        }
    }

    /** Keeps a whole frame's worth of bytes in the window, and says whether any is left. */
    private boolean fill() throws IOException {
        if (!inputEnded && limit - position < maxFrameBytes) {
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
}
