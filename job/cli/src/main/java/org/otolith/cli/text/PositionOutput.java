package org.otolith.cli.text;

import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.otolith.engine.position.Locator;
import org.otolith.engine.position.SiteFault;
import org.otolith.engine.position.Unplaced;
import org.otolith.engine.site.Site;
import org.otolith.schemas.Position;

/** Prints positions, and afterwards says why the other messages have none. */
public final class PositionOutput implements Locator.Output {
    /** Further nodes are counted, and not named. */
    private static final int MAX_COUNTED_NODES = 10_000;

    private static final int NAMED_NODES = 3;

    private final Site site;
    private final RecordPrinter printer;
    private final Messages messages;
    private final Consumer<Position> listener;
    private final Map<Unplaced, Long> unplaced = new EnumMap<>(Unplaced.class);
    private final Map<Unplaced, Map<String, Long>> unplacedByNode = new EnumMap<>(Unplaced.class);
    private final Map<String, String> faults = new LinkedHashMap<>();
    private long positions;

    /** The listener gets each position too. */
    public PositionOutput(Site site, RecordPrinter printer, Messages messages, Consumer<Position> listener) {
        this.site = site;
        this.printer = printer;
        this.messages = messages;
        this.listener = listener;
        printer.begin(Position.getClassSchema());
    }

    @Override
    public void position(Position position) {
        positions++;
        messages.aside(() -> printer.print(position));
        listener.accept(position);
    }

    @Override
    public void unplaced(String node, Unplaced reason) {
        unplaced.merge(reason, 1L, Long::sum);
        Map<String, Long> nodes = unplacedByNode.computeIfAbsent(reason, first -> new TreeMap<>());
        if (nodes.size() < MAX_COUNTED_NODES || nodes.containsKey(node)) {
            nodes.merge(node, 1L, Long::sum);
        }
    }

    @Override
    public void fault(SiteFault fault) {
        // The latest word on a station is the best.
        faults.put(fault.name(), fault.sentence());
    }

    /** Ends the output first, since the summary may go to the same terminal. */
    public void summarize(double soundSpeedMps) {
        messages.aside(printer::finish);
        faults.values().forEach(messages::warn);
        unplaced.forEach((reason, count) -> messages.say("No position for %s %s that %s, mostly of %s. %s"
                .formatted(
                        count,
                        count == 1 ? "message" : "messages",
                        reason.cause(),
                        mostAffected(reason),
                        reason.advice())));
        if (site.beacons().isEmpty()) {
            messages.say("The site has no beacons, so its hydrophones are taken to share one clock.");
        }
        long all =
                positions + unplaced.values().stream().mapToLong(count -> count).sum();
        messages.say("Positions: %s of %s messages.".formatted(positions, all)
                + (positions == 0
                        ? ""
                        : " The speed of sound fits as %s m/s.".formatted(RecordPrinter.fixed(soundSpeedMps, 1))));
    }

    private String mostAffected(Unplaced reason) {
        return unplacedByNode.getOrDefault(reason, Map.of()).entrySet().stream()
                .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
                .limit(NAMED_NODES)
                .map(node -> "%s (%s)".formatted(node.getKey(), node.getValue()))
                .collect(Collectors.joining(", "));
    }
}
