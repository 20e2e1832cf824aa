package org.otolith.engine.frontend;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;

/** The state of the {@link FrontEndStage} for one hydrophone. The fields are public for the serializer. */
public final class FrontEndState {
    public final String hydrophone;

    /** There is one, save while a new run takes over or a gap is filled. The one that was heard last comes last. */
    public final List<RunSection> open = new ArrayList<>();

    /** In the same order. */
    public final List<EndedRun> ended = new ArrayList<>();

    /** Of all these runs. None overlaps another, or what an open run still waits for. */
    public final List<Gap> gaps = new ArrayList<>();

    public Health health = new Health();

    /** The last number given to a run, a stretch or a flush. */
    public long lastNumber;

    public long heardMillis;
    public long lagMillis;
    public long reportedMillis;

    /** Whether a flush has followed the latest block. */
    public boolean flushed;

    /** When the driver will next call {@link FrontEndStage#onTime}. */
    public OptionalLong timerMillis = OptionalLong.empty();

    public FrontEndState(String hydrophone) {
        this.hydrophone = hydrophone;
    }
}
