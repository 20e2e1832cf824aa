package org.otolith.console.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Base64;
import java.util.Objects;
import java.util.stream.Collectors;
import org.otolith.engine.record.Ids;

/**
 * Builds one HTML file that contains all its styles and scripts. Its content security policy allows only those and
 * loads nothing from outside, so a name or a payload that contains markup cannot run code.
 */
public enum Page {
    CONSOLE("console", "'self'", "overview", "senders", "nodes", "field-plot", "node-links", "node", "console"),
    REPORT("report", "'none'", "heatmap", "spectrogram", "packet-plots", "report");

    private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/";
    private static final String SHARED = "dom address table chart packets links timeline map-camera map-painter map";

    private static final String FRAME = """
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; base-uri 'none'; \
            form-action 'none'; img-src data:; connect-src %s; style-src %s; script-src %s">
            <title>Otolith %s</title>
            <link rel="icon" href="data:,">
            <style>%s</style>
            </head>
            <body>
            %s<script type="application/json" id="data">%s</script>
            <script>%s</script>
            </body>
            </html>
            """;

    private final String name;
    private final String connects;
    private final String scripts;

    Page(String name, String connects, String... scripts) {
        this.name = name;
        this.connects = connects;
        this.scripts = SHARED + " " + String.join(" ", scripts);
    }

    /** The page in UTF-8, with {@code data} as JSON in the element {@code #data}. */
    public byte[] render(Object data) {
        String style = text(UPLOT + "dist/uPlot.min.css") + text("page.css");
        String script = "/* uPlot\n" + text(UPLOT + "LICENSE") + "*/\n" + text(UPLOT + "dist/uPlot.iife.min.js")
                + Arrays.stream(scripts.split(" "))
                        .map(file -> text(file + ".js"))
                        .collect(Collectors.joining("\n", "\n", ""));
        String body = text(name + ".html").replace("<!-- map.html -->", text("map.html"));
        // JSON has the sign only inside strings, where the escape means the same and cannot end the element.
        String json = PageJson.write(data).replace("<", "\\u003c");
        return FRAME.formatted(connects, hash(style), hash(script), name, style, body, json, script)
                .getBytes(UTF_8);
    }

    /** A browser turns every line end into a line feed before it checks a hash. */
    private static String text(String resource) {
        try (InputStream in = Objects.requireNonNull(Page.class.getResourceAsStream(resource), resource)) {
            return new String(in.readAllBytes(), UTF_8).replace("\r\n", "\n");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String hash(String source) {
        return "'sha256-" + Base64.getEncoder().encodeToString(Ids.digest().digest(source.getBytes(UTF_8))) + "'";
    }
}
