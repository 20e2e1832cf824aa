package org.otolith.console.watch;

import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.otolith.console.page.LinkView;
import org.otolith.engine.link.LinkTally;

/** One link's latest records, each for a minute in which it was heard, and their sum. */
final class LinkHistory {
    private final Deque<LinkView> newestFirst = new ArrayDeque<>();
    private double deliveredS;

    /** The sum of the records, and when the latest was delivered, in seconds since 1970. */
    record Row(
            @com.fasterxml.jackson.annotation.JsonUnwrapped LinkView link, double deliveredS) {}

    void add(LinkView minute, double atS) {
        newestFirst.addFirst(minute);
        deliveredS = atS;
    }

    void keepNewest(int records) {
        while (newestFirst.size() > records) {
            newestFirst.removeLast();
        }
    }

    Row sum() {
        LinkView latest = newestFirst.getFirst();
        long decoded = newestFirst.stream().mapToLong(LinkView::decoded).sum();
        long failed = newestFirst.stream().mapToLong(LinkView::failed).sum();
        Optional<String> cause =
                failed > LinkTally.HARMLESS_SHARE * (decoded + failed) ? commonestCause() : Optional.empty();
        // The advice must be for the cause that is shown. With no cause it can still be advice on power.
        String advice = newestFirst.stream()
                .filter(minute -> Optional.ofNullable(minute.cause()).equals(cause))
                .findFirst()
                .map(LinkView::advice)
                .orElse(null);
        LinkView sum = new LinkView(
                latest.hydrophone(),
                latest.user(),
                latest.node(),
                decoded,
                failed,
                median(LinkView::snrDb),
                Objects.requireNonNull(median(LinkView::speedMps)),
                cause.orElse(null),
                advice);
        return new Row(sum, deliveredS);
    }

    private Optional<String> commonestCause() {
        Map<String, Long> failures = new TreeMap<>();
        for (LinkView minute : newestFirst) {
            if (minute.cause() != null) {
                failures.merge(minute.cause(), minute.failed(), Long::sum);
            }
        }
        return failures.isEmpty()
                ? Optional.empty()
                : Optional.of(Collections.max(failures.entrySet(), Map.Entry.comparingByValue())
                        .getKey());
    }

    /** The median of the minutes' medians, where each counts once for each of its packets. */
    private @Nullable Double median(Function<LinkView, @Nullable Double> value) {
        List<LinkView> rising = newestFirst.stream()
                .filter(minute -> value.apply(minute) != null)
                .sorted(Comparator.comparingDouble(minute -> Objects.requireNonNull(value.apply(minute))))
                .toList();
        double rest = rising.stream().mapToLong(LinkHistory::heard).sum() / 2.0;
        for (LinkView minute : rising) {
            rest -= heard(minute);
            if (rest <= 0) {
                return value.apply(minute);
            }
        }
        return null;
    }

    private static long heard(LinkView minute) {
        return minute.decoded() + minute.failed();
    }
}
