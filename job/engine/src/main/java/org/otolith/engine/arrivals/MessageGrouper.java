package org.otolith.engine.arrivals;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.otolith.engine.record.Ids;
import org.otolith.engine.site.FirstArrival;
import org.otolith.engine.site.HeardMessage;
import org.otolith.engine.site.Site;
import org.otolith.engine.site.Station;
import org.otolith.modem.check.Require;

/**
 * Groups rows, which come in the order of the shared clock, into messages in the order of their first rows. Rows with
 * no id belong together if sound can cover the distance between each two of their hydrophones in the time between them.
 */
final class MessageGrouper {
    /** An id may come again after this long, as a counter's does. */
    private static final long ID_WINDOW_MICROS = 60_000_000;

    private static final int MAX_OPEN_ROWS = 200_000;
    private static final int ID_BYTES = 16;

    private final List<Station> hydrophones;
    private final Consumer<HeardMessage> out;
    private final long[][] maxDelayMicros;
    private final long windowMicros;
    private final Deque<List<Detection>> open = new ArrayDeque<>();
    private final Map<Key, Deque<List<Detection>>> openByKey = new HashMap<>();
    private int openRows;
    private long ambiguousRows;
    private long repeatedRows;

    private record Key(String node, String message) {
        Key(Detection row) {
            this(row.node(), row.message());
        }
    }

    MessageGrouper(Site site, boolean byId, Consumer<HeardMessage> out) {
        this.out = out;
        hydrophones = site.hydrophones();
        double speedMps = site.soundSpeed().lowestMps();
        double slackS = 2 * ClockAligner.toleranceS(site);
        maxDelayMicros = hydrophones.stream()
                .map(one -> hydrophones.stream()
                        .mapToLong(other ->
                                Math.round(1e6 * (one.place().distanceM(other.place()) / speedMps + slackS)))
                        .toArray())
                .toArray(long[][]::new);
        windowMicros = Math.round(1e6 * (site.spanM() / speedMps + slackS)) + (byId ? ID_WINDOW_MICROS : 0);
    }

    /** The rows that were left out since they fit two messages. */
    long ambiguousRows() {
        return ambiguousRows;
    }

    /** The rows that were left out since their hydrophone had given that message already. */
    long repeatedRows() {
        return repeatedRows;
    }

    void accept(Detection row) {
        while (!open.isEmpty() && open.element().get(0).sharedMicros() < row.sharedMicros() - windowMicros) {
            closeOldest();
        }
        Deque<List<Detection>> ofKey = openByKey.computeIfAbsent(new Key(row), key -> new ArrayDeque<>(2));
        List<List<Detection>> fitting = ofKey.stream()
                .filter(rows -> !row.message().isEmpty() || fits(rows, row))
                .toList();
        if (fitting.size() > 1) {
            ambiguousRows++;
            return;
        }
        List<Detection> rows = fitting.isEmpty() ? new ArrayList<>() : fitting.get(0);
        if (rows.isEmpty()) {
            open.add(rows);
            ofKey.add(rows);
        }
        if (rows.stream().anyMatch(other -> other.hydrophone() == row.hydrophone())) {
            repeatedRows++;
            return;
        }
        rows.add(row);
        Require.that(
                ++openRows <= MAX_OPEN_ROWS,
                "Over 200,000 rows of the table have nearly the same time; check the column time.");
    }

    void finish() {
        while (!open.isEmpty()) {
            closeOldest();
        }
    }

    private boolean fits(List<Detection> rows, Detection row) {
        return rows.stream()
                .allMatch(other -> other.hydrophone() != row.hydrophone()
                        && row.sharedMicros() - other.sharedMicros()
                                <= maxDelayMicros[other.hydrophone()][row.hydrophone()]);
    }

    private void closeOldest() {
        List<Detection> rows = open.remove();
        Detection first = rows.get(0);
        openByKey.computeIfPresent(new Key(first), (key, ofKey) -> {
            ofKey.remove();
            return ofKey.isEmpty() ? null : ofKey;
        });
        openRows -= rows.size();
        rows.sort(Comparator.comparingInt(Detection::hydrophone));
        out.accept(new HeardMessage(
                first.message().isEmpty() ? idOf(rows.get(0)) : first.message(),
                first.node(),
                rows.stream()
                        .map(row -> row.extras().user())
                        .filter(user -> user > 0)
                        .findFirst()
                        .orElse(null),
                first.sharedMicros(),
                rows.stream()
                        .map(row -> row.extras().depthM())
                        .filter(Double::isFinite)
                        .findFirst()
                        .orElse(null),
                rows.stream()
                        .map(row -> new FirstArrival(
                                hydrophones.get(row.hydrophone()).name(),
                                row.micros(),
                                row.run(),
                                row.offsetS(),
                                row.extras().uncertaintyS()))
                        .toList()));
    }

    /** It comes from one row's own cells, so that a corrected survey does not change it. */
    private String idOf(Detection row) {
        MessageDigest digest = Ids.digest();
        Ids.add(digest, row.node());
        Ids.add(digest, hydrophones.get(row.hydrophone()).name());
        digest.update(ByteBuffer.allocate(Long.BYTES).putLong(row.micros()).flip());
        return Ids.finish(digest, ID_BYTES);
    }
}
