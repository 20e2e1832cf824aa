package org.otolith.recording.metadata;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.otolith.recording.AudioBlock;
import org.otolith.recording.AudioReader;
import org.otolith.recording.FileMetadata;
import org.otolith.recording.RecordingException;
import org.otolith.recording.SampleEncoding;

/**
 * Finds the silences that a triggered AudioMoth left out of a file. In place of each, the firmware writes a mark of 512
 * bytes at a multiple of 512 bytes. The mark's first 32 samples are +1 or -1, and the rest are zeros. Those 32 are the
 * bits, lowest first, of the silence's length in blocks of 512 bytes.
 */
final class AudioMothSilences {
    private static final int BLOCK_FRAMES = 256;
    private static final int COUNT_FRAMES = 32;

    /** The firmware writes sound in lots of 32 KiB, so its largest file has fewer. */
    private static final int MAX_MARKS = 1 << 17;

    /** Where the grid lies behind the firmware's usual header of 488 bytes. */
    private static final int USUAL_PHASE = 12;

    /** Two days at 192 kHz. With no grid to go by, a longer silence is more likely faint noise before a pause. */
    private static final long MAX_BLOCKS_OFF_GRID = 1 << 27;

    private final OptionalLong firstSampleByte;
    private final List<Mark> marks = new ArrayList<>();

    /** The signs of the last samples of +1 or -1, how many came in a row, and how many zeros have come since. */
    private int signs;

    private long ones;
    private long zeros;

    private record Mark(long frame, int blocks) {
        int phase() {
            return (int) (frame % BLOCK_FRAMES);
        }
    }

    private AudioMothSilences(OptionalLong firstSampleByte) {
        this.firstSampleByte = firstSampleByte;
    }

    /** Empty if nothing was left out. Takes the first sample's place in the recorder's own file, if that is known. */
    static List<FileMetadata.Piece> pieces(
            AudioSource source, OptionalLong firstSampleByte, int sampleRateHz, MetadataReader.Opener opener)
            throws IOException {
        if (source.format().channels() != 1 || source.format().encoding() != SampleEncoding.INT16) {
            source.warn("is a triggered recording that is no longer one channel of 16 bits, so its silences are not"
                    + " found and its times may be early; use the original.");
            return List.of();
        }
        if (source.path().isEmpty()) {
            source.warn("is a triggered recording, whose silences are not found in a pipe, so its times may be early;"
                    + " name the file instead.");
            return List.of();
        }
        AudioMothSilences search = new AudioMothSilences(firstSampleByte);
        if (!search.readsAll(source.path().get(), opener)) {
            source.warn("is a triggered recording that could not be searched whole for silences; check its times.");
        }
        return search.between(source, sampleRateHz);
    }

    private boolean readsAll(Path file, MetadataReader.Opener opener) throws IOException {
        boolean all = true;
        try (AudioReader reader = opener.open(file)) {
            long frame = 0;
            for (Optional<AudioBlock> block = reader.read(1 << 16); block.isPresent(); block = reader.read(1 << 16)) {
                if (block.get().firstFrame() != frame) {
                    all = false;
                    ones = 0;
                    frame = block.get().firstFrame();
                }
                ByteBuffer samples = block.get().channels().get(0).order(ByteOrder.LITTLE_ENDIAN);
                while (samples.hasRemaining()) {
                    take(samples.getShort(), frame++);
                }
                if (marks.size() > MAX_MARKS) {
                    return false;
                }
            }
        } catch (RecordingException e) {
            // Reading the samples will give the reason.
            return false;
        }
        return all;
    }

    private void take(short sample, long frame) {
        if (sample != 0) {
            ones = Math.abs(sample) == 1 ? (zeros > 0 ? 1 : ones + 1) : 0;
            signs = signs >>> 1 | (sample > 0 ? Integer.MIN_VALUE : 0);
            zeros = 0;
        } else if (++zeros == BLOCK_FRAMES - COUNT_FRAMES && ones >= COUNT_FRAMES && signs > 0) {
            long first = frame + 1 - BLOCK_FRAMES;
            if (firstSampleByte.isPresent()
                    ? (firstSampleByte.getAsLong() + 2 * first) % (2 * BLOCK_FRAMES) == 0
                    : signs <= MAX_BLOCKS_OFF_GRID) {
                marks.add(new Mark(first, signs));
            }
        }
    }

    private List<FileMetadata.Piece> between(AudioSource source, int sampleRateHz) {
        // Where a conversion lost the grid, it is where most marks lie.
        int[] votes = new int[BLOCK_FRAMES];
        marks.forEach(mark -> votes[mark.phase()]++);
        int phase = IntStream.range(0, BLOCK_FRAMES).reduce(USUAL_PHASE, (a, b) -> votes[b] > votes[a] ? b : a);
        List<FileMetadata.Piece> pieces = new ArrayList<>();
        long from = 0;
        long leftOut = 0;
        for (Mark mark : marks) {
            if (mark.phase() == phase) {
                if (mark.frame > from) {
                    pieces.add(new FileMetadata.Piece(from, mark.frame, (double) (from + leftOut) / sampleRateHz));
                }
                from = mark.frame + BLOCK_FRAMES;
                leftOut += (mark.blocks - 1L) * BLOCK_FRAMES;
            }
        }
        // A file of marks alone gets an empty piece, since no pieces would mean that all of it is sound.
        if (from > 0 && (source.hasFrame(from) || pieces.isEmpty())) {
            pieces.add(FileMetadata.Piece.toEndOfFile(from, (double) (from + leftOut) / sampleRateHz));
        }
        return List.copyOf(pieces);
    }
}
