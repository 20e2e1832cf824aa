package org.otolith.engine.record;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import org.otolith.modem.waveform.Payload;

/** Makes ids by hashing content with SHA-256, so that the same input always gives the same ids. */
public final class Ids {
    private Ids() {}

    public static MessageDigest digest() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JVM has SHA-256.", e);
        }
    }

    /** Adds a text with its length, so that no two lists of texts run together alike. */
    public static void add(MessageDigest digest, String text) {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        digest.update(ByteBuffer.allocate(4).putInt(bytes.length).flip());
        digest.update(bytes);
    }

    /** The digest's first {@code bytes} bytes in hex. */
    public static String finish(MessageDigest digest, int bytes) {
        return HexFormat.of().formatHex(digest.digest(), 0, bytes);
    }

    /** A number that stands for what a user sent. Its bits are evenly spread, so any of them can choose a sample. */
    public static long contentHash(int user, Payload payload) {
        MessageDigest digest = digest();
        digest.update(ByteBuffer.allocate(4).putInt(user).flip());
        return ByteBuffer.wrap(digest.digest(payload.bytes())).getLong();
    }
}
