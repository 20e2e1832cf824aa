package org.otolith.engine.option;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.otolith.engine.layout.Layout;
import org.otolith.engine.node.Node;
import org.otolith.engine.node.NodeKey;
import org.otolith.engine.node.NodeSet;
import org.otolith.modem.check.Require;
import org.otolith.modem.check.SettingException;
import org.otolith.modem.waveform.Profile;

/** Reads the config file's nodes, with their layouts and keys. The nodes may be the rows of a CSV table. */
public final class NodeConfig {
    private static final String NODES = "nodes";
    private static final String NODE_KEYS = "node-keys";

    /** What the config file must allow. */
    public static final Set<String> KEYS =
            Set.of(LayoutConfig.KEY + YamlFile.SECTIONS, NODES + YamlFile.SECTIONS, NODES, NODE_KEYS);

    private static final Set<String> ENTRY_KEYS = Set.of(
            "user",
            "name",
            "layout",
            "expect-every",
            "max-delay",
            "depth-field",
            "sealed",
            "copies-within",
            "parts",
            "from");

    /** A table's columns that are for people. Any other unknown column may be a misspelt key. */
    private static final Pattern REMARKS = Pattern.compile("|#.*|notes?|comments?|remarks?");

    private final Profile profile;
    private final LayoutConfig layouts;
    private final KeyFile keys;

    /** Whether the node of this name is about to get a key. */
    private final Predicate<String> getsKey;

    private final Set<List<Object>> starts = new HashSet<>();
    private final Map<String, Integer> usersByName = new HashMap<>();
    private final Set<String> warnings = new LinkedHashSet<>();

    /** The names of the users that have no key, and an entry that does not say {@code sealed: false}. */
    private final Map<Integer, String> keyless = new LinkedHashMap<>();

    private NodeConfig(YamlFile file, KeyFile keys, Profile profile, Predicate<String> getsKey) {
        this.profile = profile;
        this.keys = keys;
        this.getsKey = getsKey;
        layouts = new LayoutConfig(file);
    }

    /** The path is that of the config file. */
    public static NodeSet read(YamlFile file, Path path, Profile profile) {
        KeyFile keys = file.get(
                        NODE_KEYS,
                        name -> KeyFile.read(YamlFile.resolve(path, name)).checkedNotEmpty())
                .orElse(KeyFile.NONE);
        return new NodeConfig(file, keys, profile, name -> false).nodes(file, path);
    }

    /** A node that is only planned, with the {@code layout} and {@code depth-field} of a part of the file. */
    public static Node planned(YamlFile file, YamlFile part, Duration interval, Node.Sending sending) {
        return new Node(
                1,
                "planned",
                new LayoutConfig(file).of(part, "layout"),
                interval,
                Node.DEFAULT_MAX_DELAY,
                List.of(),
                part.get("depth-field", text -> text).orElse(null),
                sending,
                null);
    }

    /** Reads the nodes though the named ones lack their keys. With no names, any may, and so may the key file. */
    public static Keyring keyring(YamlFile file, Path path, Profile profile, List<String> names) {
        Path keysPath = file.get(NODE_KEYS, name -> YamlFile.resolve(path, name))
                .orElseThrow(() -> new SettingException(
                        "%s names no file for the keys; add the line 'node-keys: keys.yaml'.".formatted(path)));
        KeyFile keys = Files.exists(keysPath) ? KeyFile.read(keysPath) : KeyFile.empty(keysPath);
        NodeConfig config = new NodeConfig(file, keys, profile, name -> names.isEmpty() || names.contains(name));
        return new Keyring(keys, config.nodes(file, path), config.keyless, names);
    }

    private NodeSet nodes(YamlFile file, Path path) {
        List<Node> entries = file.get(NODES, name -> YamlFile.resolve(path, name))
                .map(this::rows)
                .orElseGet(() -> file.items(NODES, ENTRY_KEYS, this::entry));
        keys.checkAllAreUsed(entries);
        List<String> unsure = keyless.values().stream().filter(getsKey.negate()).toList();
        if (!keys.entries().isEmpty() && !unsure.isEmpty()) {
            warnings.add(("%s has no key for %s. If such a node seals its frames, its values will be wrong. "
                            + "Add its key, or give it 'sealed: false'.")
                    .formatted(keys.path(), String.join(", ", unsure)));
        }
        return new NodeSet(entries, List.copyOf(warnings));
    }

