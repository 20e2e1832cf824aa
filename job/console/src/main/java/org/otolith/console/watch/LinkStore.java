package org.otolith.console.watch;

import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.otolith.console.page.LinkView;
import org.otolith.modem.check.Require;
import org.otolith.schemas.Link;

/** The links' latest records that the console shows, in bounded memory. Thread-safe. */
final class LinkStore {
    /** Past this, the link that has had no record for longest is forgotten. */
    static final int MAX_LINKS = 10_000;

    /** Shared equally, so that a busy link cannot push out a quiet one's records. */
    static final int MAX_RECORDS = 50_000;

    /** More would average over more packets, but show a fault for longer after it is mended. */
    static final int MAX_RECORDS_EACH = 30;

    /** The job's longest advice, with two hydrophones' names, is shorter. */
    private static final int MAX_ADVICE_LENGTH = 1_000;

    /** Far more than a minute holds. It keeps the sums from overflowing. */
    private static final long MAX_PACKETS = Integer.MAX_VALUE;

    private record Key(int user, String hydrophone) {}

    /** In the order of their latest records. */
    private final Map<Key, LinkHistory> histories = new LinkedHashMap<>(16, 0.75f, true);

    private int share = MAX_RECORDS_EACH;

    synchronized void add(Link record, Instant delivered) {
        NodeStore.checkSender(record.getUser(), Objects.requireNonNullElse(record.getNode(), ""));
        NodeStore.checkLength(record.getHydrophone());
        NodeStore.checkLength(Objects.requireNonNullElse(record.getCause(), ""));
        Require.that(
                Objects.requireNonNullElse(record.getAdvice(), "").length() <= MAX_ADVICE_LENGTH,
                "The job writes no advice so long.");
        Require.that(
                Math.min(record.getDecoded(), record.getFailed()) >= 0
                        && Math.max(record.getDecoded(), record.getFailed()) <= MAX_PACKETS,
                "No minute has such counts.");
        LinkView minute = LinkView.of(record);

        LinkHistory history =
                histories.computeIfAbsent(new Key(minute.user(), minute.hydrophone()), key -> new LinkHistory());
        history.add(minute, delivered.toEpochMilli() / 1e3);
        history.keepNewest(share);
        if (histories.size() > MAX_LINKS) {
            histories.remove(histories.keySet().iterator().next());
        }
        if (share * histories.size() > MAX_RECORDS) {
            share = MAX_RECORDS / histories.size();
            histories.values().forEach(each -> each.keepNewest(share));
        }
    }

    /** One user's links, the worst first. */
    synchronized List<LinkHistory.Row> of(int user) {
        return histories.entrySet().stream()
                .filter(link -> link.getKey().user() == user)
                .map(link -> link.getValue().sum())
                .sorted(Comparator.comparing(LinkHistory.Row::link, LinkView.WORST_FIRST))
                .toList();
    }
}
