package org.otolith.modem.loss;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.EchoRule;
import org.otolith.modem.segment.FittedTaps;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.BasebandChunk;

/**
 * The stage that accounts for what the last pass leaves. It works through the residual in steps of two packet lengths.
 *
 * <ol>
 *   <li>A burst that no decoded packet and no candidate explains gets a {@link WideSearch} for its sender.
 *   <li>Each candidate that did not decode is tested again. If its pilot is still there, it is a lost packet.
 *   <li>{@link Diagnoser} finds the cause for each pilot.
 * </ol>
 *
 * <p>The tests are rationed, so that a jammer cannot raise their cost. Beyond the ration, a candidate counts as lost on
 * the detector's word, and a burst stays without a sender.
 *
 * <p>The findings depend on the samples alone, and not on the chunks' sizes. Not thread-safe.
 */
public final class LossFinder {
    /** What a decoded packet leaves is weaker than this share of it, even in rough water. */
    private static final double RESIDUE_SHARE = 0.5;

    /** Of {@link WideSearch#ranges}, which only profiles with long packets have more of. */
    private static final int MAX_RANGES = 7;

    /** A diagnosis costs about as much as this many of the probe's tests. */
    private static final int TESTS_PER_DIAGNOSIS = 6;

    /** A step reads this many packet lengths before and after its arrivals. */
    private static final int BEFORE_PACKETS = 2;

    private static final int AFTER_PACKETS = 5;

    private final ReceiverSettings settings;
    private final Kernels kernels;
    private final Geometry geometry;
    private final EchoRule echoes;
    private final BurstDetector bursts;
    private final PilotProbe probe;
    private final Diagnoser diagnoser;
    private @Nullable WideSearch wideSearch;

    public LossFinder(ReceiverSettings settings, Kernels kernels) {
        this.settings = settings;
        this.kernels = kernels;
        geometry = Geometry.of(settings.profile());
        echoes = EchoRule.of(settings);
        bursts = new BurstDetector(geometry, kernels.algebra());
        probe = new PilotProbe(settings.profile(), kernels);
        diagnoser = new Diagnoser(settings, kernels, probe, bursts);
    }

    /** Takes the next chunk of a stretch's residual. After the last one the state is of no use. */
    public void accept(LossState state, SearchMemory memory, BasebandChunk chunk, Consumer<Finding> out) {
        if (chunk.start() != state.residual.end()) {
            state.residual.restartAt(chunk.start());
            state.doneSample = chunk.start();
        }
        state.residual.append(chunk.samples());
        chunk.known().forEach(packet -> state.known.add(packet.refitted(FittedTaps.NONE)));
        state.clues.addAll(chunk.clues());
        long until = state.residual.end()
                - (chunk.last() ? 0 : stepSamples() + (long) AFTER_PACKETS * geometry.packetSamples());
        while (state.doneSample < until) {
            SampleRange step = new SampleRange(state.doneSample, state.doneSample + stepSamples());
            memory.earn((double) stepSamples() / settings.profile().basebandRateHz());
            // The bursts lead, so that a pilot which the wide search finds comes before a side lobe of it.
            searchBursts(state, memory, step.to() + geometry.samePacketSamples(), out);
            state.known.stream()
                    .filter(packet -> step.contains(packet.sample()))
                    .forEach(packet -> memory.heard.set(packet.user()));
            reportCandidates(state, memory, step, out);
            state.doneSample = step.to();
            forget(state);
        }
    }

    private int stepSamples() {
        return 2 * geometry.packetSamples();
    }

    private void searchBursts(LossState state, SearchMemory memory, long until, Consumer<Finding> out) {
        while (state.nextBurstSample < until) {
            long from = Math.max(state.nextBurstSample, state.doneSample);
            Optional<BurstDetector.Burst> burst = bursts.first(state.residual, new SampleRange(from, until));
            state.nextBurstSample =
                    burst.map(found -> found.sample() + geometry.leadSamples()).orElse(until);
            // The start of a stretch is a rise too, and so is the end of a gap.
            burst.filter(found -> found.powerBefore() > 0 || found.ends())
                    .filter(found -> !isExplained(state, memory, found))
                    .ifPresent(found -> findSender(state, memory, found, out));
            memory.debtTests += probe.takeTests();
        }
    }

    private boolean isExplained(LossState state, SearchMemory memory, BurstDetector.Burst burst) {
        double residues = state.known.stream()
                .filter(packet -> Math.abs(burst.sample() - packet.sample()) < geometry.packetSamples() / 2)
                .mapToDouble(packet -> RESIDUE_SHARE * packet.measurements().power())
                .sum();
        return burst.power() < residues
                || undecoded(state)
                        .filter(candidate -> geometry.tapLags().contains(candidate.sample() - burst.sample()))
                        .anyMatch(candidate -> !memory.affordsTests()
                                || probe.confirm(state.residual, candidate).isPresent());
    }