    private List<Node> rows(Path table) {
        List<Node> entries = new ArrayList<>();
        CsvTable.read(table, List.of("user", "name"), row -> {
            if (entries.isEmpty()) {
                checkColumns(row);
            }
            row.refuseThousandsPoint("expect_every");
            row.refuseThousandsPoint("max_delay");
            entries.add(YamlFile.readRow(row, ENTRY_KEYS, this::entry));
        });
        Require.that(!entries.isEmpty(), table + " has no rows; give each node's user and name.");
        return entries;
    }

    private void checkColumns(CsvTable.Row row) {
        List<String> unknown = new ArrayList<>();
        for (String column : row.columns()) {
            String key = column.replace('_', '-');
            if (ENTRY_KEYS.contains(key)) {
                Require.that(
                        Collections.frequency(row.columns(), column) == 1,
                        "%s has two columns named %s; remove one.".formatted(row.path(), key));
            } else if (!REMARKS.matcher(column).matches()) {
                unknown.add(key);
            }
        }
        if (!unknown.isEmpty()) {
            warnings.add(
                    "%s: these columns are no keys of a node, and are not read: %s. Put a # before a remark's name."
                            .formatted(row.path(), String.join(", ", unknown)));
        }
    }

    private Node entry(YamlFile item) {
        int user = item.required("user", Numbers::whole);
        String name = item.required("name", text -> text);
        Instant from = item.get("from", Times::instant).orElse(null);
        Require.that(
                starts.add(Arrays.asList(user, from)),
                "user %s is given twice; each node needs its own, and a later entry for one needs a later 'from'."
                        .formatted(user));
        Require.that(
                usersByName.computeIfAbsent(name, unused -> user) == user,
                "the name '%s' is given twice; each node needs its own.".formatted(name));
        Node node = new Node(
                user,
                name,
                layouts.of(item, "layout"),
                item.get("expect-every", Times::parse).orElse(null),
                item.get("max-delay", Times::parse).orElse(Node.DEFAULT_MAX_DELAY),
                keysOf(user, name, item.get("sealed", Words::truth)),
                item.get("depth-field", text -> text).orElse(null),
                new Node.Sending(
                        item.get("copies-within", Times::parse).orElse(Duration.ZERO),
                        item.get("parts", Words::truth).orElse(false)),
                from);
        checkFits(node);
        warnOfCloseCopies(node);
        return node;
    }

    private List<NodeKey> keysOf(int user, String name, Optional<Boolean> sealed) {
        if (!sealed.orElse(true)) {
            return List.of();
        }
        if (!keys.keysOf(user).isEmpty()) {
            return keys.keysOf(user);
        }
        keyless.put(user, name);
        if (getsKey.test(name)) {
            // It stands for the key that is about to be made, which must leave room for the layout.
            return List.of(new NodeKey(new byte[NodeKey.BYTES]));
        }
        Require.that(
                sealed.isEmpty(),
                "%s is sealed, and has no key; add a line for user %s to the file that node-keys names."
                        .formatted(name, user));
        return List.of();
    }

    private void warnOfCloseCopies(Node node) {
        Duration every = node.expectEvery();
        if (every != null
                && !node.sealed()
                && !node.copiesWithin().isZero()
                && every.compareTo(node.copiesWithin().multipliedBy(2).plus(node.maxDelay())) <= 0) {
            warnings.add(("%s has no key, and sends within twice its copies-within plus max-delay. "
                            + "Two of its messages with the same data may count as one; lower copies-within.")
                    .formatted(node.name()));
        }
    }

    private void checkFits(Node node) {
        Require.that(
                node.dataBytes(profile) > 0,
                "a payload of %s bytes has no room for a sealed frame; remove the key."
                        .formatted(profile.payloadBytes()));
        int bytes = node.messageBytes(profile);
        Require.that(
                bytes > 0,
                "a frame of %s bytes has no room for a part; remove 'parts'.".formatted(node.dataBytes(profile)));
        boolean parts = node.sending().parts();
        for (Layout layout : node.layouts().all()) {
            Require.that(
                    layout.bits() <= Byte.SIZE * bytes,
                    "the layout '%s' is too long: it has %s bits, and %s holds %s (%s bytes); shorten it%s."
                            .formatted(
                                    layout.name(),
                                    layout.bits(),
                                    parts ? "a message in parts" : node.sealed() ? "a sealed frame" : "a payload",
                                    Byte.SIZE * bytes,
                                    bytes,
                                    parts
                                            ? ""
                                            : node.sealed()
                                                    ? ", or give the node 'parts: true' or 'sealed: false'"
                                                    : ", or give the node 'parts: true'"));
        }
    }
}
