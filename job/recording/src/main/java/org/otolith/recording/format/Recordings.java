package org.otolith.recording.format;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import org.otolith.recording.AudioReader;
import org.otolith.recording.RecordingException;

/** Opens recordings. A file's content decides its format, not its name. */
public final class Recordings {
    private static final int FINGERPRINT_PIECE_BYTES = 1 << 18;
    private static final String CONVERT = "convert it first, for instance with: sox IN -b 24 OUT.wav";

    private Recordings() {}

    /**
     * Opens a WAV or FLAC file, or a file of bare samples.
     *
     * @param raw what the samples are, if the file has no header
     * @param warnings gets a sentence for each thing that is wrong with a file that is read all the same
     */
    public static AudioReader open(Path path, Optional<PcmLayout> raw, Consumer<String> warnings) throws IOException {
        if (!Files.exists(path)) {
            throw new RecordingException(path, "does not exist; check the path.");
        }
        if (!Files.isRegularFile(path)) {
            throw new RecordingException(path, "is not a file; name a WAV or FLAC file, or pipe a stream to '-'.");
        }
        if (!Files.isReadable(path)) {
            throw new RecordingException(path, "may not be read; check its permissions.");
        }
        return open(ByteInput.of(path, warnings), raw);
    }

    /** Opens a WAV or FLAC file, and ignores the warnings about it. */
    public static AudioReader openQuietly(Path path) throws IOException {
        return open(path, Optional.empty(), warning -> {});
    }

    /** Opens a stream, which is read to its end whatever length its header states. */
    public static AudioReader open(InputStream stream, String name, Optional<PcmLayout> raw, Consumer<String> warnings)
            throws IOException {
        return open(ByteInput.of(stream, name, warnings), raw);
    }

    private static AudioReader open(ByteInput input, Optional<PcmLayout> raw) throws IOException {
        try {
            String magic = input.peekText(0, 12);
            boolean wav = magic.matches("(?s)(RIFF|RIFX|RF64|BW64)....WAVE");
            if (raw.isPresent() && (wav || magic.startsWith("fLaC"))) {
                throw input.error("has a header of its own; leave out the options for raw samples.");
            }
            if (raw.isPresent()) {
                return PcmReader.ofRaw(input, raw.get());
            }
            if (wav) {
                return PcmReader.ofWav(input);
            }
            skipId3Tag(input);
            if (input.peekText(0, 4).equals("fLaC")) {
                return new FlacReader(input);
            }
            throw input.error(
                    magic.isEmpty()
                            ? "is empty; check that it was recorded and copied whole."
                            : "is neither WAV nor FLAC; for raw samples give --encoding and --sample-rate, or else "
                                    + CONVERT);
        } catch (IOException | RuntimeException e) {
            input.close();
            throw e;
        }
    }

    /** Some taggers put one before a FLAC stream. Its size has seven bits in each byte. */
    private static void skipId3Tag(ByteInput input) throws IOException {
        ByteBuffer tag = input.peek(0, 10);
        if (tag.limit() == 10 && input.peekText(0, 3).equals("ID3")) {
            long size = 0;
            for (int i = 6; i < 10; i++) {
                size = size << 7 | (tag.get(i) & 0x7F);
            }
            input.skip(10 + size);
        }
    }

    /** Adds a whole file to a digest. Each piece goes through a CRC first, which is much faster. */
    public static void fingerprint(Path path, MessageDigest digest) throws IOException {
        try (FileChannel file = FileChannel.open(path)) {
            ByteBuffer piece = ByteBuffer.allocateDirect((int) Math.min(FINGERPRINT_PIECE_BYTES, file.size() + 1));
            for (int read = 0; read >= 0; piece.clear()) {
                while (piece.hasRemaining() && read >= 0) {
                    read = file.read(piece);
                }
                CRC32C crc = new CRC32C();
                crc.update(piece.flip());
                digest.update(ByteBuffer.allocate(8)
                        .putInt(piece.limit())
                        .putInt((int) crc.getValue())
                        .flip());
            }
        }
    }
}
