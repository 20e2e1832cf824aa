package org.otolith.engine.driver;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BinaryOperator;
import org.otolith.engine.node.Node;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.node.NodeStage;
import org.otolith.schemas.Reading;

/** Names the nodes that a recording lacks, wholly or at its end. A dead node has no link that could show it. */
public final class RollCall {
    private static final int MAX_NAMED = 20;

    private final NodeSet nodes;
    private final Set<Integer> heard = new HashSet<>();

    /** By user. A reading may have no time. */
    private final Map<Integer, Instant> lastTimes = new HashMap<>();

    public RollCall(NodeSet nodes) {
        this.nodes = nodes;
    }

    public void add(Reading reading) {
        heard.add(reading.getUser());
        if (reading.getTime() != null) {
            lastTimes.merge(reading.getUser(), reading.getTime(), BinaryOperator.maxBy(Instant::compareTo));
        }
    }

    /** A sentence on the nodes that gave no reading, and one on those that fell silent, if there are any. */
    public List<String> sentences() {
        List<String> never = new ArrayList<>();
        List<String> silent = new ArrayList<>();
        for (Node node : nodes.all()) {
            Instant last = lastTimes.get(node.user());
            if (!heard.contains(node.user())) {
                never.add(node.name());
            } else if (last != null && isOverdue(node, last)) {
                silent.add("%s after %s".formatted(node.name(), last.truncatedTo(ChronoUnit.SECONDS)));
            }
        }
        List<String> sentences = new ArrayList<>();
        if (!never.isEmpty()) {
            sentences.add(("No reading from %s of %s nodes: %s. "
                            + "If --links has no row for such a node, it did not send or was out of reach.")
                    .formatted(never.size(), nodes.all().size(), list(never)));
        }
        if (!silent.isEmpty()) {
            sentences.add("Fell silent while other nodes were still heard: %s.".formatted(list(silent)));
        }
        return sentences;
    }

    /** The latest reading of any node shows how long the hydrophones listened. */
    private boolean isOverdue(Node node, Instant last) {
        Duration every = node.expectEvery();
        return every != null
                && last.plus(every.multipliedBy(NodeStage.SILENT_AFTER_INTERVALS))
                        .isBefore(Collections.max(lastTimes.values()));
    }

    private static String list(List<String> all) {
        return String.join(", ", all.subList(0, Math.min(all.size(), MAX_NAMED)))
                + (all.size() > MAX_NAMED ? ", and " + (all.size() - MAX_NAMED) + " more" : "");
    }
}
