package org.otolith.engine.option;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.node.NodeKey;
import org.otolith.engine.node.NodeSet;
import org.otolith.modem.check.Require;
import org.otolith.modem.check.SettingException;
import org.yaml.snakeyaml.reader.UnicodeReader;

/**
 * The nodes' keys by user, from a file of lines {@code USER: 32 hex digits}. This class parses the file itself, because
 * a YAML parser's error messages would quote the keys.
 */
record KeyFile(Path path, Map<Integer, Entry> entries) {
    static final KeyFile NONE = new KeyFile(Path.of(""), Map.of());

    private static final int MAX_BYTES = 1 << 20;
    private static final int MAX_LINE_LENGTH = 200;
    private static final Pattern LINE =
            Pattern.compile("(['\"]?)(\\d{1,4})\\1 ?: ?(['\"]?)(?:0[xX])?([\\p{XDigit} ]+)\\3");

    record Entry(NodeKey key, int line) {}

    static KeyFile read(Path path) {
        Require.that(
                Files.isRegularFile(path), path + " is not a file that exists; name the file that holds the keys.");
        KeyFile file = new KeyFile(path, new LinkedHashMap<>());
        try (BufferedReader in = new BufferedReader(new UnicodeReader(Files.newInputStream(path)))) {
            Require.that(Files.size(path) <= MAX_BYTES, path + " is over 1 MiB; name the file that holds the keys.");
            int number = 1;
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                file.add(
                        StringUtils.substringBefore(line, "#")
                                .replaceAll("\\h+", " ")
                                .strip(),
                        number++);
            }
        } catch (CharacterCodingException e) {
            throw new SettingException(path + " is not text; save it as UTF-8.");
        } catch (IOException e) {
            throw new SettingException(path + " cannot be read; check its permissions.");
        }
        Require.that(!file.entries.isEmpty(), path + " holds no key; write lines of 'USER: 32 hex digits'.");
        return file;
    }

    private void add(String line, int number) {
        if (line.isEmpty() || line.equals("---") || line.equals("...")) {
            return;
        }
        Matcher parts = LINE.matcher(StringUtils.left(line, MAX_LINE_LENGTH));
        check(parts.matches(), number, "write the user's number, a colon and 32 hex digits.");
        String hex = parts.group(4).replace(" ", "");
        check(
                hex.length() == 2 * NodeKey.BYTES,
                number,
                "the key has %s hex digits, and needs 32.".formatted(hex.length()));
        int user = Integer.parseInt(parts.group(2));
        Entry entry = new Entry(new NodeKey(HexFormat.of().parseHex(hex)), number);
        check(entries.put(user, entry) == null, number, "user %s has two keys; remove one.".formatted(user));
    }

    @Nullable
    NodeKey keyOf(int user) {
        Entry entry = entries.get(user);
        return entry == null ? null : entry.key();
    }

    /** Otherwise a mistyped user number would leave a node without its key, and nobody would notice. */
    void checkAllAreUsed(NodeSet nodes) {
        entries.forEach((user, entry) -> check(
                nodes.of(user).isPresent(),
                entry.line(),
                "no node has user %s; correct the number, or remove the line.".formatted(user)));
    }

    private void check(boolean holds, int line, String sentence) {
        Require.that(holds, path + ", line " + line + ": " + sentence);
    }
}
