package org.otolith.recording;

/** The sample rate, the number of channels and the encoding of a recording. */
public record AudioFormat(int sampleRateHz, int channels, SampleEncoding encoding) {
    static final int MAX_CHANNELS = 256;

    /** Refuses what a header claims, if no recording could have it. */
    public static void check(Object source, long sampleRateHz, int channels) throws RecordingException {
        if (channels < 1 || channels > MAX_CHANNELS || sampleRateHz < 1 || sampleRateHz > Integer.MAX_VALUE) {
            throw new RecordingException(
                    source,
                    "claims %s channels at %s Hz; a recording may have 1 to %s channels and needs a rate."
                            .formatted(channels, sampleRateHz, MAX_CHANNELS));
        }
    }

    public boolean hasSameRateAndChannels(AudioFormat other) {
        return sampleRateHz == other.sampleRateHz && channels == other.channels;
    }

    public int frameBytes() {
        return channels * encoding.bytes();
    }
}
