package org.otolith.cli.text;

import org.otolith.engine.driver.NodeReceiver;
import org.otolith.engine.driver.RollCall;
import org.otolith.engine.node.NodeReception;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.node.NodeStage;
import org.otolith.engine.node.Refusal;
import org.otolith.engine.record.Block;
import org.otolith.schemas.Reading;

/** Prints the readings of {@code decode --readings}, and counts them and the refused frames. */
final class ReadingOutput implements Printing, NodeStage.Output {
    private final RecordPrinter printer;
    private final Messages messages;
    private final NodeReceiver receiver;
    private final RollCall rollCall;
    private long readings;

    ReadingOutput(RecordPrinter printer, NodeSet nodes, Messages messages) {
        this.printer = printer;
        this.messages = messages;
        rollCall = new RollCall(nodes);
        receiver = new NodeReceiver(nodes, this);
    }

    @Override
    public void reception(NodeReception reception) {
        receiver.accept(reception);
    }

    @Override
    public void passed(Block block) {
        receiver.passed(block);
    }

    @Override
    public void reading(Reading reading) {
        readings++;
        rollCall.add(reading);
        messages.aside(() -> printer.print(reading));
    }

    @Override
    public void finish() {
        receiver.finish();
        messages.say("Readings: %s. Frames refused: %s forged, %s replayed."
                .formatted(readings, receiver.refused(Refusal.FORGED), receiver.refused(Refusal.REPLAYED)));
        receiver.refusals().forEach(messages::say);
        rollCall.sentences().forEach(messages::say);
    }
}
