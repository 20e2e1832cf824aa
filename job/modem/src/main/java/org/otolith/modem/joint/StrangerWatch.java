package org.otolith.modem.joint;

import java.util.BitSet;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.receive.Candidate;
import org.otolith.modem.receive.DetectorMemory;
import org.otolith.modem.receive.Geometry;
import org.otolith.modem.receive.ReceiverSettings;
import org.otolith.modem.waveform.GoldPilot;

/** Names the senders that are not on the list, where the power rises and no listed user is found. */
final class StrangerWatch {
    /** The power must rise by this factor. Less looks more often. */
    private static final float RISE = 2;

    /** On the threshold. A false alarm's chance falls exponentially with it, and a false name would mislead. */
    private static final float STRICTNESS = 2;

    private final ReceiverSettings settings;
    private final Kernels kernels;
    private final Lulls lulls;
    private final int leadSamples;
    private @Nullable GoldSearch search;

    StrangerWatch(ReceiverSettings settings, Kernels kernels, Lulls lulls) {
        this.settings = settings;
        this.kernels = kernels;
        this.lulls = lulls;
        leadSamples = Geometry.of(settings.profile()).leadSamples();
    }

    /** Takes the window that {@code lulls} has just read: w·e over its span, its first sample and its open blocks. */
    List<Candidate> look(ComplexArray weighted, long start, BitSet open, DetectorMemory memory) {
        OptionalInt rise = settings.users().size() == GoldPilot.MAX_USER || memory.quietPowers.isEmpty()
                ? OptionalInt.empty()
                : lulls.steepestRise(open, RISE);
        if (rise.isEmpty() || memory.lastHit > start + (long) rise.getAsInt() * Lulls.BLOCK - 2L * leadSamples) {
            return List.of();
        }
        // Its strongest path comes within the lead of the rise.
        BitSet near = new BitSet();
        near.set(Math.max(0, rise.getAsInt() - 2), rise.getAsInt() + 1 + leadSamples / Lulls.BLOCK);
        near.and(open);
        if (search == null) {
            List<Integer> others = ReceiverSettings.ALL_USERS.stream()
                    .filter(user -> !settings.users().contains(user))
                    .toList();
            search = new GoldSearch(settings.withUsers(others), STRICTNESS, kernels);
        }
        return search.search(weighted, start, near, new BitSet());
    }
}
