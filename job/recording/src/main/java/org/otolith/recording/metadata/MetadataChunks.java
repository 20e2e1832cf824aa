package org.otolith.recording.metadata;

import static org.otolith.recording.metadata.DamagedMetadataException.require;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/** The unparsed metadata chunks and comments of one file. Only the first of each kind is kept. */
public final class MetadataChunks {
    /** A RIFF chunk starts with its id and its size. */
    public static final int HEADER_BYTES = 8;

    /** What is kept of each chunk. A HARP table of one channel has at most 2.3 MiB. */
    private static final Map<String, Integer> MAX_BYTES =
            Map.of("harp", 4 << 20, "guan", 1 << 20, "LIST", 1 << 16, "bext", BroadcastWav.BYTES);

    private final Map<String, Body> bodies = new HashMap<>();
    private final Map<Text, String> texts = new EnumMap<>(Text.class);
    private OptionalLong firstSampleByte = OptionalLong.empty();

    /** Of a WAV's list of information, or of FLAC's comments. */
    public enum Text {
        COMMENT,
        ARTIST,
        SOFTWARE
    }

    /** The bytes of a chunk that were read, and the size that its header states, which may be larger. */
    record Body(ByteBuffer bytes, long statedBytes) {
        ByteBuffer whole() throws DamagedMetadataException {
            require(bytes.limit() == statedBytes, "is truncated or too large, at " + statedBytes + " bytes");
            return bytes;
        }
    }

    /** How many bytes of a chunk's body are needed; empty if the chunk is of no use. */
    public Optional<Integer> bytesNeededOf(String id) {
        return Optional.ofNullable(MAX_BYTES.get(id)).filter(limit -> !bodies.containsKey(id));
    }

    public void add(String id, ByteBuffer body, long statedBytes) {
        if (!id.equals("LIST")) {
            bodies.put(id, new Body(body, statedBytes));
        } else if (body.limit() >= 4 && text(body, 0, 4).equals("INFO")) {
            addInformation(body);
        }
    }

    private void addInformation(ByteBuffer list) {
        for (int at = 4; at + HEADER_BYTES <= list.limit(); ) {
            int from = at + HEADER_BYTES;
            int size = (int) Math.min(Integer.toUnsignedLong(list.getInt(at + 4)), list.limit() - from);
            switch (text(list, at, 4)) {
                case "ICMT" -> add(Text.COMMENT, text(list, from, size));
                case "IART" -> add(Text.ARTIST, text(list, from, size));
                case "ISFT" -> add(Text.SOFTWARE, text(list, from, size));
                default -> {}
            }
            at = from + size;
            at += size % 2 == 1 && at < list.limit() && list.get(at) == 0 ? 1 : 0;
        }
    }

    public void add(Text kind, String text) {
        texts.putIfAbsent(kind, text);
    }

    public void samplesBeginAt(long place) {
        firstSampleByte = OptionalLong.of(place);
    }

    /** In the WAV file; for FLAC, in the one whose chunks it kept. */
    OptionalLong firstSampleByte() {
        return firstSampleByte;
    }

    Optional<Body> chunk(String id) {
        return Optional.ofNullable(bodies.get(id));
    }

    /** Empty if there is none. */
    String text(Text kind) {
        return texts.getOrDefault(kind, "");
    }

    /** A field of fixed size, up to its first zero. */
    public static String text(ByteBuffer bytes, int at, int size) {
        String text = StandardCharsets.ISO_8859_1.decode(bytes.slice(at, size)).toString();
        int end = text.indexOf(0);
        return (end < 0 ? text : text.substring(0, end)).trim();
    }
}
