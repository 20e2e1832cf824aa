package org.otolith.cli.text;

import java.util.EnumMap;
import java.util.Map;
import org.otolith.engine.node.NodeStage;
import org.otolith.engine.node.Refusal;
import org.otolith.schemas.Reading;

/** Prints {@code decode}'s readings, and counts them and the frames that gave none. */
public final class ReadingOutput implements NodeStage.Output {
    private final RecordPrinter printer;
    private final Messages messages;
    private final Map<Refusal, Long> refused = new EnumMap<>(Refusal.class);
    private long readings;

    public ReadingOutput(RecordPrinter printer, Messages messages) {
        this.printer = printer;
        this.messages = messages;
    }

    @Override
    public void reading(Reading reading) {
        readings++;
        messages.aside(() -> printer.print(reading));
    }

    @Override
    public void refused(Refusal reason) {
        refused.merge(reason, 1L, Long::sum);
    }

    public void report() {
        long forged = refused.getOrDefault(Refusal.FORGED, 0L);
        messages.say("Readings: %s. Frames refused: %s forged, %s replayed."
                .formatted(readings, forged, refused.getOrDefault(Refusal.REPLAYED, 0L)));
        if (forged > 0 && readings == 0) {
            messages.say("A frame that was sealed with another key, or with none, counts as forged; check node-keys.");
        }
    }
}
