package org.otolith.cli.text;

import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.regex.Pattern;
import org.otolith.modem.waveform.Payload;

/** Escapes names and payloads, so that a terminal does not take them for control sequences. */
public final class SafeText {
    /** No control, direction, line or unassigned character, nor what stands for bytes that are no UTF-8. */
    private static final Pattern PRINTABLE = Pattern.compile("[^\\p{C}\\p{Zl}\\p{Zp}\\uFFFD]+");

    private SafeText() {}

    /** The text with control and direction characters spelt out. */
    public static String of(String text) {
        StringBuilder safe = new StringBuilder();
        text.codePoints().forEach(c -> {
            if (Character.isISOControl(c) || Character.getType(c) == Character.FORMAT) {
                safe.append("\\u%04x".formatted(c));
            } else {
                safe.appendCodePoint(c);
            }
        });
        return safe.toString();
    }

    /** A payload in quotes if it is printable UTF-8 padded with zeros, else in hex. */
    static String of(Payload payload) {
        return text(payload).map(text -> '"' + text + '"').orElse(payload.hex());
    }

    static Optional<String> text(Payload payload) {
        byte[] bytes = payload.bytes();
        int length = bytes.length;
        while (length > 0 && bytes[length - 1] == 0) {
            length--;
        }
        String text = new String(bytes, 0, length, StandardCharsets.UTF_8);
        return Optional.of(text).filter(PRINTABLE.asMatchPredicate());
    }
}
