package org.otolith.modem.array;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.otolith.modem.link.LinkLearner;
import org.otolith.modem.link.LinkMemory;
import org.otolith.modem.link.LinkProfile;
import org.otolith.modem.link.Sounding;

/**
 * The link memory of an array's hydrophones. Each window gets what the windows before it have taught. So the memory
 * depends only on the earlier samples, and not on the order in which they came.
 */
record ArrayLinks(LinkLearner learner, int rateHz) {
    /** For each hydrophone. Only soundings from windows that are never done pile up, and the oldest of those go. */
    private static final int MAX_WAITING = 1000;

    List<LinkProfile> trusted(ArrayState<?> state, String hydrophone) {
        return LinkLearner.trusted(state.links.getOrDefault(hydrophone, new LinkMemory()));
    }

    static Map<String, LinkMemory> copyOf(ArrayState<?> state) {
        Map<String, LinkMemory> copy = new TreeMap<>();
        state.links.forEach((name, memory) -> copy.put(name, new LinkMemory().addAll(memory)));
        return copy;
    }

    /** Takes a sounding from the run of a chunk. */
    void add(ArrayState<?> state, ResidualChunk<?> chunk, Sounding sounding) {
        List<Sounding> waiting = state.links.computeIfAbsent(chunk.hydrophone(), name -> new LinkMemory()).waiting;
        long sample = sampleAt(chunk.micros((double) sounding.sample(), rateHz));
        waiting.add(new Sounding(sounding.user(), sample, sounding.kind(), sounding.lagSamples(), sounding.profile()));
        if (waiting.size() > MAX_WAITING) {
            waiting.remove(0);
        }
    }

    void learnBefore(ArrayState<?> state, long micros) {
        state.links.values().forEach(memory -> learner.learnBefore(memory, sampleAt(micros)));
    }

    private long sampleAt(long micros) {
        return Math.floorDiv(micros, 1_000_000) * rateHz + (long) Math.floorMod(micros, 1_000_000) * rateHz / 1_000_000;
    }
}
