package org.otolith.cli.text;

import org.otolith.engine.driver.NodeReceiver;
import org.otolith.engine.driver.RollCall;
import org.otolith.engine.node.NodeReception;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.node.NodeStage;
import org.otolith.engine.position.PositionStage;
import org.otolith.engine.position.PositionState;
import org.otolith.engine.record.Block;
import org.otolith.engine.site.MessageUpdate;
import org.otolith.modem.check.Require;
import org.otolith.schemas.Reading;

/** Runs the node and position stages for {@code decode}, and passes on each message with its first arrivals. */
final class MessageOutput implements Printing, NodeStage.Output {
    private final NodeReceiver nodes;
    private final RollCall rollCall;
    private final PositionState state = new PositionState();
    private final PositionStage.Output messages;
    private final Messages said;
    private final Runnable atEnd;

    MessageOutput(NodeSet nodes, PositionStage.Output messages, Messages said, Runnable atEnd) {
        this.nodes = new NodeReceiver(nodes, this);
        rollCall = new RollCall(nodes);
        this.messages = messages;
        this.said = said;
        this.atEnd = atEnd;
    }

    @Override
    public void reception(NodeReception reception) {
        Require.that(
                reception.time() != null,
                "Positions and arrivals need the recordings' times; put them in the files' names, or give --start.");
        nodes.accept(reception);
    }

    @Override
    public void passed(Block block) {
        nodes.passed(block);
        PositionStage.onTime(state, nodes.clock(), messages);
    }

    @Override
    public void heard(MessageUpdate update) {
        PositionStage.accept(state, update, nodes.clock(), messages);
    }

    @Override
    public void reading(Reading reading) {
        rollCall.add(reading);
    }

    @Override
    public void finish() {
        nodes.finish();
        PositionStage.finish(state, messages);
        atEnd.run();
        nodes.refusals().forEach(said::say);
        rollCall.sentences().forEach(said::say);
    }
}
