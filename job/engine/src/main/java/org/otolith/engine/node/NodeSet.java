package org.otolith.engine.node;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.otolith.engine.site.Site;
import org.otolith.engine.site.Station;
import org.otolith.modem.check.Require;
import org.otolith.modem.setting.ReceiverSettings;

/** The configured nodes, by user. */
public final class NodeSet implements Serializable {
    public static final NodeSet NONE = new NodeSet(List.of());

    private static final long serialVersionUID = 1L;

    private final Map<Integer, Node> byUser = new LinkedHashMap<>();

    public NodeSet(List<Node> nodes) {
        nodes.forEach(node -> byUser.put(node.user(), node));
    }

    public List<Node> all() {
        return List.copyOf(byUser.values());
    }

    public Set<Integer> users() {
        return Set.copyOf(byUser.keySet());
    }

    public boolean isEmpty() {
        return byUser.isEmpty();
    }

    public Optional<Node> of(int user) {
        return Optional.ofNullable(byUser.get(user));
    }

    /** Positions are those of nodes' messages, so the site's beacons must be nodes too. */
    public void checkServes(Site site) {
        Require.that(
                !isEmpty(), "Positions need nodes; list the tags and the beacons under 'nodes' in the config file.");
        for (Station beacon : site.beacons()) {
            Require.that(
                    byUser.values().stream().anyMatch(node -> node.name().equals(beacon.name())),
                    "The beacon '%s' is not among the nodes; add it under 'nodes', with its user."
                            .formatted(beacon.name()));
        }
    }

    /** A receiver that listens for the nodes too. */
    public ReceiverSettings addTo(ReceiverSettings receiver) {
        return receiver.withUsers(Stream.concat(receiver.users().stream(), byUser.keySet().stream())
                .toList());
    }
}
