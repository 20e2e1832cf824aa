package org.otolith.modem.detect;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.baseband.LocalPower;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.Measurements;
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

    /** With weighting, a packet cannot hide one that starts this many lengths after it. More searches more. */
    private static final double HIDING_PACKETS = 0.75;

    /** Nor one that starts this many before it, which is less since its echoes all come later. */
    private static final double HIDING_LATER_PACKETS = 0.4;

    /**
     * The residue that is expected under a packet is this many times the usual share of its level. More spares more
     * searches, and misses more senders that have just sped up.
     */
    private static final float RESIDUE_MARGIN = 3;

    /** The expected share lies between these, -23 and -7 dB. */
    private static final float MIN_RESIDUE = 0.005f;

    private static final float MAX_RESIDUE = 0.2f;

    /** The usual share is a running mean over about this many packets. */
    private static final int RESIDUE_PACKETS = 32;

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
        List<Candidate> found = gated.open.isEmpty()
                ? List.of()
                : searchInSteps(
                        new Window(baseband, start, gated, memory.heard, WorkMeter.Counter.NONE), memory, explained);
        for (Candidate hit : found) {
            memory.lastHit = Math.max(memory.lastHit, hit.sample());
            if (hit.strength() > SURE_STRENGTH) {
                hear(hit.user(), hit.dopplerHz(), memory);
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

    /** Searches at the speeds that have been heard, and at the others only where some power is left unexplained. */
    private List<Candidate> searchInSteps(Window window, DetectorMemory memory, ExplainedPower explained) {
        long start = window.start;
        BitSet open = window.gated.open;
        List<Candidate> expected = window.searchUpTo(memory.expectedHz(), open);
        BitSet unexplained = (BitSet) open.clone();
        if (explained instanceof ExplainedPower.Cancelled cancelled) {
            float share = Math.max(MIN_RESIDUE, Math.min(MAX_RESIDUE, RESIDUE_MARGIN * memory.residueShare));
            clearResidues(unexplained, start, window.gated.window, cancelled.packets(), share);
        } else if (explained instanceof ExplainedPower.Uncancelled uncancelled) {
            clearHidden(unexplained, start, uncancelled.hits());
            clearHidden(unexplained, start, expected);
            // A packet's power opens the delays just before it, which may lie in the hop before its own.
            if (!unexplained.isEmpty() && window.oneByOne != null && open.get((hopSamples() - 1) / EnergyGate.BLOCK)) {
                List<Candidate> ahead = window.oneByOne.peekAhead(memory.expectedHz());
                clearHidden(unexplained, start, ahead);
                ahead.forEach(hit -> memory.lastHit = Math.max(memory.lastHit, hit.sample()));
            }
        }
        return unexplained.isEmpty() ? expected : window.searchUpTo(Float.POSITIVE_INFINITY, unexplained);
    }

    @Override
    public void hear(DecodedPacket packet, DetectorMemory memory) {
        Measurements measured = packet.measurements();
        hear(packet.user(), settings.profile().dopplerHz(measured.speedMps()), memory);
        // The first SNR counts the packet's own residue as noise, and the second does not.
        double share = Math.pow(10, -measured.fitSnrDb() / 10) - Math.pow(10, -measured.snrDb() / 10);
        if (Double.isFinite(share)) {
            float bounded = (float) Math.max(0, Math.min(MAX_RESIDUE, share));
            memory.residueShare += (bounded - memory.residueShare) / RESIDUE_PACKETS;
        }
    }

    private void hear(int user, double dopplerHz, DetectorMemory memory) {
        memory.heard.set(user);
        if (Math.abs(dopplerHz) * settings.profile().packetSeconds() > SearchRules.STILL_CYCLES) {
            memory.movingHz.put(user, (float) Math.abs(dopplerHz));
        } else {
            memory.movingHz.remove(user);
        }
    }

    /** What {@link #detectFrom} needs to know of a residual's noise. */
    public float noiseFloorOf(Baseband baseband) {
        return gate.noiseFloorOf(baseband);
    }

    /** The candidates that arrive in one hop from {@code start}. A noise floor of 0 rules none out. */
    public List<Candidate> detectFrom(Baseband baseband, long start, float noiseFloor, BitSet heard) {
        return detectFrom(baseband, start, noiseFloor, heard, Float.POSITIVE_INFINITY, WorkMeter.Counter.NONE);
    }

    /** The same for the Doppler shifts up to one, and counts the work. */
    public List<Candidate> detectFrom(
            Baseband baseband, long start, float noiseFloor, BitSet heard, float dopplerHz, WorkMeter.Counter work) {
        EnergyGate.Gated gated = gate.read(baseband, start).gate(noiseFloor);
        work.count(WorkMeter.Step.WINDOW, 1);
        return gated.open.isEmpty()
                ? List.of()
                : new Window(baseband, start, gated, heard, work).searchUpTo(dopplerHz, gated.open);
    }

    /** One window, weighed, and open in both kinds of search. Only the latest is valid. */
    private final class Window {
        private final long start;
        private final EnergyGate.Gated gated;
        private final GoldSearch.@Nullable Window together;
        private final ReplicaSearch.@Nullable Window oneByOne;

        Window(Baseband baseband, long start, EnergyGate.Gated gated, BitSet heard, WorkMeter.Counter work) {
            this.start = start;
            this.gated = gated;
            baseband.read(start, samples);
            localPower.weigh(samples, weights);
            algebra.weigh(samples, weights, samples);
            together = goldSearch == null ? null : goldSearch.open(samples, start, gated.open, heard, work);
            oneByOne = replicaSearch == null ? null : replicaSearch.open(samples, start, work);
        }

        /** All candidates so far, after a search of at least these blocks. */
        List<Candidate> searchUpTo(float dopplerHz, BitSet blocks) {
            List<Candidate> found = new ArrayList<>();
            found.addAll(together == null ? List.of() : together.searchUpTo(dopplerHz, blocks));
            found.addAll(oneByOne == null ? List.of() : oneByOne.searchUpTo(dopplerHz));
            return found;
        }
    }

    /** Clears the blocks whose power is no more than what a cancelled packet has left there. */
    private void clearResidues(
            BitSet unexplained, long start, EnergyGate.Window power, List<DecodedPacket> packets, float share) {
        for (DecodedPacket packet : packets) {
            long lag = packet.sample() - start;
            BitSet under =
                    blocks(lag - geometry.leadSamples(), lag + (long) (HIDING_PACKETS * geometry.packetSamples()));
            if (under.intersects(unexplained)) {
                double residue = packet.measurements().power() * share;
                under.andNot(power.gate((float) residue).open);
                unexplained.andNot(under);
            }
        }
    }

    /** Clears only the blocks that overlap a sure hit, since a packet that a later pass finds counts as rescued. */
    private void clearHidden(BitSet unexplained, long start, List<Candidate> hits) {
        int reach = geometry.packetSamples() - EnergyGate.BLOCK;
        for (Candidate hit : hits) {
            long lag = hit.sample() - start;
            if (hit.strength() > SURE_STRENGTH && dependsOn(lag)) {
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
