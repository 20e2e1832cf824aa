package org.otolith.engine.option;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.node.Node;
import org.otolith.engine.node.NodeKey;
import org.otolith.modem.check.Require;
import org.otolith.modem.check.SettingException;
import org.yaml.snakeyaml.reader.UnicodeReader;

/**
 * The nodes' keys by user, from a file of lines {@code USER: KEY} or {@code USER: [NEW, OLD]}, where a key is 32 hex
 * digits. This class parses the file itself, because a YAML parser's error messages would quote the keys.
 *
 * @param lines the file's own, with their comments
 */
record KeyFile(Path path, List<String> lines, Map<Integer, Entry> entries) {
    static final KeyFile NONE = empty(Path.of(""));

    private static final int MAX_BYTES = 1 << 20;
    private static final int MAX_LINE_LENGTH = 600;
    private static final String FORM = "write the user's number, a colon and 32 hex digits.";
    private static final Pattern USER = Pattern.compile("(['\"]?)(\\d{1,4})\\1 ?: ?(?:\\[(.*)]|(.*))");
    private static final Pattern KEY = Pattern.compile("(['\"]?)(?:0[xX])?([\\p{XDigit} ]+)\\1");

    /** A user's keys, in hex and the newest first, and the lines that hold them, counted from 1. */
    record Entry(List<String> hex, List<Integer> lines) {
        @Override
        public String toString() {
            return "[hidden]";
        }
    }

    static KeyFile empty(Path path) {
        return new KeyFile(path, List.of(), Map.of());
    }

    static KeyFile read(Path path) {
        Require.that(
                Files.isRegularFile(path),
                path + " is not a file that exists; name the file of keys, or make it with 'otolith keys'.");
        KeyFile file = new KeyFile(path, new ArrayList<>(), new LinkedHashMap<>());
        try (BufferedReader in = new BufferedReader(new UnicodeReader(Files.newInputStream(path)))) {
            Require.that(Files.size(path) <= MAX_BYTES, path + " is over 1 MiB; name the file that holds the keys.");
            Entry latest = null;
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                file.lines.add(line);
                latest = file.add(
                        StringUtils.substringBefore(line, "#")
                                .replaceAll("\\h+", " ")
                                .strip(),
                        latest);
            }
        } catch (CharacterCodingException e) {
            throw new SettingException(path + " is not text; save it as UTF-8.");
        } catch (IOException e) {
            throw new SettingException(path + " cannot be read; check its permissions.");
        }
        file.entries.values().forEach(entry -> file.check(!entry.hex.isEmpty(), entry.lines.get(0), FORM));
        return file;
    }

    KeyFile checkedNotEmpty() {
        Require.that(!entries.isEmpty(), path + " holds no key; write lines of 'USER: 32 hex digits'.");
        return this;
    }

    /** Takes the last of the lines, and returns the entry that a line "- KEY" would continue. */
    private @Nullable Entry add(String line, @Nullable Entry latest) {
        int number = lines.size();
        if (line.isEmpty() || line.equals("---") || line.equals("...")) {
            return latest;
        }
        check(line.length() <= MAX_LINE_LENGTH, number, FORM);
        if (latest != null && line.startsWith("-")) {
            latest.lines.add(number);
            addKey(latest, line.substring(1));
            return latest;
        }
        Matcher parts = USER.matcher(line);
        check(parts.matches(), number, FORM);
        int user = Integer.parseInt(parts.group(2));
        Entry entry = new Entry(new ArrayList<>(), new ArrayList<>(List.of(number)));
        check(
                entries.put(user, entry) == null,
                number,
                "user %s has two lines; remove one, or list both keys as [NEW, OLD].".formatted(user));
        String listed = Objects.requireNonNullElse(parts.group(3), parts.group(4));
        for (String key : StringUtils.split(listed.strip(), ',')) {
            addKey(entry, key);
        }
        return entry.hex.isEmpty() ? entry : null;
    }

    private void addKey(Entry entry, String typed) {
        int number = lines.size();
        Matcher parts = KEY.matcher(typed.strip());
        check(parts.matches(), number, FORM);
        String hex = parts.group(2).replace(" ", "");
        check(
                hex.length() == 2 * NodeKey.BYTES,
                number,
                "the key has %s hex digits, and needs 32.".formatted(hex.length()));
        entry.hex.add(hex);
        check(
                entry.hex.size() <= Node.MAX_KEYS,
                number,
                "a user may have %s keys; remove the oldest.".formatted(Node.MAX_KEYS));
    }

    /** The newest first. */
    List<NodeKey> keysOf(int user) {
        return Stream.ofNullable(entries.get(user))
                .flatMap(entry -> entry.hex.stream())
                .map(hex -> new NodeKey(HexFormat.of().parseHex(hex)))
                .toList();
    }

    /** Otherwise a mistyped user number would leave a node without its key, and nobody would notice. */
    void checkAllAreUsed(List<Node> nodes) {
        entries.forEach((user, entry) -> {
            List<Node> own = nodes.stream().filter(node -> node.user() == user).toList();
            int line = entry.lines.get(0);
            check(!own.isEmpty(), line, "no node has user %s; correct the number, or remove the line.".formatted(user));
            check(
                    own.stream().anyMatch(Node::sealed),
                    line,
                    "user %s says 'sealed: false'; remove that, or this key.".formatted(user));
        });
    }

    private void check(boolean holds, int line, String sentence) {
        Require.that(holds, path + ", line " + line + ": " + sentence);
    }

    @Override
    public String toString() {
        return path.toString();
    }
}
