package org.otolith.pipeline.record;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.receive.SegmentResult;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.modem.stream.PassState;

/** What a Cancel operator remembers of one hydrophone: its pass, and the inputs that wait for each other. */
public final class CancelState {
    /** Baseband in order. The first waits for the results of the segments that it names. */
    public final List<Tagged<BasebandChunk>> chunks = new ArrayList<>();

    /** Results in the order they came, which is any. */
    public final List<Tagged<SegmentResult>> results = new ArrayList<>();

    /** Null between the end of one stretch of samples and the start of the next. */
    public @Nullable PassState pass;

    /** Takes out the results that a chunk names, in its order, if all of them have come. */
    public Optional<List<SegmentResult>> takeResultsFor(Tagged<BasebandChunk> chunk) {
        List<Tagged<SegmentResult>> found = chunk.value().segments().stream()
                .flatMap(coreStart -> results.stream()
                        .filter(r ->
                                r.value().coreStart() == coreStart && r.origin().equals(chunk.origin()))
                        .limit(1))
                .toList();
        if (found.size() < chunk.value().segments().size()) {
            return Optional.empty();
        }
        found.forEach(results::remove);
        return Optional.of(found.stream().map(Tagged::value).toList());
    }

    public boolean isEmpty() {
        return pass == null && chunks.isEmpty() && results.isEmpty();
    }
}
