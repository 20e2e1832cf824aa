package org.otolith.engine.pass;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.modem.stream.PassState;

/** The state of a {@link CancelStage} for one hydrophone. The fields are public for the serializer. */
public final class CancelState {
    /** In order. The first waits for the results of the segments that it names. */
    public final Deque<Tagged<PassMessage>> messages = new ArrayDeque<>();

    /** In the order they came, which is any. */
    public final List<Tagged<SegmentResult>> results = new ArrayList<>();

    public final Map<Tag.Key, PassState> passes = new LinkedHashMap<>();
    public final KeptLinks kept = new KeptLinks();
    public final PacketCounts counts = new PacketCounts();

    /** Takes out the results that a chunk names, in its order, if all of them have come. */
    Optional<List<SegmentResult>> takeResults(Tag.Key key, BasebandChunk chunk) {
        List<Tagged<SegmentResult>> found = new ArrayList<>();
        for (long name : chunk.segments()) {
            results.stream()
                    .filter(r -> r.value().name() == name && r.tag().key().equals(key))
                    .findFirst()
                    .ifPresent(found::add);
        }
        if (found.size() < chunk.segments().size()) {
            return Optional.empty();
        }
        found.forEach(results::remove);
        return Optional.of(found.stream().map(Tagged::value).toList());
    }

    public boolean isEmpty() {
        return passes.isEmpty() && messages.isEmpty() && results.isEmpty() && counts.isEmpty() && kept.isEmpty();
    }
}
