package org.otolith.engine.option;

import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.otolith.engine.node.Field;
import org.otolith.engine.node.Layout;
import org.otolith.engine.node.Node;
import org.otolith.engine.node.NodeSet;
import org.otolith.modem.check.Require;
import org.otolith.modem.check.SettingException;
import org.otolith.modem.waveform.Profile;

/** Reads the config file's nodes, with their layouts and keys. */
public final class NodeConfig {
    private static final String LAYOUTS = "layouts";
    private static final String NODES = "nodes";
    private static final String NODE_KEYS = "node-keys";

    /** What the config file must allow. */
    public static final Set<String> KEYS = Set.of(LAYOUTS + YamlFile.SECTIONS, NODES + YamlFile.SECTIONS, NODE_KEYS);

    private final Profile profile;
    private final Map<String, Layout> layouts = new LinkedHashMap<>();
    private final Set<List<Object>> taken = new HashSet<>();

    private enum ByteOrder {
        BIG,
        LITTLE
    }

    private NodeConfig(Profile profile) {
        this.profile = profile;
    }

    /** The path is that of the config file. */
    public static NodeSet read(YamlFile file, Path path, Profile profile) {
        NodeConfig config = new NodeConfig(profile);
        file.lists(LAYOUTS, Set.of("name", "type", "scale", "offset", "byte-order"), config::field, config::layout)
                .forEach(layout -> config.layouts.put(layout.name(), layout));
        KeyFile keys = file.get(NODE_KEYS, name -> KeyFile.read(YamlFile.resolve(path, name)))
                .orElse(KeyFile.NONE);
        NodeSet nodes = new NodeSet(file.items(
                NODES,
                Set.of("user", "name", "layout", "expect-every", "max-delay", "depth-field"),
                item -> config.node(item, keys)));
        keys.checkAllAreUsed(nodes);
        return nodes;
    }

    private Field field(String layout, YamlFile item) {
        String name = item.required("name", text -> text);
        Require.that(
                taken.add(List.of(LAYOUTS, layout, name)),
                "the field '%s' is given twice; rename one.".formatted(name));
        return new Field(
                name,
                item.required("type", Field.Type::parse),
                item.get("byte-order", new Words<>(ByteOrder.class)).orElse(ByteOrder.BIG) == ByteOrder.LITTLE,
                item.get("scale", Numbers::decimal).orElse(BigDecimal.ONE),
                item.get("offset", Numbers::decimal).orElse(BigDecimal.ZERO));
    }

    private Layout layout(String name, List<Field> fields) {
        Layout layout = new Layout(name, fields);
        checkFits(layout, profile.payloadBytes(), "a payload");
        return layout;
    }

    private Node node(YamlFile item, KeyFile keys) {
        int user = item.required("user", Integer::valueOf);
        String name = item.required("name", text -> text);
        Require.that(
                taken.add(List.of("user", user)), "user %s is given twice; each node needs its own.".formatted(user));
        Require.that(
                taken.add(List.of("name", name)),
                "the name '%s' is given twice; each node needs its own.".formatted(name));
        Node node = new Node(
                user,
                name,
                item.get("layout", this::layoutNamed).orElse(Layout.NONE),
                item.get("expect-every", Times::parse).orElse(null),
                item.get("max-delay", Times::parse).orElse(Node.DEFAULT_MAX_DELAY),
                keys.keyOf(user),
                item.get("depth-field", text -> text).orElse(null));
        Require.that(
                node.dataBytes(profile) > 0,
                "a payload of %s bytes has no room for a sealed frame; remove the key."
                        .formatted(profile.payloadBytes()));
        checkFits(node.layout(), node.dataBytes(profile), "a sealed frame");
        return node;
    }

    private Layout layoutNamed(String name) {
        Layout layout = layouts.get(name);
        if (layout == null) {
            throw new SettingException("'%s' is no known layout; %s."
                    .formatted(
                            name,
                            layouts.isEmpty()
                                    ? "define it under 'layouts'"
                                    : "choose from " + String.join(", ", layouts.keySet())));
        }
        return layout;
    }

    private static void checkFits(Layout layout, int bytes, String where) {
        Require.that(
                layout.bits() <= Byte.SIZE * bytes,
                "the layout '%s' is too long: it has %s bits, and %s holds %s (%s bytes); shorten it."
                        .formatted(layout.name(), layout.bits(), where, Byte.SIZE * bytes, bytes));
    }
}
