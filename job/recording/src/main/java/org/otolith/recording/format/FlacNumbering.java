package org.otolith.recording.format;

import java.io.IOException;
import java.util.Optional;

/**
 * Converts the number in a FLAC frame's header to the frame's position in the recording.
 *
 * @param blockFrames the samples that each number stands for; 1 where the numbers count samples
 * @param origin the place in the stream at which this file begins. A segmenter's files go on counting
 * @param guessed whether damage hides that place
 */
record FlacNumbering(int blockFrames, long origin, boolean guessed) {
    /** Decodes the first good frame, and works it out from that. Empty if there is none that can be placed. */
    static Optional<FlacNumbering> find(FlacSearch search, FlacInfo info, FlacBlocks blocks) throws IOException {
        Optional<FlacFrame.Header> atStart = search.headerHere();
        if (!search.next()) {
            return Optional.empty();
        }
        FlacFrame.Header first = search.frame.header;
        long step =
                search.headerAhead().map(next -> next.number() - first.number()).orElse(0L);
        // Before 2007, only unequal sizes in the stream information told that the numbers count samples. That has no
        // checksum, and some writers count a short last frame, so the next frame's number may overrule it.
        boolean countsSamples = first.countsSamples()
                || (info.minBlockFrames() < info.maxBlockFrames() && !(step > 0 && step < first.count()));
        boolean lastAlone = step == 0 && info.minBlockFrames() == info.maxBlockFrames();
        int fixedFrames = lastAlone ? info.maxBlockFrames() : first.count();
        int blockFrames = countsSamples ? 1 : fixedFrames;
        long place = first.number() * blockFrames;
        if (place == 0 || search.skippedBytes() == 0) {
            return Optional.of(new FlacNumbering(blockFrames, place, false));
        }
        if (!first.countsSamples() && step <= 0 && !(lastAlone && first.count() == info.maxBlockFrames())) {
            // Only a short last frame is left, which does not tell how long the others were.
            return Optional.empty();
        }
        if (atStart.isPresent() && atStart.get().number() < first.number()) {
            return Optional.of(new FlacNumbering(blockFrames, atStart.get().number() * blockFrames, false));
        }
        // The first number is lost. It was 0 if the damaged bytes can have held all the frames before this one, or if
        // the metadata speaks of this file alone.
        long likelyLost = Math.max(1, Math.round((double) search.skippedBytes() / search.frameBytes())) * first.count();
        boolean fromZero =
                place <= 2 * likelyLost || blocks.seeksFromZero() || (place < info.frames() && !blocks.byFfmpeg());
        return Optional.of(new FlacNumbering(blockFrames, fromZero ? 0 : place - likelyLost, !fromZero));
    }

    long firstFrame(FlacFrame.Header header) {
        return header.number() * blockFrames - origin;
    }
}
