package org.otolith.modem.array;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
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

    /** For each hydrophone, where its latest blocks lie in time. */
    public final Map<String, Member> members = new TreeMap<>();

    /** The latest transmissions in brief, the oldest first. */
    public final List<Heard> heard = new ArrayList<>();

    /** For the hydrophones that have heard the majority's packets at other times. */
    public final Map<String, Votes> votes = new TreeMap<>();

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

    /**
     * A hydrophone's place among the others.
     *
     * @param span its blocks since its times last jumped
     * @param turnMicros when it last sent a block, on a clock that runs with the samples of the busiest member
     * @param agreed whether it has been in step with another member within that span
     * @param stray null while it is in the group that the array follows
     * @param leftOut the times whose chunks are dropped when they come out of the passes
     */
    public record Member(
            TimeRange span,
            long turnMicros,
            boolean agreed,
            @Nullable Stray stray,
            List<TimeRange> leftOut) {
        long position() {
            return span.toMicros();
        }
    }

    /**
     * A member outside the group that the array follows.
     *
     * @param range its blocks since it strayed
     * @param steady the last of them, which have kept about one distance from the group, {@code aheadMicros}
     */
    public record Stray(TimeRange range, TimeRange steady, long aheadMicros, boolean leftOut) {}

    /** A transmission: a hash of its user and payload, its time, and a bit for each member that heard it. */
    public record Heard(long content, long micros, long members) {}

    /** How many packets in a row a member has heard at about one offset from the majority. */
    public record Votes(int count, long aheadMicros) {}
}
