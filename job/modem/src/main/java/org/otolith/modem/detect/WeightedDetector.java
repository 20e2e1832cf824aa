package org.otolith.modem.detect;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.baseband.LocalPower;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.WorkMeter;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.setting.ReceiverSettings;

/**
 * Step 2, equation 4: CAF detection on both sample phases, with each sample weighed by its local power. Each delay's
 * |A|² is divided by the weighted energy under the pilot, which makes it exponential with a mean of 1. So the threshold
 * follows from a false-alarm rate. It assumes noise that is white across the band, and a path that stays coherent for a
 * packet. It searches only where {@link EnergyGate} leaves room for one.
 */
public final class WeightedDetector implements Detector {

    /** The noise is that of the quietest of this many windows. More follow a rise later, and search meanwhile. */
    private static final int QUIET_WINDOWS = 8;

    /** Noise is seldom this strong, and then only makes its user be searched for more often. */
    private static final float SURE_STRENGTH = 23;

    /** A sender whose carrier turns by less within a packet lies still. At this, the middle bin loses 1.3 dB. */
    private static final double STILL_CYCLES = 0.3;

    /** With weighting, a packet cannot hide one that starts this many lengths after it. More searches more. */
    private static final double HIDING_PACKETS = 0.75;

    /** Nor one that starts this many before it, which is less since its echoes all come later. */
    private static final double HIDING_LATER_PACKETS = 0.4;

    /** A path with a quarter of all the power gives this. With less, it may be given up, and no pass look again. */
    private static final float CLEAR_HIT_PER_SYMBOL = 0.125f;
    /** What cancelling leaves of a packet. More spares more searches, and misses more users' first packets. */
    private static final float RESIDUE_DB = -23;

    private final ReceiverSettings settings;
    private final Geometry geometry;
    private final Algebra algebra;
    private final EnergyGate gate;
    private final LocalPower localPower;
    private final @Nullable GoldSearch goldSearch;
    private final @Nullable ReplicaSearch replicaSearch;
    private final ComplexArray samples;
    private final float[] weights;
    private final UnlistedUserDetector unlistedUsers;

    public WeightedDetector(ReceiverSettings settings, Kernels kernels) {
        this.settings = settings;
        geometry = Geometry.of(settings.profile());
        algebra = kernels.algebra();
        gate = new EnergyGate(settings.profile(), algebra);
        unlistedUsers = new UnlistedUserDetector(settings, kernels);
        localPower = new LocalPower(geometry.spanSamples(), algebra);
        samples = new ComplexArray(geometry.spanSamples());
        weights = new float[geometry.spanSamples()];
        List<Integer> singly = settings.usersWithReplicas();
        List<Integer> together =
                settings.users().stream().filter(user -> !singly.contains(user)).toList();
        goldSearch = together.isEmpty() ? null : new GoldSearch(settings.withUsers(together), 1, kernels);
        replicaSearch = singly.isEmpty() ? null : new ReplicaSearch(settings.withUsers(singly), kernels);
    }

    @Override
    public int hopSamples() {
        return geometry.hopSamples();
    }

    @Override
    public SampleRange reads() {
        return gate.reads();
    }

    @Override
    public boolean dependsOn(long lagSamples) {
        int reach = (int) (HIDING_PACKETS * geometry.packetSamples());
        return lagSamples > -reach && lagSamples < hopSamples() + HIDING_LATER_PACKETS * geometry.packetSamples();
    }

    @Override
    public int lagBehindSamples() {
        return 0;
    }

    @Override
    public List<Candidate> detect(Baseband baseband, long window, DetectorMemory memory, ExplainedPower explained) {
        long start = window * hopSamples();
        return search(baseband, start, gate(baseband, start, memory), memory, explained);
    }

    @Override
    public List<Candidate> detectAlsoUnlisted(
            Baseband baseband,
            long window,
            DetectorMemory memory,
            ExplainedPower explained,
            Consumer<Candidate> unlisted) {
        long start = window * hopSamples();
        EnergyGate.Gated gated = gate(baseband, start, memory);
        List<Candidate> found = search(baseband, start, gated, memory, explained);
        unlistedUsers.detect(samples, start, gated, memory).forEach(unlisted);
        return found;
    }

    /** Until a window has been clear of packets the noise is not known, since a train at one level looks quiet too. */
    private EnergyGate.Gated gate(Baseband baseband, long start, DetectorMemory memory) {
        EnergyGate.Window power = gate.read(baseband, start);
        List<Float> lately = memory.quietPowers;
        return power.gate(lately.isEmpty() ? 0 : Math.min(power.noiseFloor(), Collections.min(lately)));
    }

    private List<Candidate> search(
            Baseband baseband, long start, EnergyGate.Gated gated, DetectorMemory memory, ExplainedPower explained) {
        List<Candidate> found = search(
                baseband, start, gated, memory.heard, window -> searchInSteps(window, start, gated, memory, explained));
        for (Candidate hit : found) {
            memory.lastHit = Math.max(memory.lastHit, hit.sample());
            if (hit.strength() > SURE_STRENGTH) {
                hear(hit, memory);
            }
        }
        if (memory.lastHit <= start - geometry.collisionSamples() && start + reads().from() >= baseband.start()) {
            memory.quietPowers.add(gated.window.noiseFloor());
            if (memory.quietPowers.size() > QUIET_WINDOWS) {
                memory.quietPowers.remove(0);
            }
        }
        return found;
    }

