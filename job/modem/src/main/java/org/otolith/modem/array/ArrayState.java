package org.otolith.modem.array;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.otolith.modem.link.LinkMemory;

/** What the {@link ArrayCombiner} remembers of one array. The fields are open so that they can be stored. */
public final class ArrayState<L> {
    public final List<ResidualChunk<L>> chunks = new ArrayList<>();

    /** Chunks that have overtaken the news of their blocks, in the order they came. */
    public final List<ResidualChunk<L>> early = new ArrayList<>();

    /** Receptions that are in no transmission yet. */
    public final List<Reception<L>> pending = new ArrayList<>();

    /** The latest transmissions, so that a reception that is found later makes no second one. */
    public final List<List<Reception<L>>> sent = new ArrayList<>();

    /** For each hydrophone, the ranges of time that have entered the job. The one that grew last comes last. */
    public final Map<String, List<Inflow>> inflows = new TreeMap<>();

    /** For each hydrophone, what its packets have shown of its links. The samples count on the array's clock. */
    public final Map<String, LinkMemory> links = new TreeMap<>();

    /** The ranges of time that the array is done with. */
    public final List<TimeRange> done = new ArrayList<>();

    /** When the driver last gave the array anything, and when it will look again; by its own clock. */
    public long heardMillis;

    public OptionalLong timerMillis = OptionalLong.empty();

    /**
     * Samples that are on their way through a hydrophone's passes.
     *
     * @param range what has entered the job
     * @param deliveredMicros how far its chunks have come
     * @param ended whether the last of them ended a stream
     */
    public record Inflow(TimeRange range, long deliveredMicros, boolean ended) {}
}
