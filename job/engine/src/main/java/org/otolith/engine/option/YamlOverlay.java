package org.otolith.engine.option;

import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import org.otolith.modem.check.Require;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/**
 * Lays one YAML file over a base. Keys are merged at every level, and so are lists whose items have a {@code name}. Any
 * other value replaces the base's.
 *
 * @param line the upper file's line that names the base. A complaint about one of the base's values is given this line
 * @param pathKeys their values are relative to the base
 */
record YamlOverlay(Path base, int line, Set<String> pathKeys) {
    private static final int LINE_WIDTH = 200;

    /** A copy of the base's node that can stand in the upper file. */
    Node moved(Node node) {
        Mark mark = new Mark("", 0, line - 1, 0, new int[0], 0);
        if (node instanceof MappingNode mapping) {
            List<NodeTuple> entries =
                    mapping.getValue().stream().map(this::moved).toList();
            return new MappingNode(node.getTag(), true, entries, mark, mark, mapping.getFlowStyle());
        }
        if (node instanceof SequenceNode list) {
            List<Node> items = list.getValue().stream().map(this::moved).toList();
            return new SequenceNode(node.getTag(), true, items, mark, mark, list.getFlowStyle());
        }
        ScalarNode scalar = (ScalarNode) node;
        return new ScalarNode(node.getTag(), scalar.getValue(), mark, mark, scalar.getScalarStyle());
    }

    private NodeTuple moved(NodeTuple entry) {
        Node value = entry.getValueNode();
        if (pathKeys.contains(keyOf(entry)) && value instanceof ScalarNode typed) {
            String whole = YamlFile.resolve(base, typed.getValue().strip())
                    .toAbsolutePath()
                    .toString();
            value = new ScalarNode(Tag.STR, whole, null, null, DumperOptions.ScalarStyle.PLAIN);
        }
        return new NodeTuple(moved(entry.getKeyNode()), moved(value));
    }

    Node merged(Node under, Node over) {
        if (under instanceof MappingNode low && over instanceof MappingNode high) {
            List<NodeTuple> entries = merged(low.getValue(), high.getValue(), YamlOverlay::keyOf, this::mergedEntry);
            return new MappingNode(
                    over.getTag(), true, entries, over.getStartMark(), over.getEndMark(), low.getFlowStyle());
        }
        if (under instanceof SequenceNode low
                && over instanceof SequenceNode high
                && high.getValue().stream().anyMatch(item -> !nameOf(item).isEmpty())) {
            List<Node> items = merged(low.getValue(), high.getValue(), YamlOverlay::nameOf, this::merged);
            return new SequenceNode(
                    over.getTag(), true, items, over.getStartMark(), over.getEndMark(), low.getFlowStyle());
        }
        return over;
    }

    private NodeTuple mergedEntry(NodeTuple under, NodeTuple over) {
        // The list would look like an addition, and yet drop all of the table's rows.
        Require.that(
                !(pathKeys.contains(keyOf(over))
                        && under.getValueNode() instanceof ScalarNode
                        && over.getValueNode() instanceof SequenceNode),
                "the base's '%s' is a file, to which a list cannot be added; name a changed copy of that file."
                        .formatted(keyOf(over)));
        return new NodeTuple(over.getKeyNode(), merged(under.getValueNode(), over.getValueNode()));
    }

    /** A name that the upper file has twice is kept twice, so that the reader refuses it. */
    private static <T> List<T> merged(List<T> under, List<T> over, Function<T, String> name, BinaryOperator<T> merge) {
        List<T> all = new ArrayList<>(under);
        Map<String, Integer> unmatched = new HashMap<>();
        for (int i = 0; i < under.size(); i++) {
            unmatched.put(name.apply(under.get(i)), i);
        }
        for (T part : over) {
            Integer index = unmatched.remove(name.apply(part));
            if (index == null) {
                all.add(part);
            } else {
                all.set(index, merge.apply(all.get(index), part));
            }
        }
        return all;
    }

    private static String keyOf(NodeTuple entry) {
        return YamlFile.keyOf(textOf(entry.getKeyNode()));
    }

    private static String nameOf(Node item) {
        return item instanceof MappingNode mapping
                ? mapping.getValue().stream()
                        .filter(entry -> keyOf(entry).equals("name"))
                        .map(entry -> textOf(entry.getValueNode()))
                        .findFirst()
                        .orElse("")
                : "";
    }

    private static String textOf(Node node) {
        return node instanceof ScalarNode scalar ? scalar.getValue().strip() : "";
    }

    static String text(NodeTuple entry) {
        DumperOptions style = new DumperOptions();
        style.setWidth(LINE_WIDTH);
        style.setIndicatorIndent(2);
        style.setIndentWithIndicator(true);
        StringWriter text = new StringWriter();
        new Yaml(style).serialize(new MappingNode(Tag.MAP, List.of(entry), DumperOptions.FlowStyle.BLOCK), text);
        return text.toString();
    }
}
