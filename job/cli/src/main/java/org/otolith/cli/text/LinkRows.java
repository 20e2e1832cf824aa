package org.otolith.cli.text;

import java.util.Objects;
import org.otolith.schemas.Link;

/** The tables of links: over a whole recording, and minute by minute. */
final class LinkRows {
    private static final String ROW = "%-16s %4s %-16s %7s %6s %6s %9s  %-9s  %s";
    private static final String MINUTE = "%-24s %s";

    static final String HEAD =
            ROW.formatted("hydrophone", "user", "node", "decoded", "failed", "snr_db", "speed_mps", "cause", "advice");
    static final String MINUTE_HEAD = MINUTE.formatted("time", HEAD);

    private LinkRows() {}

    static String of(Link link) {
        return ROW.formatted(
                        SafeText.of(link.getHydrophone()),
                        link.getUser(),
                        SafeText.of(Objects.toString(link.getNode(), "-")),
                        link.getDecoded(),
                        link.getFailed(),
                        RecordPrinter.fixed(link.getSnrDb(), 1),
                        RecordPrinter.fixed(link.getSpeedMps(), 2),
                        SafeText.of(Objects.toString(link.getCause(), "-")),
                        SafeText.of(Objects.toString(link.getAdvice(), "")))
                .stripTrailing();
    }

    /** With no time it shows the offset. */
    static String ofMinute(Link link) {
        return MINUTE.formatted(
                link.getTime() == null
                        ? RecordPrinter.fixed(link.getOffsetS(), 0) + " s"
                        : RecordPrinter.time(link.getTime()),
                of(link));
    }
}
