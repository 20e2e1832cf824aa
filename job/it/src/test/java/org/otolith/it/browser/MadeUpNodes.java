package org.otolith.it.browser;

import static org.assertj.core.api.Assertions.assertThat;
import static org.otolith.console.NodeRecords.reading;
import static org.otolith.console.NodeRecords.status;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.otolith.schemas.NodeState;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.Reading;

/** Sends the statuses and readings of nodes that are hard to show, and knows how one must look. */
record MadeUpNodes(Instant now, Consumer<NodeStatus> statuses, Consumer<Reading> readings) {
    private static final String NODES = "#node-table tbody tr";
    private static final String FIELD = "<b>deg</b>\u202e";

    void sendMarkedUpNode() {
        NodeStatus status = status(7, Browser.MARKUP, NodeState.HEARD, now.minusSeconds(600));
        status.setMessages(1234);
        status.setMissed(5L);
        status.setRefused(Map.of("forged", 3L, "replayed", 0L, "restarted", 2L));
        status.setBestHydrophone("<i>pier</i>");
        statuses.accept(status);
        // Each comes twice, and the newest first.
        for (int sent = 39; sent >= 0; sent--) {
            int n = sent / 2;
            Map<String, Object> values = new HashMap<>(Map.of(
                    FIELD, (812 - n) / 100.0, "ticks", Long.MAX_VALUE - 19 + n, "serial", "18446744073709551615"));
            values.put("huge", n % 2 == 0 ? 1.7e308 : -1.7e308);
            values.put("wet", n % 10 == 9 ? null : n % 4 * 1e-9);
            readings.accept(reading(7, Browser.MARKUP, n, now.minusSeconds(600L * (20 - n)), values));
        }
    }

    /** Above a spare that was never heard. */
    static void assertMarkedUpNodeIsListed(Browser browser) {
        assertThat(browser.texts(NODES + ":last-child td")).startsWith("spare", "Never heard", "", "–", "–", "0");
        assertThat(browser.texts(NODES + ":first-child td"))
                .map(text -> text.replace('\u00a0', ' '))
                .containsExactly(
                        Browser.MARKUP,
                        "Heard",
                        "<b>deg</b>\\u202e=7.93, huge=−1.7E+308, serial=18446744073709551615, "
                                + "ticks=9223372036854775807, wet=–",
                        "10 min ago",
                        "99.4 %",
                        "1,234",
                        "5",
                        "12.5",
                        "2 restarted, 3 forged",
                        "<i>pier</i>",
                        "7");
        assertThat(browser.texts("#refusal-legend li"))
                .hasSize(2)
                .first()
                .asString()
                .contains("needs a new key");
    }

    /** A node with two layouts, one with 61 fields, and 40 that were never heard and whose names come first. */
    void sendFleet() {
        for (int user = 100; user < 140; user++) {
            statuses.accept(status(user, "a-spare-" + user, NodeState.NEVER, now));
        }
        NodeStatus profiler = status(9, "profiler", NodeState.HEARD, now);
        profiler.setMessages(19);
        profiler.setRefused(Map.of("incomplete", 1L, "no-entry", 4L));
        statuses.accept(profiler);
        Map<String, Object> speeds = new HashMap<>(Map.of("tilt", 2L));
        for (int n = 0; n < 60; n++) {
            speeds.put("speed_" + n, n / 100.0);
        }
        readings.accept(reading(9, "profiler", 0, now, speeds));
        statuses.accept(status(3, "cage", NodeState.HEARD, now));
        readings.accept(reading(3, "cage", 0, now.minusSeconds(4 * 3600), Map.of("o2_mgl", 8.4)));
        readings.accept(reading(3, "cage", 1, now.minusSeconds(3 * 3600), Map.of("battery_v", 3.6)));
        readings.accept(reading(3, "cage", 2, now, Map.of("o2_mgl", 8.1)));
    }

    void sendThousandNodes() {
        statuses.accept(status(1022, "lost", NodeState.SILENT, now.minus(Duration.ofDays(200))));
        // More than the console reads of any other topic.
        for (int n = 0; n < 60_000; n++) {
            statuses.accept(status(1 + n % 1021, "buoy-" + (1 + n % 1021), NodeState.HEARD, now));
        }
        Map<String, Object> flags = new HashMap<>();
        for (int n = 0; n < 184; n++) {
            flags.put("flag_%03d".formatted(n), (long) n);
        }
        readings.accept(reading(617, "buoy-617", 0, now, flags));
    }
}
