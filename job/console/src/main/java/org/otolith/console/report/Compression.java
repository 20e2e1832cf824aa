package org.otolith.console.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Base64;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import org.otolith.console.page.PageJson;

/** Compresses data for the page, with deflate and then base64. */
final class Compression {
    private Compression() {}

    /** Each part gets a code table of its own. Values that scatter have no repeats to find, and skip that search. */
    static String ofScatter(byte[]... parts) {
        return pack(Deflater.HUFFMAN_ONLY, parts);
    }

    static String ofJson(Object value) {
        return pack(Deflater.DEFAULT_STRATEGY, PageJson.write(value).getBytes(UTF_8));
    }

    private static String pack(int strategy, byte[]... parts) {
        Deflater deflater = new Deflater();
        deflater.setStrategy(strategy);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (DeflaterOutputStream out = new DeflaterOutputStream(bytes, deflater, 8192, true)) {
            for (byte[] part : parts) {
                out.write(part);
                out.flush();
            }
        } catch (IOException e) {
            throw new UncheckedIOException("Writing to memory failed.", e);
        } finally {
            deflater.end();
        }
        return Base64.getEncoder().encodeToString(bytes.toByteArray());
    }
}
