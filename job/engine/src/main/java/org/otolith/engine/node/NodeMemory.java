package org.otolith.engine.node;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** The state of the {@link NodeStage} for one node. The fields are public for the serializer. */
public final class NodeMemory {
    /** In the order in which they came. */
    public final List<Message> recent = new ArrayList<>();

    public final ReadingArchive archive = new ReadingArchive();
    public final Repeats repeats = new Repeats();

    /** For each of its latest keys, the one used last at the end. */
    public final List<Counters> counters = new ArrayList<>();

    public final Assemblies assemblies = new Assemblies();
    public final Liveness liveness = new Liveness();

    public long messages;

    /** It has only the reasons that have occurred. */
    public final Map<Refusal, Long> refused = new EnumMap<>(Refusal.class);

    /** Where its latest reading was heard best. */
    public @Nullable NodeReception best;

    /** The name in its latest status. */
    public String reportedName = "";

    /** Whether anything has changed since that status. */
    public boolean changed;

    /** When the driver will next call {@link NodeStage#onTime}. */
    public OptionalLong timerMillis = OptionalLong.empty();

    public long refused(Refusal reason) {
        return refused.getOrDefault(reason, 0L);
    }
}
