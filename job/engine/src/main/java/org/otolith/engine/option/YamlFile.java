package org.otolith.engine.option;

import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.io.StringWriter;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.text.similarity.LevenshteinDistance;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.check.Require;
import org.otolith.modem.check.SettingException;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.reader.UnicodeReader;
import picocli.CommandLine.ITypeConverter;

/** A YAML file of keys and values. Each value is kept as text with its line number, for error messages. */
public final class YamlFile {
    /** At the end of a known key, it stands for any number from 1 to 9999. */
    static final String ANY_NUMBER = "N";

    /** At the end of a known key, it says that named parts, or a list of parts, are nested under the key. */
    public static final String SECTIONS = ":";

    /** Room for a profile with long tables for every user. */
    private static final int MAX_BYTES = 32 << 20;

    /** What may be a node's key that was put in the wrong place, and so is never quoted. */
    private static final Pattern SECRET =
            Pattern.compile("\\p{XDigit}{24,}+|(\\p{XDigit}{2}[ :,-]++){12,}+\\p{XDigit}*+");

    /**
     * Text from a web page has no-break spaces where YAML needs spaces: before a key, after its colon, and between a
     * list's items. One inside a value stays, since a plain space could end the value there.
     */
    private static final Pattern NO_BREAK_SPACES =
            Pattern.compile("(?m)(?:^|(?<=[{\\[,]))[- \u00a0]*+(?:[^\\s\u00a0:,{\\[]++[ \u00a0]*+:[ \u00a0]++)?");

    private final Path path;
    private final Map<String, Value> values = new LinkedHashMap<>();

    private final Map<String, NodeTuple> sections = new HashMap<>();

    private @Nullable Node root;

    /** A list has its items, and their text with commas between them. */
    private record Value(String text, @Nullable List<String> items, int line) {}

    private YamlFile(Path path) {
        this.path = path;
    }

    /** Reads UTF-8, or UTF-16 with a byte-order mark, and refuses any key that is not known. */
    public static YamlFile read(Path path, Set<String> knownKeys) {
        return of(path, new YamlFile(path).compose(), knownKeys);
    }

    private static YamlFile of(Path path, @Nullable Node root, Set<String> knownKeys) {
        YamlFile file = new YamlFile(path);
        file.root = root;
        if (root instanceof MappingNode mapping) {
            mapping.getValue().forEach(entry -> file.add(entry, knownKeys));
            file.values.forEach((key, value) -> file.checkNotEmpty(key, value, "give one or remove the line"));
        } else if (root != null) {
            throw file.error(root.getStartMark().getLine() + 1, "write one 'key: value' on each line.");
        }
        return file;
    }

    /**
     * This whole file laid over the one that its key {@code baseKey} names, as {@link YamlOverlay} does it.
     *
     * @param pathKeys the keys whose values are paths
     */
    public YamlFile over(YamlFile base, String baseKey, Set<String> knownKeys, Set<String> pathKeys) {
        int line = Objects.requireNonNull(values.get(baseKey)).line();
        YamlOverlay overlay = new YamlOverlay(base.path, line, pathKeys);
        Node under = overlay.moved(Objects.requireNonNull(base.root));
        return of(path, at(line, () -> overlay.merged(under, Objects.requireNonNull(root))), knownKeys);
    }

    /** A key with all that is nested under it, as YAML for another file. It is empty if the key has no parts. */
    public String textOf(String key) {
        return sections.containsKey(key) ? YamlOverlay.text(sections.get(key)) : "";
    }

    public boolean hasSection(String key) {
        return sections.containsKey(key);
    }

    /** Reads a table's row as if its cells were keys' values. An empty cell is a key that is left out. */
    static <T> T readRow(CsvTable.Row row, Set<String> knownKeys, Function<YamlFile, T> reader) {
        YamlFile file = new YamlFile(row.path());
        int line = Math.toIntExact(row.line());
        for (String key : knownKeys) {
            String cell = row.cell(key.replace('-', '_'));
            if (!cell.isEmpty()) {
                file.values.put(key, new Value(cell, null, line));
            }
        }
        return file.at(line, () -> reader.apply(file));
    }

    /** A path as a config file gives it: relative to the file, or with {@code ~} for the user's home. */
    public static Path resolve(Path file, String typed) {
        return typed.matches("~([/\\\\].*)?")
                ? Path.of(Objects.requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home"))
                        + typed.substring(1))
                : file.resolveSibling(typed);
    }