    /** Searches for the users as they were heard, and for all the rest only if some power is left unexplained. */
    private List<Candidate> searchInSteps(
            ReplicaSearch.Window search,
            long start,
            EnergyGate.Gated gated,
            DetectorMemory memory,
            ExplainedPower explained) {
        List<Candidate> asHeard = search.searchAsHeard(memory);
        BitSet unexplained = (BitSet) gated.open.clone();
        if (explained instanceof ExplainedPower.Cancelled cancelled) {
            clearResidues(unexplained, start, gated.window, cancelled.packets());
        } else if (explained instanceof ExplainedPower.Uncancelled uncancelled) {
            clearHidden(unexplained, start, uncancelled.hits());
            clearHidden(unexplained, start, asHeard);
            // A packet's power opens the delays just before it, which may lie in the hop before its own.
            if (!unexplained.isEmpty() && gated.open.get((hopSamples() - 1) / EnergyGate.BLOCK)) {
                List<Candidate> ahead = search.peekAhead(memory);
                clearHidden(unexplained, start, ahead);
                ahead.forEach(hit -> memory.lastHit = Math.max(memory.lastHit, hit.sample()));
            }
        }
        return unexplained.isEmpty() ? asHeard : search.searchAll();
    }

    @Override
    public void hear(Candidate packet, DetectorMemory memory) {
        memory.heard.set(packet.user());
        memory.moving.set(
                packet.user(), Math.abs(packet.dopplerHz()) * settings.profile().packetSeconds() > STILL_CYCLES);
    }

    /** What {@link #detectFrom} needs to know of a residual's noise. */
    public float noiseFloorOf(Baseband baseband) {
        return gate.noiseFloorOf(baseband);
    }

    /** The candidates that arrive in one hop from {@code start}. A noise floor of 0 rules none out. */
    public List<Candidate> detectFrom(Baseband baseband, long start, float noiseFloor, BitSet heard) {
        return search(
                baseband, start, gate.read(baseband, start).gate(noiseFloor), heard, ReplicaSearch.Window::searchAll);
    }

    /** The same, and counts the work. */
    public List<Candidate> detectFrom(Baseband baseband, long start, float noiseFloor, BitSet heard, WorkMeter work) {
        EnergyGate.Gated gated = gate.read(baseband, start).gate(noiseFloor);
        work.count(WorkMeter.Step.WINDOW, 1);
        work.count(WorkMeter.Step.WALSH_BLOCK, goldSearch == null ? 0 : goldSearch.blocksIn(gated.open));
        work.count(
                WorkMeter.Step.REPLICA, replicaSearch == null || gated.open.isEmpty() ? 0 : replicaSearch.replicas());
        return search(baseband, start, gated, heard, ReplicaSearch.Window::searchAll);
    }

    private List<Candidate> search(
            Baseband baseband,
            long start,
            EnergyGate.Gated gated,
            BitSet heard,
            Function<ReplicaSearch.Window, List<Candidate>> oneByOne) {
        List<Candidate> found = new ArrayList<>();
        if (!gated.open.isEmpty()) {
            baseband.read(start, samples);
            localPower.weigh(samples, weights);
            algebra.weigh(samples, weights, samples);
            found.addAll(goldSearch == null ? List.of() : goldSearch.search(samples, start, gated.open, heard));
            found.addAll(replicaSearch == null ? List.of() : oneByOne.apply(replicaSearch.open(samples, start)));
        }
        return found;
    }

    /** Clears the blocks whose power is no more than what a cancelled packet has left there. */
    private void clearResidues(BitSet unexplained, long start, EnergyGate.Window power, List<DecodedPacket> packets) {
        for (DecodedPacket packet : packets) {
            long lag = packet.sample() - start;
            BitSet under =
                    blocks(lag - geometry.leadSamples(), lag + (long) (HIDING_PACKETS * geometry.packetSamples()));
            if (under.intersects(unexplained)) {
                double residue = packet.measurements().power() * Math.pow(10, RESIDUE_DB / 10);
                under.andNot(power.gate((float) residue).open);
                unexplained.andNot(under);
            }
        }
    }

    /** Clears only the blocks that overlap a clear hit, since a packet that a later pass finds counts as rescued. */
    private void clearHidden(BitSet unexplained, long start, List<Candidate> hits) {
        int reach = geometry.packetSamples() - EnergyGate.BLOCK;
        for (Candidate hit : hits) {
            long lag = hit.sample() - start;
            if (hit.strength() > CLEAR_HIT_PER_SYMBOL * geometry.symbols() && dependsOn(lag)) {
                unexplained.andNot(blocks(lag - reach, lag + reach));
            }
        }
    }

    /** The hop's blocks that hold any of these delays. */
    private BitSet blocks(long from, long to) {
        BitSet blocks = new BitSet();
        if (from < hopSamples() && to > Math.max(0, from)) {
            blocks.set(
                    (int) Math.max(0, from) / EnergyGate.BLOCK,
                    (int) (Math.min(hopSamples(), to) + EnergyGate.BLOCK - 1) / EnergyGate.BLOCK);
        }
        return blocks;
    }
}
