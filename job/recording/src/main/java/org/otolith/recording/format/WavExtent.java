package org.otolith.recording.format;

import java.io.IOException;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Finds where a WAV file's samples really end. If the recorder lost power, the size in the header may be zero, all ones
 * or out of date. Above 4 GB it may have overflowed. The size is trusted if only metadata follows it.
 *
 * @param bytes of samples
 * @param whole whether the header says so
 * @param trailer the chunks behind the samples, by how far each lies from the first sample
 */
record WavExtent(long bytes, boolean whole, Map<Long, Chunk> trailer) {
    /** Takes an input that stands at the first sample and has {@code present} bytes left. */
    static WavExtent find(ByteInput input, WavHeader header, long present) throws IOException {
        long stated = header.statedBytes();
        if (stated > present && stated != WavHeader.UNKNOWN_SIZE) {
            double bytesPerS =
                    (double) header.layout().frameBytes() * header.layout().sampleRateHz();
            input.warn(String.format(
                    Locale.ROOT,
                    "is truncated, with %.3f of the %.3f s that it states; it is read to its real end.",
                    present / bytesPerS,
                    stated / bytesPerS));
            return new WavExtent(present, false, Map.of());
        }
        long unwrapped = stated + (Math.max(0, present - stated) >> 32 << 32);
        Optional<WavExtent> believed =
                unwrapped <= present ? endingAt(unwrapped, input, header, present) : Optional.empty();
        if (believed.isEmpty() || unwrapped != stated) {
            input.warn("states a wrong size, so it is read to its real end.");
        }
        return believed.orElse(new WavExtent(present, false, Map.of()));
    }

    private static Optional<WavExtent> endingAt(long bytes, ByteInput input, WavHeader header, long present)
            throws IOException {
        Map<Long, Chunk> trailer = new TreeMap<>();
        long at = bytes + Chunk.padding(input, bytes, bytes);
        for (int count = 0; count < WavHeader.MAX_CHUNKS; count++) {
            Chunk chunk = Chunk.at(input, at, header.layout().order()).orElse(null);
            boolean tagged = chunk != null
                    && chunk.id().matches("(?s)ID3[\\x02-\\x04]|TAG.")
                    && present - at <= Chunk.MAX_TRAILER_BYTES;
            if (chunk == null || tagged) {
                // A stub too short for a chunk is samples, if the size says that there are none.
                return bytes == 0 && count == 0 && present > 0 && !tagged
                        ? Optional.empty()
                        : Optional.of(new WavExtent(bytes, bytes > 0, trailer));
            }
            if (chunk.startsSamples()) {
                input.warn("holds a second recording after the first, which is not read;"
                        + " pipe the file to '-' to read both.");
                return Optional.of(new WavExtent(bytes, bytes > 0, trailer));
            }
            if (!chunk.looksLikeMetadata()) {
                return Optional.empty();
            }
            trailer.put(at, chunk);
            at += Chunk.HEADER_BYTES + chunk.size();
            at += Chunk.padding(input, at, chunk.size());
        }
        return Optional.empty();
    }
}