    /**
     * The named parts under a key that was declared with {@link #SECTIONS}, each through a reader. What the reader
     * refuses is given the part's line.
     */
    public <T> List<T> sections(String key, Set<String> knownKeys, BiFunction<String, YamlFile, T> reader) {
        return named(
                key,
                (name, entry) -> reader.apply(
                        name,
                        part(
                                entry.getValueNode(),
                                knownKeys,
                                "give '%s' once, with its keys indented under it.".formatted(name))));
    }

    /** The same for a key under which one part's keys stand. */
    public <T> Optional<T> section(String key, Set<String> knownKeys, Function<YamlFile, T> reader) {
        String cure = "give '%s' once, with its keys indented under it.".formatted(key);
        return Optional.ofNullable(sections.get(key))
                .map(entry -> at(entry.getKeyNode(), () -> reader.apply(part(entry.getValueNode(), knownKeys, cure))));
    }

    /** The same for a key under which a list of parts stands. */
    <T> List<T> items(String key, Set<String> knownKeys, Function<YamlFile, T> reader) {
        return sections.containsKey(key) ? items(sections.get(key), knownKeys, reader) : List.of();
    }

    /** The same for a key under which named lists stand. The second reader gets each list's name and items. */
    <T, U> List<U> lists(
            String key,
            Set<String> knownKeys,
            BiFunction<String, YamlFile, T> itemReader,
            BiFunction<String, List<T>, U> listReader) {
        return named(
                key,
                (name, entry) -> listReader.apply(name, items(entry, knownKeys, item -> itemReader.apply(name, item))));
    }

    private <T> List<T> items(NodeTuple entry, Set<String> knownKeys, Function<YamlFile, T> reader) {
        String cure = "write a list here, with a '- ' before each item's keys.";
        if (!(entry.getValueNode() instanceof SequenceNode list)) {
            throw error(lineOf(entry.getKeyNode()), cure);
        }
        return list.getValue().stream()
                .map(item -> at(item, () -> reader.apply(part(item, knownKeys, cure))))
                .toList();
    }

    private <T> List<T> named(String key, BiFunction<String, NodeTuple, T> reader) {
        NodeTuple section = sections.get(key);
        if (section == null) {
            return List.of();
        }
        if (!(section.getValueNode() instanceof MappingNode mapping)) {
            throw error(
                    lineOf(section.getKeyNode()), "give '%s' once, with each name indented under it.".formatted(key));
        }
        Set<String> names = new HashSet<>();
        return mapping.getValue().stream()
                .map(entry -> at(entry.getKeyNode(), () -> {
                    String name = scalar(entry.getKeyNode(), lineOf(entry.getKeyNode()));
                    Require.that(names.add(name), "give '%s' once, with its keys indented under it.".formatted(name));
                    return reader.apply(name, entry);
                }))
                .toList();
    }

    private YamlFile part(Node node, Set<String> knownKeys, String cure) {
        if (!(node instanceof MappingNode mapping)) {
            throw new SettingException(cure);
        }
        YamlFile part = new YamlFile(path);
        mapping.getValue().forEach(entry -> part.add(entry, knownKeys));
        return part;
    }

    /** Gives a complaint the node's line, unless it has one. */
    private <T> T at(Node node, Supplier<T> reader) {
        return at(lineOf(node), reader);
    }

    private <T> T at(int line, Supplier<T> reader) {
        try {
            return reader.get();
        } catch (SettingException e) {
            throw String.valueOf(e.getMessage()).startsWith(path + ", line")
                    ? e
                    : error(line, String.valueOf(e.getMessage()));
        }
    }

    /** A key may be written in any case, and with underscores for its dashes. */
    public static String keyOf(String written) {
        return written.toLowerCase(Locale.ROOT).replace('_', '-');
    }

    private static int lineOf(Node node) {
        return node.getStartMark().getLine() + 1;
    }

    public Set<String> keys() {
        return values.keySet();
    }

    public boolean isEmpty() {
        return values.isEmpty();
    }

    /** A key's value through a parser, whose complaint is given the file and line. */
    public <T> Optional<T> get(String key, ITypeConverter<T> parser) {
        Value value = values.get(key);
        if (value == null) {
            return Optional.empty();
        }
        checkNotEmpty(key, value, "give one, or leave the key out");
        try {
            return Optional.of(parser.convert(value.text()));
        } catch (NumberFormatException e) {
            throw error(
                    value.line(),
                    "%s is '%s'; write a number such as 2 or, where it may have a fraction, 2.5."
                            .formatted(
                                    key,
                                    StringUtils.abbreviate(
                                            SECRET.matcher(value.text()).replaceAll("[hidden]"), 40)));
        } catch (Exception e) {
            throw error(value.line(), key + ": " + e.getMessage());
        }
    }

