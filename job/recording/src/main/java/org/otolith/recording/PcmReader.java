package org.otolith.recording;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.stream.IntStream;

/** Reads uncompressed frames, from a WAV or with no header. */
final class PcmReader implements AudioReader {
    /** Programs that write WAV to a pipe state a size of about 2 or 4 GB, or none. */
    private static final long PLACEHOLDER_BYTES = 0x7FFF_0000L;

    private final Input input;
    private final PcmLayout layout;
    private final OptionalLong frames;
    private final Optional<Broadcast> broadcast;

    /** For a stream, up to where its header says that the samples end. */
    private long bytesLeft;

    private long nextFrame;
    private boolean toldOfUnusable;

    private PcmReader(Input input, PcmLayout layout, long bytes, Optional<Broadcast> broadcast) {
        this.input = input;
        this.layout = layout;
        this.broadcast = broadcast;
        bytesLeft = bytes;
        frames = input.remaining().isPresent() ? OptionalLong.of(bytes / layout.frameBytes()) : OptionalLong.empty();
    }

    static PcmReader ofRaw(Input input, PcmLayout layout) throws IOException {
        AudioFormat.check(input, layout.sampleRateHz(), layout.channels());
        return new PcmReader(input, layout, input.remaining().orElse(Long.MAX_VALUE), Optional.empty());
    }

    static PcmReader ofWav(Input input) throws IOException {
        WavHeader header = WavHeader.read(input);
        OptionalLong present = input.remaining();
        if (present.isEmpty()) {
            return new PcmReader(input, header.layout(), header.statedBytes(), header.broadcast());
        }
        WavExtent extent = WavExtent.find(input, header, present.getAsLong());
        return new PcmReader(input, header.layout(), extent.bytes(), extent.broadcast());
    }

    @Override
    public AudioFormat format() {
        return layout.format();
    }

    @Override
    public OptionalLong frames() {
        return frames;
    }

    @Override
    public Optional<Broadcast> broadcast() {
        return broadcast;
    }

    @Override
    public Optional<AudioBlock> read(int maxFrames) throws IOException {
        while (bytesLeft < layout.frameBytes()) {
            if (frames.isPresent() || !streamGoesOn()) {
                return Optional.empty();
            }
        }
        byte[] data = new byte[(int) Math.min(maxFrames, bytesLeft / layout.frameBytes()) * layout.frameBytes()];
        int read = input.read(data, 0, data.length);
        if (read < data.length && frames.isPresent()) {
            throw input.error("shrank while it was read; try again once it is written.");
        }
        if (read % layout.frameBytes() > 1) {
            input.warn("ends within a frame; if it is whole, check its encoding and channels.");
        }
        bytesLeft -= read;
        int count = read / layout.frameBytes();
        if (count == 0) {
            return Optional.empty();
        }
        AudioBlock block = new AudioBlock(
                nextFrame,
                IntStream.range(0, layout.channels())
                        .mapToObj(c -> usable(layout.channel(data, count, c)))
                        .toList());
        nextFrame += count;
        return Optional.of(block);
    }

    /** At the end that a WAV stream stated come metadata, another WAV, or simply more samples. */
    private boolean streamGoesOn() throws IOException {
        long at = bytesLeft + Chunk.padding(input, bytesLeft, nextFrame * layout.frameBytes() + bytesLeft);
        for (int count = 0; count < WavHeader.MAX_CHUNKS; count++) {
            if (input.peekText(at, 12).matches("(?s)(RIFF|RIFX|RF64)....WAVE")) {
                input.skip(at);
                WavHeader next = WavHeader.read(input);
                if (!next.layout().equals(layout)) {
                    throw input.error("goes on as a WAV of another format; send each in a command of its own.");
                }
                bytesLeft = next.statedBytes();
                return true;
            }
            Chunk chunk = Chunk.at(input, at, layout.order()).orElse(null);
            if (chunk == null) {
                return false;
            }
            if (chunk.id().equals("data")) {
                input.skip(at + Chunk.HEADER_BYTES);
                bytesLeft = chunk.size();
                return true;
            }
            if (!chunk.looksLikeMetadata() || nextFrame * layout.frameBytes() >= PLACEHOLDER_BYTES) {
                break;
            }
            input.skip(at + Chunk.HEADER_BYTES + chunk.size());
            at = Chunk.padding(input, 0, chunk.size());
        }
        bytesLeft = Long.MAX_VALUE;
        return true;
    }

    private ByteBuffer usable(ByteBuffer samples) {
        SampleEncoding encoding = layout.encoding().widened;
        OptionalInt first = encoding.firstUnusable(samples, 1);
        if (first.isEmpty()) {
            return samples;
        }
        if (!toldOfUnusable) {
            input.warn("holds samples that are NaN, infinite or huge, the first near frame %s; each is read as 0."
                    .formatted(nextFrame + first.getAsInt()));
            toldOfUnusable = true;
        }
        float[] values = encoding.decode(samples);
        for (int i = 0; i < values.length; i++) {
            if (!SampleEncoding.isUsable(values[i])) {
                samples.put(i * encoding.bytes(), new byte[encoding.bytes()]);
            }
        }
        return samples;
    }

    @Override
    public void close() throws IOException {
        input.close();
    }
}
