package org.otolith.engine.node;

/** An input of the {@link NodeStage} for one node: a reception, or a roll call. */
public sealed interface NodeInput permits NodeReception, NodeInput.RollCall {
    int user();

    /** Sent for every node when the job starts, so that a node with no reception yet gets a status too. */
    record RollCall(int user) implements NodeInput {}
}
