package org.otolith.engine.link;

import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.setting.ArraySet;
import org.otolith.modem.loss.Finding;
import org.otolith.modem.waveform.Profile;
import org.otolith.schemas.Link;
import org.otolith.schemas.Transmission;

/** Adds up the minutes of a whole recording, for {@code decode}. It holds one tally for each link. */
public final class LinkTotals {
    private final Profile profile;
    private final ArraySet arrays;
    private final Map<Key, Total> totals =
            new TreeMap<>(Comparator.comparing(Key::receiver).thenComparingInt(Key::user));
    private final Map<Key, Long> transmissions = new HashMap<>();
    private final Set<Integer> knownUnlisted = new HashSet<>();
    private long bursts;
    private long unsearchedBursts;

    /** A user at a hydrophone, or at an array. */
    private record Key(String receiver, int user) {}

    private record Total(Minute.Start start, LinkTally tally) {}

    /**
     * What a recording shows of its links.
     *
     * @param rows one for each link, by hydrophone and user
     * @param summary sentences on the senders that fail or are too loud, and on bursts with no sender
     * @param namesAFailingSender whether the summary gives the cause of some sender's losses
     */
    public record Result(List<Link> rows, List<String> summary, boolean namesAFailingSender) {}

    public LinkTotals(Profile profile, ArraySet arrays) {
        this.profile = profile;
        this.arrays = arrays;
    }

    public void add(Minute minute) {
        minute.tallies()
                .forEach((user, tally) -> totals.computeIfAbsent(
                                new Key(minute.hydrophone(), user), key -> new Total(minute.start(), new LinkTally()))
                        .tally
                        .addAll(tally));
    }

    public void add(Transmission transmission) {
        transmissions.merge(new Key(transmission.getArray(), transmission.getUser()), 1L, Long::sum);
    }

    public void add(Finding.Burst burst) {
        bursts++;
        unsearchedBursts += burst.searched() ? 0 : 1;
    }

    /** Leaves an unlisted user out of the summary, since the front end's advice names it. */
    public void omitUnlisted(int user) {
        knownUnlisted.add(user);
    }

    public Result result(NodeSet nodes) {
        List<LinkCounts> links = totals.entrySet().stream()
                .map(total -> counts(total.getKey(), total.getValue()))
                .toList();
        List<PowerCut> cuts = PowerCut.among(links);
        List<Link> rows = new LinkRecords(profile, nodes).of(links, cuts);
        LinkSummary summary = new LinkSummary(profile, rows);
        summary.addFailures(links, knownUnlisted);
        boolean namesAFailingSender = !summary.sentences().isEmpty();
        summary.addCuts(cuts);
        summary.addBursts(bursts - unsearchedBursts, unsearchedBursts);
        return new Result(rows, summary.sentences(), namesAFailingSender);
    }

    private LinkCounts counts(Key key, Total total) {
        long delivered = arrays.has(key.receiver)
                ? transmissions.getOrDefault(new Key(arrays.keyOf(key.receiver), key.user), 0L)
                : 0;
        return new LinkCounts(key.receiver, key.user, total.start, total.tally, delivered);
    }
}
