package org.otolith.recording;

/**
 * The shape of a recording's samples.
 *
 * @param sampleRateHz frames a second
 * @param channels samples in a frame
 * @param encoding how each is stored
 */
public record AudioFormat(int sampleRateHz, int channels, SampleEncoding encoding) {
    public static final int MAX_CHANNELS = 256;

    public int frameBytes() {
        return channels * encoding.bytes();
    }
}
