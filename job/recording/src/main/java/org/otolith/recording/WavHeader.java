package org.otolith.recording;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;

/**
 * What a WAV file says before its samples.
 *
 * @param format the samples' shape
 * @param dataStart the position of the first sample
 * @param statedBytes the size that the data chunk claims
 */
record WavHeader(AudioFormat format, long dataStart, long statedBytes) {
    private static final int PCM = 1;
    private static final int FLOAT = 3;
    private static final int EXTENSIBLE = 0xFFFE;
    private static final int MAX_CHUNKS = 1000;
    private static final String CONVERT = "convert it first, for instance with: sox IN -b 24 OUT.wav";

    static WavHeader read(Path path, FileChannel file) throws IOException {
        ByteBuffer riff = bytesAt(file, 0, 12);
        if (riff.limit() < 12 || !tag(riff, 0).equals("RIFF") || !tag(riff, 8).equals("WAVE")) {
            throw new RecordingException(path, "is not a RIFF WAV file; " + CONVERT);
        }
        AudioFormat format = null;
        long position = 12;
        for (int count = 0; count < MAX_CHUNKS && position + 8 <= file.size(); count++) {
            ByteBuffer chunk = bytesAt(file, position, 48);
            long size = Integer.toUnsignedLong(chunk.getInt(4));
            if (tag(chunk, 0).equals("fmt ")) {
                format = format(path, chunk.limit((int) Math.min(chunk.limit(), 8 + size)));
            } else if (tag(chunk, 0).equals("data") && format != null) {
                return new WavHeader(format, position + 8, size);
            }
            position += 8 + size + size % 2;
        }
        throw new RecordingException(path, "has no format chunk followed by samples; check that it was copied whole.");
    }

    private static AudioFormat format(Path path, ByteBuffer chunk) throws RecordingException {
        if (chunk.limit() < 24) {
            throw new RecordingException(path, "has a format chunk that is cut short; check that it was copied whole.");
        }
        int code = Short.toUnsignedInt(chunk.getShort(8));
        if (code == EXTENSIBLE && chunk.limit() >= 34) {
            code = Short.toUnsignedInt(chunk.getShort(32));
        }
        int channels = Short.toUnsignedInt(chunk.getShort(10));
        int sampleRateHz = chunk.getInt(12);
        int frameBytes = Short.toUnsignedInt(chunk.getShort(20));
        int bits = Short.toUnsignedInt(chunk.getShort(22));
        if (channels < 1 || channels > AudioFormat.MAX_CHANNELS || sampleRateHz < 1) {
            throw new RecordingException(
                    path,
                    "claims %d channels at %d Hz; a recording may have 1 to %d channels and needs a rate."
                            .formatted(channels, sampleRateHz, AudioFormat.MAX_CHANNELS));
        }
        for (SampleEncoding encoding : SampleEncoding.values()) {
            boolean sameKind = code == (encoding == SampleEncoding.FLOAT32 ? FLOAT : PCM);
            if (sameKind && bits == 8 * encoding.bytes() && frameBytes == channels * encoding.bytes()) {
                return new AudioFormat(sampleRateHz, channels, encoding);
            }
        }
        throw new RecordingException(
                path,
                "holds %d-bit samples of WAV format %d, which Otolith does not read; %s"
                        .formatted(bits, code, CONVERT));
    }

    private static String tag(ByteBuffer bytes, int at) {
        return StandardCharsets.ISO_8859_1.decode(bytes.slice(at, 4)).toString();
    }

    /** Up to {@code count} bytes; fewer at the file's end. */
    static ByteBuffer bytesAt(FileChannel file, long position, int count) throws IOException {
        return fill(file, position, ByteBuffer.allocate(count).order(ByteOrder.LITTLE_ENDIAN));
    }

    /** The same into a buffer that is at its start. */
    static ByteBuffer fill(FileChannel file, long position, ByteBuffer bytes) throws IOException {
        int read = 0;
        while (bytes.hasRemaining() && read >= 0) {
            read = file.read(bytes, position + bytes.position());
        }
        return bytes.flip();
    }
}
