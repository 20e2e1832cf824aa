package org.otolith.recording.format;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.otolith.recording.AudioBlock;
import org.otolith.recording.AudioFormat;
import org.otolith.recording.AudioReader;
import org.otolith.recording.FileMetadata;
import org.otolith.recording.SampleEncoding;
import org.otolith.recording.metadata.MetadataChunks;
import org.otolith.recording.metadata.MetadataReader;

/** Reads uncompressed frames, from a WAV or with no header. */
final class PcmReader implements AudioReader {
    private final ByteInput input;
    private final PcmLayout layout;
    private final OptionalLong frames;
    private final MetadataReader metadataReader;
    private final boolean whole;

    /** The bytes up to where the samples end, or a stream's header says that they do. Empty if no end is known. */
    private OptionalLong bytesLeft;

    /** Whether that end is only a placeholder, so that what follows it is samples whatever it looks like. */
    private boolean placeholder;

    private long nextFrame;
    private boolean toldOfUnusable;

    private PcmReader(ByteInput input, PcmLayout layout, OptionalLong bytes, boolean whole, MetadataChunks chunks) {
        this.input = input;
        this.layout = layout;
        this.whole = whole;
        bytesLeft = bytes;
        frames = input.remaining().isPresent()
                ? OptionalLong.of(bytes.orElseThrow() / layout.frameBytes())
                : OptionalLong.empty();
        metadataReader = new MetadataReader(chunks, input.path(), layout.format(), layout.frameBytes(), frames);
    }

    static PcmReader ofRaw(ByteInput input, PcmLayout layout) throws IOException {
        AudioFormat.check(input, layout.sampleRateHz(), layout.channels());
        return new PcmReader(input, layout, input.remaining(), true, new MetadataChunks());
    }

    static PcmReader ofWav(ByteInput input) throws IOException {
        MetadataChunks chunks = new MetadataChunks();
        WavHeader header = WavHeader.read(input, chunks);
        OptionalLong present = input.remaining();
        if (present.isEmpty()) {
            PcmReader reader = new PcmReader(input, header.layout(), present, !header.sizeIsOpen(), chunks);
            reader.expect(header);
            return reader;
        }
        WavExtent extent = WavExtent.find(input, header, present.getAsLong());
        for (Map.Entry<Long, Chunk> chunk : extent.trailer().entrySet()) {
            chunk.getValue()
                    .addTo(chunks, input, chunk.getKey(), header.layout().order());
        }
        return new PcmReader(input, header.layout(), OptionalLong.of(extent.bytes()), extent.whole(), chunks);
    }

    private void expect(WavHeader header) {
        bytesLeft = OptionalLong.of(header.statedBytes());
        placeholder = header.sizeIsOpen() && header.statedBytes() > 0;
    }

    private void consumed(long bytes) {
        bytesLeft.ifPresent(left -> bytesLeft = OptionalLong.of(left - bytes));
    }

    @Override
    public AudioFormat format() {
        return metadataReader.format();
    }

    @Override
    public OptionalLong frames() {
        return frames;
    }

    @Override
    public List<FileMetadata> metadata(Consumer<String> warnings) throws IOException {
        return metadataReader.read(input.toString(), Recordings::openQuietly, warnings);
    }

    @Override
    public boolean isWhole() {
        return whole;
    }

    @Override
    public Optional<Packing> packing() {
        return Optional.of(new Packing(input.position(), layout.frameBytes()));
    }

    @Override
    public void skipTo(long frame) throws IOException {
        if (frames.isPresent() && frame > nextFrame) {
            long count = Math.min(frame, frames.getAsLong()) - nextFrame;
            input.skip(count * layout.frameBytes());
            consumed(count * layout.frameBytes());
            nextFrame += count;
        }
    }

    @Override
    public Optional<AudioBlock> read(int maxFrames) throws IOException {
        while (bytesLeft.isPresent() && bytesLeft.getAsLong() < layout.frameBytes()) {
            if (frames.isPresent() || !streamGoesOn(bytesLeft.getAsLong())) {
                return Optional.empty();
            }
        }
        long wanted = (long) maxFrames * layout.frameBytes();
        int bytes = Math.toIntExact(Math.min(wanted, bytesLeft.orElse(wanted)));
        byte[] data = new byte[bytes - bytes % layout.frameBytes()];
        int read = input.read(data, 0, data.length);
        if (read < data.length && frames.isPresent()) {
            throw input.error("shrank while it was read; try again once it is written.");
        }
        if (read % layout.frameBytes() > 1) {
            input.warn("ends within a frame; if it is whole, check its encoding and channels.");
        }
        consumed(read);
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
    private boolean streamGoesOn(long spareBytes) throws IOException {
        long at = spareBytes + Chunk.padding(input, spareBytes, nextFrame * layout.frameBytes() + spareBytes);
        for (int count = 0; count < WavHeader.MAX_CHUNKS; count++) {
            if (input.peekText(at, 12).matches("(?s)(RIFF|RIFX|RF64|BW64)....WAVE")) {
                input.skip(at);
                WavHeader next = WavHeader.read(input, new MetadataChunks());
                if (!next.layout().equals(layout)) {
                    throw input.error("continues with a WAV of another format; send each in a command of its own.");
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
                bytesLeft = OptionalLong.of(chunk.size());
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
        bytesLeft = OptionalLong.empty();
        return true;
    }

    private void checkLateRate(long at, Chunk chunk) throws IOException {
        MetadataChunks late = new MetadataChunks();
        chunk.addTo(late, input, at, layout.order());
        int rateHz = new MetadataReader(late, input.path(), layout.format(), layout.frameBytes(), frames)
                .format()
                .sampleRateHz();
        if (rateHz != layout.sampleRateHz() && rateHz != format().sampleRateHz()) {
            input.warn("gives its true sample rate, %s Hz, only after its samples; name the file instead of piping it."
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