    private void findSender(LossState state, SearchMemory memory, BurstDetector.Burst burst, Consumer<Finding> out) {
        Optional<Candidate> pilot = memory.senders.stream()
                .filter(known -> memory.affordsTests())
                .map(known -> new Candidate(known.user(), burst.sample(), known.dopplerHz(), known.strength()))
                .flatMap(guess -> probe.confirm(state.residual, guess).stream())
                .findFirst();
        // One that does not end is more likely a boat or an animal.
        int ranges = burst.ends() ? Math.min(MAX_RANGES, wideSearch().ranges()) : 1;
        boolean searched = true;
        for (int range = 0; pilot.isEmpty() && searched && range < ranges; range++) {
            searched = memory.pay(burst.ends());
            pilot = searched ? wideSearch().search(state.residual, burst, range) : pilot;
        }
        if (pilot.isPresent()) {
            memory.remember(pilot.get());
            // It may lie a little before the burst, but must not fall into a step that is done.
            Candidate found = pilot.get();
            state.clues
                    .candidates()
                    .add(new Candidate(
                            found.user(),
                            Math.max(found.sample(), state.doneSample),
                            found.dopplerHz(),
                            found.strength()));
        } else if (burst.ends()) {
            out.accept(new Finding.Burst(burst.sample(), searched));
        }
    }

    private WideSearch wideSearch() {
        wideSearch = wideSearch == null ? new WideSearch(settings, kernels) : wideSearch;
        return wideSearch;
    }

    private void reportCandidates(LossState state, SearchMemory memory, SampleRange step, Consumer<Finding> out) {
        List<Candidate> due = undecoded(state)
                .filter(candidate -> step.contains(Math.max(candidate.sample(), state.residual.start())))
                .toList();
        for (Candidate candidate : due) {
            if (state.reported.stream().noneMatch(earlier -> echoes.inReach(earlier, candidate))
                    && (memory.heard.get(candidate.user()) || !mayBeAnImprint(state, candidate))) {
                Optional<Finding> finding =
                        memory.affordsTests() ? prove(state, memory, candidate) : presume(state, candidate);
                finding.ifPresent(found -> {
                    out.accept(found);
                    state.reported.add(candidate);
                });
            }
        }
    }

    private Optional<Finding> prove(LossState state, SearchMemory memory, Candidate candidate) {
        Optional<Finding> finding = probe.confirm(state.residual, candidate)
                .map(pilot -> diagnoser.diagnose(state, pilot, overlapsALoss(state, pilot)));
        memory.debtTests += probe.takeTests() + (finding.isPresent() ? TESTS_PER_DIAGNOSIS : 0);
        return finding;
    }

    private Optional<Finding> presume(LossState state, Candidate candidate) {
        if (candidate.strength() <= PilotProbe.REAL_STRENGTH) {
            return Optional.empty();
        }
        boolean collides = state.clues.candidates().stream()
                .anyMatch(other -> other.user() != candidate.user() && other.collides(candidate, geometry));
        return Optional.of(new Finding.Loss(
                candidate.user(),
                candidate.sample(),
                collides ? Cause.COLLISION : Cause.UNKNOWN,
                OptionalDouble.empty(),
                (float) settings.profile().speedMps(candidate.dopplerHz()),
                OptionalInt.empty()));
    }

    /**
     * A false alarm is fitted together with the packets that overlap it, and can leave its pilot in their residue. So
     * under a decoded packet, the proof of a new user is the weakest detection, which came before any such fit.
     */
    private boolean mayBeAnImprint(LossState state, Candidate candidate) {
        return state.known.stream().anyMatch(packet -> packet.candidate().collides(candidate, geometry))
                && state.clues.candidates().stream()
                        .anyMatch(other -> other.isSamePacketAs(candidate, geometry)
                                && other.strength() < PilotProbe.REAL_STRENGTH);
    }

    private boolean overlapsALoss(LossState state, Candidate pilot) {
        Predicate<Candidate> overlaps = other -> other.user() != pilot.user() && other.collides(pilot, geometry);
        return state.reported.stream().anyMatch(overlaps)
                || undecoded(state)
                        .filter(overlaps)
                        .anyMatch(other -> probe.confirm(state.residual, other).isPresent());
    }

    /** In an order that the chunks' sizes do not change, since the count of tests depends on it. */
    private Stream<Candidate> undecoded(LossState state) {
        return state.clues.candidates().stream()
                .filter(candidate -> state.known.stream()
                        .noneMatch(packet -> packet.candidate().isSamePacketAs(candidate, geometry)))
                .sorted(Candidate.IN_TIME
                        .thenComparingDouble(Candidate::dopplerHz)
                        .thenComparingDouble(Candidate::strength));
    }

    private void forget(LossState state) {
        long before = state.doneSample - (long) BEFORE_PACKETS * geometry.packetSamples();
        long echoBefore = state.doneSample
                - (long) ReceiverSettings.MAX_ECHO_LIMIT_S * settings.profile().basebandRateHz();
        state.residual.discardBefore(before);
        state.clues.candidates().removeIf(candidate -> candidate.sample() < before);
        state.clues.clippings().removeIf(clipping -> clipping.sample() < before);
        state.known.removeIf(packet -> packet.sample() < Math.min(before, echoBefore));
        state.reported.removeIf(pilot -> pilot.sample() < before - echoes.maxSamples());
    }
}
