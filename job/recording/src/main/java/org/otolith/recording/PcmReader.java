package org.otolith.recording;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Reads uncompressed frames, from a WAV or with no header. */
final class PcmReader implements AudioReader {
    private final Input input;
    private final PcmLayout layout;
    private final OptionalLong frames;
    private final Sources sources;
    private final boolean whole;

    /** For a stream, up to where its header says that the samples end. */
    private long bytesLeft;

    /** Whether that end is only a placeholder, so that what follows it is samples whatever it looks like. */
    private boolean placeholder;

    private long nextFrame;
    private boolean toldOfUnusable;

    private PcmReader(Input input, PcmLayout layout, long bytes, boolean whole, Metadata metadata) {
        this.input = input;
        this.layout = layout;
        this.whole = whole;
        bytesLeft = bytes;
        frames = input.remaining().isPresent() ? OptionalLong.of(bytes / layout.frameBytes()) : OptionalLong.empty();
        sources = new Sources(input, metadata, layout.format(), layout.frameBytes(), frames);
    }

    static PcmReader ofRaw(Input input, PcmLayout layout) throws IOException {
        AudioFormat.check(input, layout.sampleRateHz(), layout.channels());
        return new PcmReader(input, layout, input.remaining().orElse(Long.MAX_VALUE), true, new Metadata());
    }

    static PcmReader ofWav(Input input) throws IOException {
        Metadata metadata = new Metadata();
        WavHeader header = WavHeader.read(input, metadata);
        OptionalLong present = input.remaining();
        if (present.isEmpty()) {
            PcmReader reader = new PcmReader(input, header.layout(), 0, !header.sizeIsOpen(), metadata);
            reader.expect(header);
            return reader;
        }
        WavExtent extent = WavExtent.find(input, header, present.getAsLong());
        for (Map.Entry<Long, Chunk> chunk : extent.trailer().entrySet()) {
            metadata.add(
                    input, chunk.getKey(), chunk.getValue(), header.layout().order());
        }
        return new PcmReader(input, header.layout(), extent.bytes(), extent.whole(), metadata);
    }

    private void expect(WavHeader header) {
        bytesLeft = header.statedBytes();
        placeholder = header.sizeIsOpen() && bytesLeft > 0;
    }

    @Override
    public AudioFormat format() {
        return sources.format();
    }

    @Override
    public OptionalLong frames() {
        return frames;
    }

    @Override
    public List<Statement> statements(Consumer<String> warnings) throws IOException {
        return sources.statements(warnings);
    }

    @Override
    public boolean isWhole() {
        return whole;
    }

    @Override
    public void skipTo(long frame) throws IOException {
        if (frames.isPresent() && frame > nextFrame) {
            long count = Math.min(frame, frames.getAsLong()) - nextFrame;
            input.skip(count * layout.frameBytes());
            bytesLeft -= count * layout.frameBytes();
            nextFrame += count;
        }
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
            if (input.peekText(at, 12).matches("(?s)(RIFF|RIFX|RF64|BW64)....WAVE")) {
                input.skip(at);
                WavHeader next = WavHeader.read(input, new Metadata());
                if (!next.layout().equals(layout)) {
                    throw input.error("goes on as a WAV of another format; send each in a command of its own.");
                }
                expect(next);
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
            if (!chunk.looksLikeMetadata() || placeholder) {
                break;
            }
            if (chunk.id().equals("guan")) {
                checkLateRate(at, chunk);
            }
            input.skip(at + Chunk.HEADER_BYTES + chunk.size());
            at = Chunk.padding(input, 0, chunk.size());
        }
        bytesLeft = Long.MAX_VALUE;
        return true;
    }

    private void checkLateRate(long at, Chunk chunk) throws IOException {
        Metadata late = new Metadata();
        late.add(input, at, chunk, layout.order());
        int rateHz = new Sources(input, late, layout.format(), layout.frameBytes(), frames)
                .format()
                .sampleRateHz();
        if (rateHz != layout.sampleRateHz() && rateHz != format().sampleRateHz()) {
            input.warn("says only behind its samples that their true rate is %s Hz; name the file instead of piping it."
                    .formatted(rateHz));
        }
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
