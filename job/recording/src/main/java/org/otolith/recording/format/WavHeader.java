package org.otolith.recording.format;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.otolith.recording.AudioFormat;
import org.otolith.recording.RecordingException;
import org.otolith.recording.metadata.MetadataChunks;

/**
 * The header of a WAV file. RIFX is the big-endian variant, and RF64 the one with 64-bit sizes.
 *
 * @param statedBytes the size that the data chunk claims
 * @param sizeIsOpen whether that is what programs write when they do not know it yet
 */
record WavHeader(PcmLayout layout, long statedBytes, boolean sizeIsOpen) {
    static final int MAX_CHUNKS = 1000;
    static final long UNKNOWN_SIZE = 0xFFFF_FFFFL;

    /** Programs that write WAV to a pipe state a size this near to 2 or 4 GB, or none. */
    private static final long PLACEHOLDER_MARGIN_BYTES = 1 << 16;

    private static final int PCM = 1;
    private static final int FLOAT = 3;
    private static final int A_LAW = 6;
    private static final int MU_LAW = 7;
    private static final int EXTENSIBLE = 0xFFFE;
    private static final int FORMAT_BYTES = 40;
    private static final String CHECK_COPY = "check that it was copied whole.";

    /** Leaves the input at the first sample, and what it passed in {@code chunks}. */
    static WavHeader read(ByteInput input, MetadataChunks chunks) throws IOException {
        ByteOrder order = input.peekText(0, 4).equals("RIFX") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
        input.skip(12);
        PcmLayout layout = null;
        OptionalLong longSize = OptionalLong.empty();
        for (int count = 0; count < MAX_CHUNKS; count++) {
            Chunk chunk = Chunk.at(input, 0, order)
                    .orElseThrow(() -> input.error("has no format chunk followed by samples; " + CHECK_COPY));
            if (chunk.id().equals("data")) {
                if (layout == null) {
                    throw input.error(
                            "has samples before any format chunk; convert it with the program that wrote it.");
                }
                input.skip(Chunk.HEADER_BYTES);
                chunks.samplesBeginAt(input.position());
                return sized(layout, chunk.size(), longSize);
            }
            ByteBuffer body = input.peek(Chunk.HEADER_BYTES, (int) Math.min(chunk.size(), FORMAT_BYTES))
                    .order(order);
            switch (chunk.id()) {
                case "fmt " -> layout = layout(input, body);
                case "ds64" -> longSize = body.limit() >= 16 ? OptionalLong.of(Math.max(0, body.getLong(8))) : longSize;
                default -> chunk.addTo(chunks, input, 0, order);
            }
            input.skip(Chunk.HEADER_BYTES + chunk.size());
            input.skip(Chunk.padding(input, 0, chunk.size()));
        }
        throw input.error("has over %s chunks before its samples; %s".formatted(MAX_CHUNKS, CHECK_COPY));
    }

    /** Takes the data chunk's size and that of RF64, if there is one. */
    private static WavHeader sized(PcmLayout layout, long size, OptionalLong rf64Size) {
        long longSize = rf64Size.orElse(0);
        if (rf64Size.isPresent() && (size == UNKNOWN_SIZE || size == 0 || size == (longSize & UNKNOWN_SIZE))) {
            return new WavHeader(layout, longSize, longSize == 0);
        }
        return new WavHeader(
                layout,
                size,
                size == 0
                        || Math.abs(size - (1L << 31)) <= PLACEHOLDER_MARGIN_BYTES
                        || UNKNOWN_SIZE - size <= PLACEHOLDER_MARGIN_BYTES);
    }

    private static PcmLayout layout(ByteInput input, ByteBuffer body) throws RecordingException {
        int code = body.limit() < 16 ? EXTENSIBLE : Short.toUnsignedInt(body.getShort(0));
        if (code == EXTENSIBLE && body.limit() < 28) {
            throw input.error("has a format chunk that is truncated; " + CHECK_COPY);
        }
        if (code == EXTENSIBLE) {
            // The code is the first field of a GUID, which writers of RIFX turn round in two ways.
            code = Short.toUnsignedInt((short) (body.getShort(24) | body.getShort(26)));
        }
        int channels = Short.toUnsignedInt(body.getShort(2));
        long sampleRateHz = Integer.toUnsignedLong(body.getInt(4));
        int frameBytes = Short.toUnsignedInt(body.getShort(12));
        int bits = Short.toUnsignedInt(body.getShort(14));
        AudioFormat.check(input, sampleRateHz, channels);
        StoredEncoding encoding = encoding(code, bits).orElse(null);
        if (encoding == null) {
            throw input.error(("holds %s-bit samples of WAV format %s, which Otolith does not read; convert it "
                            + "first, for instance with: sox IN -b 24 OUT.wav")
                    .formatted(bits, code));
        }
        if (frameBytes != channels * encoding.bytes) {
            throw input.error(("has %s channels of %s bits in frames of %s bytes, and does not say where in "
                            + "them the bits lie; record it packed, as with arecord -f S24_3LE.")
                    .formatted(channels, bits, frameBytes));
        }
        return new PcmLayout((int) sampleRateHz, channels, encoding, body.order());
    }

    /** Odd depths lie at the top of whole bytes, so they read like the next size up. */
    private static Optional<StoredEncoding> encoding(int code, int bits) {
        List<StoredEncoding> family = switch (code) {
            case PCM -> List.of(StoredEncoding.UINT8, StoredEncoding.INT16, StoredEncoding.INT24, StoredEncoding.INT32);
            case FLOAT -> List.of(StoredEncoding.FLOAT32, StoredEncoding.FLOAT64);
            case A_LAW -> List.of(StoredEncoding.A_LAW);
            case MU_LAW -> List.of(StoredEncoding.MU_LAW);
            default -> List.of();
        };
        return family.stream()
                .filter(encoding -> code == PCM ? encoding.bytes == (bits + 7) / 8 : 8 * encoding.bytes == bits)
                .findFirst();
    }
}
