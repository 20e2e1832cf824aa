package org.otolith.engine.link;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.otolith.modem.loss.LossState;
import org.otolith.modem.loss.SearchMemory;

/** The state of a {@link LinkStage} for one hydrophone. The fields are public for the serializer. */
public final class LinkState {
    /** The stretches that have not ended, by their numbers. The front end limits how many there are. */
    public final Map<Long, Stretch> stretches = new LinkedHashMap<>();

    /** The counts that have not been written. */
    public final List<Minute> minutes = new ArrayList<>();

    public final SearchMemory memory = new SearchMemory();

    /** When the driver will drop the state. Empty unless it is idle. */
    public OptionalLong timerMillis = OptionalLong.empty();

    /** One stretch of a run, whose residual is being searched. */
    public record Stretch(String run, LossState losses) {}

    /** Whether the state can be dropped with no loss of counts. */
    public boolean isIdle() {
        return stretches.isEmpty() && minutes.isEmpty();
    }
}
