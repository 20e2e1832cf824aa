package org.otolith.engine.option;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.node.Node;
import org.otolith.engine.node.NodeKey;
import org.otolith.engine.node.NodeSet;
import org.otolith.modem.check.Require;

/** Makes keys for nodes, and adds them to the key file. No key is ever removed or printed. */
public final class Keyring {
    private final KeyFile file;
    private final NodeSet nodes;
    private final Map<Integer, String> keyless;
    private final List<String> names;

    Keyring(KeyFile file, NodeSet nodes, Map<Integer, String> keyless, List<String> names) {
        this.file = file;
        this.nodes = nodes;
        this.keyless = keyless;
        this.names = names;
    }

    public List<String> warnings() {
        return nodes.warnings();
    }

    public Path path() {
        return file.path();
    }

    /**
     * Gives each named node a new key, and keeps its old ones. With no names, each node that lacks a key gets one.
     *
     * @return the names of the nodes that got a key
     */
    public List<String> add() throws IOException {
        Map<Integer, String> wanted = new LinkedHashMap<>(names.isEmpty() ? keyless : Map.of());
        names.forEach(name -> wanted.put(userOf(name), name));
        List<@Nullable String> lines = new ArrayList<>(file.lines());
        SecureRandom random = new SecureRandom();
        wanted.forEach((user, name) -> {
            byte[] secret = new byte[NodeKey.BYTES];
            random.nextBytes(secret);
            String key = HexFormat.of().formatHex(secret);
            KeyFile.Entry old = file.entries().get(user);
            if (old == null) {
                lines.add("%s: %s  # %s".formatted(user, key, name.replaceAll("[\\p{Cc}\\v]", "?")));
                return;
            }
            Require.that(
                    old.hex().size() < Node.MAX_KEYS,
                    "%s has %s keys, which is the limit; remove its oldest from %s."
                            .formatted(name, Node.MAX_KEYS, path()));
            String comments = old.lines().stream()
                    .map(number -> file.lines().get(number - 1).replaceFirst("^[^#]*", ""))
                    .filter(comment -> !comment.isEmpty())
                    .collect(Collectors.joining(" "));
            old.lines().forEach(number -> lines.set(number - 1, null));
            lines.set(
                    old.lines().get(0) - 1,
                    "%s: [%s, %s]  %s"
                            .formatted(user, key, String.join(", ", old.hex()), comments)
                            .strip());
        });
        if (!wanted.isEmpty()) {
            replaceFile(lines.stream().filter(Objects::nonNull).collect(Collectors.joining("\n", "", "\n")));
        }
        return List.copyOf(wanted.values());
    }

    private int userOf(String name) {
        List<Node> named = nodes.entries().stream()
                .filter(node -> node.name().equals(name))
                .toList();
        Require.that(!named.isEmpty(), "No node is named '%s'; add it to the config's nodes.".formatted(name));
        Require.that(
                named.stream().anyMatch(Node::sealed), "%s says 'sealed: false'; remove that first.".formatted(name));
        return named.get(0).user();
    }

    /** A temporary file is made for its owner alone, and a crash before the move leaves the old keys whole. */
    private void replaceFile(String text) throws IOException {
        Path target = Files.exists(path()) ? path().toRealPath() : path().toAbsolutePath();
        Path folder = Objects.requireNonNull(target.getParent());
        Require.that(Files.isWritable(folder), folder + " is not a folder that you may write to; check node-keys.");
        Path temporary = Files.createTempFile(folder, ".keys", ".tmp");
        try {
            Files.writeString(temporary, text, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
            if (Files.exists(target)) {
                // An administrator who adds keys must not take the file from the job's user.
                Files.setOwner(temporary, Files.getOwner(target));
            }
            Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(temporary);
        }
    }
}
