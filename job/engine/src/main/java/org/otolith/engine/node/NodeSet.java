package org.otolith.engine.node;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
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

    /** A receiver that listens for the nodes too. */
    public ReceiverSettings addTo(ReceiverSettings receiver) {
        return receiver.withUsers(Stream.concat(receiver.users().stream(), byUser.keySet().stream())
                .toList());
    }
}
