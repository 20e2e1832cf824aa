package org.otolith.cli.text;

import java.io.IOException;
import org.otolith.engine.node.NodeReception;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.position.Locator;
import org.otolith.engine.position.LocatorState;
import org.otolith.engine.record.Block;
import org.otolith.engine.site.Site;
import org.otolith.schemas.Link;
import org.otolith.schemas.Packet;
import org.otolith.schemas.Reading;
import org.otolith.schemas.Transmission;

/** Chooses what {@code decode} prints on standard output, such as packets, readings or positions. */
public interface Printing {
    /** A recorder's next file begins, so far into its run. */
    default void file(String instrument, String file, double startS) throws IOException {}

    default void packet(Packet packet) {}

    default void transmission(Transmission transmission) {}

    /** A packet with its first path, or a reception that only an array decoded. */
    default void reception(NodeReception reception) {}

    /** The receiver has taken a block. */
    default void passed(Block block) {}

    default void finish() {}

    /** Links come after {@link #finish}. */
    default void link(Link link) {}

    static Printing packets(RecordPrinter printer) {
        printer.begin(Packet.getClassSchema());
        return new Printing() {
            @Override
            public void packet(Packet packet) {
                printer.print(packet);
            }
        };
    }

    static Printing transmissions(RecordPrinter printer) {
        printer.begin(Transmission.getClassSchema());
        return new Printing() {
            @Override
            public void transmission(Transmission transmission) {
                printer.print(transmission);
            }
        };
    }

    static Printing links(RecordPrinter printer) {
        printer.begin(Link.getClassSchema());
        return new Printing() {
            @Override
            public void link(Link link) {
                printer.printTotal(link);
            }
        };
    }

    static Printing labels(Labels labels, boolean severalRecorders) {
        return new Printing() {
            @Override
            public void file(String instrument, String file, double startS) throws IOException {
                labels.begin(severalRecorders ? instrument : "", file, startS);
            }

            @Override
            public void packet(Packet packet) {
                labels.print(packet);
            }
        };
    }

    static Printing readings(RecordPrinter printer, NodeSet nodes, Messages messages) {
        printer.begin(Reading.getClassSchema());
        return new ReadingOutput(printer, nodes, messages);
    }

    static Printing arrivals(RecordPrinter printer, NodeSet nodes, Messages messages) {
        printer.beginArrivals();
        return new MessageOutput(nodes, message -> messages.aside(() -> printer.print(message)), messages, () -> {});
    }

    static Printing positions(Site site, NodeSet nodes, PositionOutput positions, Messages messages) {
        Locator locator = new Locator(site);
        LocatorState state = new LocatorState();
        return new MessageOutput(nodes, message -> locator.accept(state, message, positions), messages, () -> {
            locator.finish(state, positions);
            positions.summarize(locator.soundSpeedMps(state));
        });
    }
}
