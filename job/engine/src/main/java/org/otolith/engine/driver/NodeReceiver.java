package org.otolith.engine.driver;

import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.otolith.engine.array.BlockNotice;
import org.otolith.engine.node.Coverage;
import org.otolith.engine.node.NodeMemory;
import org.otolith.engine.node.NodeReception;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.node.NodeStage;
import org.otolith.engine.node.Refusal;
import org.otolith.engine.record.Block;
import org.otolith.engine.time.JobClock;

/** Runs the {@link NodeStage} for {@code decode}. The time of the samples takes the place of the job's clock. */
public final class NodeReceiver {
    /** By then the passes and the arrays have given out a packet, save in the longest chains of collisions. */
    private static final long LAG_MILLIS = 8000;

    /** A larger step of the samples' time is a jump to another recording. */
    private static final long MAX_STEP_MILLIS = 60_000;

    private final NodeSet nodes;
    private final NodeStage stage;
    private final NodeStage.Output out;
    private final Map<Integer, NodeMemory> memories = new TreeMap<>();
    private long nowMillis = LAG_MILLIS;
    private long samplesMillis;

    public NodeReceiver(NodeSet nodes, NodeStage.Output out) {
        this.nodes = nodes;
        this.out = out;
        stage = new NodeStage(nodes);
    }

    public void accept(NodeReception reception) {
        if (nodes.of(reception.user()).isPresent()) {
            NodeMemory memory = memories.computeIfAbsent(reception.user(), user -> new NodeMemory());
            long dueMillis = stage.accept(memory, reception, clock(), out);
            memory.timerMillis = OptionalLong.of(Math.min(dueMillis, memory.timerMillis.orElse(dueMillis)));
        }
    }

    /** Lets the time run on to a block's end. */
    public void passed(Block block) {
        long stepMillis = BlockNotice.of(block).range().toMicros() / 1000 - samplesMillis;
        if (stepMillis <= 0 && stepMillis > -MAX_STEP_MILLIS) {
            return;
        }
        samplesMillis += stepMillis;
        // Recordings with no common clock come one after the other, and a jump back says nothing of time.
        nowMillis += Math.max(0, Math.min(stepMillis, MAX_STEP_MILLIS));
        memories.forEach((user, memory) -> {
            if (memory.timerMillis.isPresent() && memory.timerMillis.getAsLong() <= nowMillis) {
                memory.timerMillis = stage.onTime(user, memory, hydrophone -> Coverage.NONE, clock(), out);
            }
        });
    }

    public void finish() {
        memories.forEach((user, memory) -> stage.finish(user, memory, hydrophone -> Coverage.NONE, nowMillis, out));
    }

    /** How many of all nodes' frames were refused for a reason. */
    public long refused(Refusal reason) {
        return memories.values().stream()
                .mapToLong(memory -> memory.refused(reason))
                .sum();
    }

    /** A sentence for each node and each reason for which its frames were refused. */
    public List<String> refusals() {
        return memories.entrySet().stream()
                .flatMap(node -> stage.refusals(node.getKey(), node.getValue()).stream())
                .toList();
    }

    /** The stages that follow this one use it too. */
    public JobClock clock() {
        return new JobClock(nowMillis, nowMillis - LAG_MILLIS, 0);
    }
}