    /** The same for a list of names. A value that is no list is split by {@code split}. */
    public <T> Optional<T> names(String key, Function<String, List<String>> split, Function<List<String>, T> reader) {
        return Optional.ofNullable(values.get(key))
                .flatMap(
                        value -> get(key, text -> reader.apply(value.items == null ? split.apply(text) : value.items)));
    }

    public <T> T required(String key, ITypeConverter<T> parser) {
        Optional.ofNullable(values.get(key)).ifPresent(value -> checkNotEmpty(key, value, "it needs one"));
        return get(key, parser).orElseThrow(() -> new SettingException("'%s' is missing; add it.".formatted(key)));
    }

    private void checkNotEmpty(String key, Value value, String cure) {
        if (value.text().isEmpty()) {
            throw error(value.line(), "'%s' has no value; %s.".formatted(key, cure));
        }
    }

    private @Nullable Node compose() {
        if (!Files.isRegularFile(path)) {
            throw new SettingException(path + " is not a file that exists; check the path.");
        }
        try (Reader in = new UnicodeReader(Files.newInputStream(path))) {
            if (Files.size(path) > MAX_BYTES) {
                throw new SettingException(path + " is over 32 MiB; name a YAML file of settings.");
            }
            StringWriter text = new StringWriter();
            in.transferTo(text);
            return compose(text.toString());
        } catch (MarkedYAMLException e) {
            // The parser finds that a key lacks its colon only on the next line.
            Mark mark = "while scanning a simple key".equals(e.getContext()) ? e.getContextMark() : e.getProblemMark();
            throw error(mark.getLine() + 1, "this is not valid YAML (" + e.getProblem() + ").");
        } catch (YAMLException | CharacterCodingException e) {
            throw new SettingException(path + " is not YAML text; save it as UTF-8.", e);
        } catch (IOException e) {
            throw new SettingException(path + " cannot be read; check its permissions.", e);
        }
    }

    private static @Nullable Node compose(String text) {
        LoaderOptions limits = new LoaderOptions();
        limits.setCodePointLimit(MAX_BYTES);
        return new Yaml(limits)
                .compose(new StringReader(NO_BREAK_SPACES
                        .matcher(text)
                        .replaceAll(spaces -> spaces.group().replace('\u00a0', ' '))));
    }

    private void add(NodeTuple entry, Set<String> knownKeys) {
        int line = entry.getKeyNode().getStartMark().getLine() + 1;
        String written = scalar(entry.getKeyNode(), line);
        String key = keyOf(written);
        if (knownKeys.contains(key + SECTIONS)) {
            // A key that is known in both forms may name a file in place of its parts.
            boolean isValue = entry.getValueNode() instanceof ScalarNode scalar
                    && !scalar.getValue().isEmpty();
            if (sections.containsKey(key)
                    || values.containsKey(key)
                    || (entry.getValueNode() instanceof ScalarNode && !(isValue && knownKeys.contains(key)))) {
                throw error(line, "give '%s' once, with its parts indented under it.".formatted(key));
            }
            if (!isValue) {
                sections.put(key, entry);
                return;
            }
        }
        if (!knownKeys.contains(key.replaceFirst("(?<=-)[1-9]\\d{0,3}$", ANY_NUMBER))) {
            String nearest = Collections.min(
                    new TreeSet<>(knownKeys),
                    Comparator.comparing(known ->
                            LevenshteinDistance.getDefaultInstance().apply(StringUtils.left(key, 100), known)));
            throw error(
                    line,
                    "'%s' is no known key; the nearest is '%s'.".formatted(written, nearest.replace(SECTIONS, "")));
        }
        List<String> items = entry.getValueNode() instanceof SequenceNode list
                ? list.getValue().stream().map(item -> scalar(item, line)).toList()
                : null;
        String text = items == null ? scalar(entry.getValueNode(), line) : String.join(", ", items);
        if (values.put(key, new Value(text, items, line)) != null) {
            throw error(line, "'%s' is set twice; remove one.".formatted(key));
        }
    }

    private String scalar(Node node, int line) {
        if (node instanceof ScalarNode scalar) {
            return scalar.getValue().replace('\u00a0', ' ').strip();
        }
        throw error(line, "nothing may be nested here; write one 'key: value' on each line.");
    }

    private SettingException error(int line, String sentence) {
        return new SettingException(
                path + ", line " + line + ": " + SECRET.matcher(sentence).replaceAll("[hidden]"));
    }
}
