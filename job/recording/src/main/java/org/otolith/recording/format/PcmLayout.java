package org.otolith.recording.format;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.otolith.recording.AudioFormat;

/** The layout of uncompressed frames in a file or a stream. The channels are interleaved. */
public record PcmLayout(int sampleRateHz, int channels, StoredEncoding encoding, ByteOrder order) {
    int frameBytes() {
        return channels * encoding.bytes;
    }

    AudioFormat format() {
        return new AudioFormat(sampleRateHz, channels, encoding.widened);
    }

    /** One channel of whole frames, in the {@link #format}. It may share the array. */
    ByteBuffer channel(byte[] data, int frames, int channel) {
        int width = encoding.bytes;
        int stride = frameBytes();
        if (width > 1 && channels == 1 && order.equals(ByteOrder.LITTLE_ENDIAN)) {
            return ByteBuffer.wrap(data, 0, frames * width).slice();
        }
        byte[] samples = new byte[frames * encoding.widened.bytes()];
        if (width == 1) {
            for (int frame = 0; frame < frames; frame++) {
                int value = encoding.widen(data[frame * stride + channel] & 0xFF);
                samples[2 * frame] = (byte) value;
                samples[2 * frame + 1] = (byte) (value >> 8);
            }
            return ByteBuffer.wrap(samples);
        }
        for (int b = 0; b < width; b++) {
            int from = channel * width + (order.equals(ByteOrder.LITTLE_ENDIAN) ? b : width - 1 - b);
            for (int frame = 0; frame < frames; frame++) {
                samples[frame * width + b] = data[frame * stride + from];
            }
        }
        return ByteBuffer.wrap(samples);
    }
}
