package org.otolith.modem.detect;

import java.util.BitSet;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.WorkMeter;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.GoldPilot;

/** Names the senders that are not on the list, where the power rises and no listed user is found. */
final class UnlistedUserDetector {
    /** The power must rise by this factor. Less looks more often. */
    private static final float RISE = 2;

    /** On the threshold. A false alarm's chance falls exponentially with it, and a false name would mislead. */
    private static final float STRICTNESS = 2;

    private final ReceiverSettings settings;
    private final Kernels kernels;

    private final int leadSamples;
    private @Nullable GoldSearch search;

    UnlistedUserDetector(ReceiverSettings settings, Kernels kernels) {
        this.settings = settings;
        this.kernels = kernels;

        leadSamples = Geometry.of(settings.profile()).leadSamples();
    }

    /** Takes w·e over a window's span, and the index of its first sample. */
    List<Candidate> detect(ComplexArray weighted, long start, EnergyGate.Gated gated, DetectorMemory memory) {
        OptionalInt rise = settings.users().size() == GoldPilot.MAX_USER || memory.quietPowers.isEmpty()
                ? OptionalInt.empty()
                : gated.steepestRise(RISE);
        if (rise.isEmpty() || memory.lastHit > start + (long) rise.getAsInt() * EnergyGate.BLOCK - 2L * leadSamples) {
            return List.of();
        }
        // Its strongest path comes within the lead of the rise.
        BitSet near = new BitSet();
        near.set(Math.max(0, rise.getAsInt() - 2), rise.getAsInt() + 1 + leadSamples / EnergyGate.BLOCK);
        near.and(gated.open);
        if (search == null) {
            List<Integer> others = ReceiverSettings.ALL_USERS.stream()
                    .filter(user -> !settings.users().contains(user))
                    .toList();
            search = new GoldSearch(settings.withUsers(others), STRICTNESS, kernels);
        }
        return search.open(weighted, start, near, new BitSet(), WorkMeter.Counter.NONE)
                .searchUpTo(Float.POSITIVE_INFINITY, near);
    }
}
