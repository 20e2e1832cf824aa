package org.otolith.recording.format;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.otolith.recording.AudioFormat;
import org.otolith.recording.RecordingException;
import org.otolith.recording.SampleEncoding;

/** Writes a 16-bit WAV file, block by block. */
public final class WavWriter implements Closeable {
    private static final int HEADER_BYTES = 44;
    public static final long MAX_DATA_BYTES = 0xFFFF_FFFFL - HEADER_BYTES;

    private final Path path;
    private final FileChannel file;
    private final AudioFormat format;
    private long dataBytes;

    /** Creates or replaces the file. */
    public WavWriter(Path path, int sampleRateHz, int channels) throws IOException {
        this.path = path;
        format = new AudioFormat(sampleRateHz, channels, SampleEncoding.INT16);
        try {
            file = FileChannel.open(
                    path, StandardOpenOption.CREATE, StandardOpenOption.TRUNCATE_EXISTING, StandardOpenOption.WRITE);
        } catch (FileSystemException e) {
            throw (RecordingException) new RecordingException(
                            path, "cannot be written; name a file in a folder that exists and that you may write to.")
                    .initCause(e);
        }
    }

    /** Appends one array of samples for each channel, all of one length, with full scale at 1. */
    public void write(List<float[]> channels) throws IOException {
        float[] frames = new float[channels.size() * channels.get(0).length];
        for (int channel = 0; channel < channels.size(); channel++) {
            float[] samples = channels.get(channel);
            for (int i = 0; i < samples.length; i++) {
                frames[i * channels.size() + channel] = samples[i];
            }
        }
        if (dataBytes + 2L * frames.length > MAX_DATA_BYTES) {
            throw new RecordingException(path, "would pass the 4 GB that a WAV file holds; write a shorter one.");
        }
        writeAt(HEADER_BYTES + dataBytes, SampleEncoding.toInt16(frames));
        dataBytes += 2L * frames.length;
    }

    @Override
    public void close() throws IOException {
        try (file) {
            ByteBuffer header = ByteBuffer.allocate(HEADER_BYTES).order(ByteOrder.LITTLE_ENDIAN);
            header.put(ascii("RIFF")).putInt((int) (HEADER_BYTES - 8 + dataBytes));
            header.put(ascii("WAVEfmt ")).putInt(16).putShort((short) 1);
            header.putShort((short) format.channels()).putInt(format.sampleRateHz());
            header.putInt(format.sampleRateHz() * format.frameBytes());
            header.putShort((short) format.frameBytes()).putShort((short) 16);
            writeAt(0, header.put(ascii("data")).putInt((int) dataBytes).flip());
        }
    }

    private void writeAt(long position, ByteBuffer bytes) throws IOException {
        while (bytes.hasRemaining()) {
            file.write(bytes, position + bytes.position());
        }
    }

    private static byte[] ascii(String text) {
        return text.getBytes(StandardCharsets.US_ASCII);
    }
}
