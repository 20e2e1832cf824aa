package org.otolith.engine.node;

/** What the {@link NodeStage} is told of one node. */
public sealed interface NodeInput permits NodeReception, NodeInput.RollCall {
    int user();

    /**
     * Comes for every node when the job starts, so that one which has never been heard gets a status too.
     *
     * @param user the node's
     */
    record RollCall(int user) implements NodeInput {}
}
