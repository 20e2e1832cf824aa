package org.otolith.modem.inspect;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.baseband.ComplexDemodulator;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.loss.BurstDetector;
import org.otolith.modem.loss.PilotProbe;
import org.otolith.modem.loss.WideSearch;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;

/**
 * Finds the packets of a node on the bench, of any user and with a clock that may be far off, and measures each. It
 * assumes that packets do not overlap. A stream holds about ten packet lengths of samples. Not thread-safe.
 */
public final class BenchCheck {
    /** An excerpt starts this many packet lengths before its burst. */
    private static final int BEFORE_PACKETS = 2;

    /** It ends this many after the burst's start. */
    private static final int AFTER_PACKETS = 2 + PacketWindow.MAX_ECHO_PACKETS;

    /** {@link BurstDetector} reads this many packet lengths ahead. */
    private static final int AHEAD_PACKETS = 2;

    /** A pilot this strong, for each symbol, is no side lobe of another user's or of another shift. */
    private static final double CLEAR_STRENGTH_PER_SYMBOL = 0.15;

    /** A diffuse search at every clock takes seconds, so a stream makes no more after this many have failed. */
    private static final int FAILED_FAR_SEARCHES = 2;

    private final Profile profile;
    private final Geometry geometry;
    private final Kernels kernels = Kernels.best();
    private final BurstDetector bursts;
    private final WideSearch search;
    private final PilotProbe probe;
    private final BenchMeter meter;
    private @Nullable DiffuseSearch diffuseSearch;

    public BenchCheck(Profile profile) {
        this.profile = profile;
        // The clock's error is removed before a packet is decoded.
        ReceiverSettings settings =
                ReceiverSettings.of(ReceiverKind.JOINT).withProfile(profile).withMaxSpeedMps(0);
        geometry = Geometry.of(profile);
        bursts = new BurstDetector(geometry, kernels.algebra());
        search = new WideSearch(settings, kernels);
        probe = new PilotProbe(profile, kernels);
        meter = new BenchMeter(settings, kernels);
    }

    /** A packet is reported before this much more of the stream has been given. */
    public double maxLagS() {
        return (BEFORE_PACKETS + AFTER_PACKETS + AHEAD_PACKETS) * profile.packetSeconds();
    }

    /** Starts on one unbroken stream of samples. The survey gets the samples, and the bursts that are no packets. */
    public SampleStream listen(int sampleRateHz, long firstSample, SoundSurvey survey, Consumer<BenchPacket> listener) {
        return new SampleStream(sampleRateHz, firstSample, survey, listener);
    }

    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Chunk(long start, float[] samples) {
        long end() {
            return start + samples.length;
        }
    }

    /** A packet, the sample at which it ends, and the pilot of a packet that follows it with no pause. */
    private record Measured(BenchPacket packet, Candidate pilot, long end, Optional<Candidate> adjoining) {}

    /** One hydrophone's samples. Positions are samples of the baseband on the recorder's clock, unless they say not. */
    public final class SampleStream {
        private final int sampleRateHz;
        private final SoundSurvey survey;
        private final Consumer<BenchPacket> listener;
        private final ComplexDemodulator demodulator;
        private final Deque<Chunk> passband = new ArrayDeque<>();
        private final Baseband baseband;
        private final long first;
        private ComplexDemodulator.State state;
        private long free;
        private long searched;
        private int farSearchesLeft = FAILED_FAR_SEARCHES;
        private Optional<Candidate> lastPilot = Optional.empty();
        private Optional<Candidate> adjoining = Optional.empty();

        private SampleStream(int sampleRateHz, long firstSample, SoundSurvey survey, Consumer<BenchPacket> listener) {
            this.sampleRateHz = sampleRateHz;
            this.survey = survey;
            this.listener = listener;
            demodulator = new ComplexDemodulator(profile, sampleRateHz, kernels);
            state = demodulator.start(firstSample);
            first = state.nextOutput();
            baseband = new Baseband(first, new ComplexArray(0));
            free = first;
            searched = first - bursts.blockSamples();
        }

        /** The index that the next passband sample has. */
        public long nextSample() {
            return state.nextInput();
        }

        /** Takes over the next passband samples, which must be finite, with full scale at 1. */
        public void accept(float[] samples) {
            survey.add(samples, sampleRateHz);
            passband.add(new Chunk(state.nextInput(), samples));
            demodulate(samples);
            searchUpTo(baseband.end() - packets(AFTER_PACKETS + AHEAD_PACKETS));
            long keep = searched - packets(BEFORE_PACKETS + 1);
            baseband.discardBefore(keep);
            passband.removeIf(chunk -> chunk.end() < seconds(keep) * sampleRateHz);
        }

        /** Ends the stream, which reports the packets near its end. */
        public void finish() {
            demodulate(new float[demodulator.flushSamples()]);
            searchUpTo(baseband.end());
        }

        private void demodulate(float[] samples) {
            ComplexDemodulator.Step step = demodulator.demodulate(state, samples);
            state = step.state();
            baseband.append(step.baseband());
        }

        private void searchUpTo(long until) {
            while (searched < until) {
                if (adjoining.isPresent()) {
                    report(measure(adjoining.get(), adjoining.get().sample(), false));
                    continue;
                }
                Optional<BurstDetector.Burst> burst = bursts.first(baseband, new SampleRange(searched, until));
                searched = burst.map(found -> found.sample() + geometry.leadSamples())
                        .orElse(until);
                burst.ifPresent(this::identify);
            }
        }

        private void identify(BurstDetector.Burst burst) {
            BurstDetector.Burst early = new BurstDetector.Burst(
                    burst.sample() - bursts.blockSamples(), burst.power(), burst.powerBefore(), burst.ends());
            Optional<Candidate> pilot = lastPilot
                    .flatMap(last -> probe.confirm(baseband, last.predictedAt(burst.sample() - last.sample())))
                    .filter(found -> found.strength() > CLEAR_STRENGTH_PER_SYMBOL * profile.symbols())
                    .or(() -> IntStream.range(0, search.ranges())
                            .mapToObj(range -> search.search(baseband, early, range))
                            .flatMap(Optional::stream)
                            .max(Comparator.comparingDouble(Candidate::strength)));
            if (pilot.isPresent()) {
                report(measure(pilot.get(), burst.sample(), false));
            } else if (burst.ends()) {
                searchDiffuse(burst.sample())
                        .ifPresentOrElse(this::report, () -> survey.addBurst(seconds(burst.sample())));
            }
        }

        /** First near the last packet's clock, and then at any clock. */
        private Optional<Measured> searchDiffuse(long burstSample) {
            DiffuseSearch paths =
                    Objects.requireNonNullElseGet(diffuseSearch, () -> new DiffuseSearch(profile, kernels));
            diffuseSearch = paths;
            double lastHz = lastPilot.map(Candidate::dopplerHz).orElse(0f);
            Optional<Measured> found =
                    confirmed(paths.search(baseband, burstSample, lastHz, DiffuseSearch.NEAR_STEPS), burstSample);
            if (found.isEmpty() && farSearchesLeft > 0) {
                found = confirmed(paths.search(baseband, burstSample, 0, paths.farSteps()), burstSample);
                farSearchesLeft -= found.isEmpty() ? 1 : 0;
            }
            return found;
        }

        private Optional<Measured> confirmed(Candidate guess, long burstSample) {
            return Optional.of(measure(guess, burstSample, true))
                    .filter(measured -> measured.packet.content().isPresent());
        }

        private void report(Measured measured) {
            listener.accept(measured.packet);
            lastPilot = Optional.of(measured.pilot);
            adjoining = measured.adjoining;
            searched = Math.max(searched, measured.end - bursts.blockSamples());
            free = measured.end + pulseSamples();
        }

        private Measured measure(Candidate pilot, long burstSample, boolean diffuse) {
            long start = Math.min(burstSample, pilot.sample());
            long end = pilot.sample() + Math.round(packets(1) / (1 + (double) pilot.dopplerHz() / profile.carrierHz()));
            long from = start - packets(BEFORE_PACKETS);
            long to = start + packets(AFTER_PACKETS);
            int pulse = pulseSamples();
            Optional<Long> rise = bursts.first(baseband, new SampleRange(end - bursts.blockSamples(), to))
                    .map(BurstDetector.Burst::sample);
            Optional<Candidate> follower =
                    adjoining(pilot, end).filter(next -> rise.isEmpty() || rise.get() > next.sample() + packets(1) / 2);
            long next = follower.map(Candidate::sample).or(() -> rise).orElse(to) - bursts.blockSamples() - pulse;
            Excerpt excerpt = new Excerpt(
                    passband(from, to),
                    sampleRateHz,
                    (double) passbandIndex(from) / sampleRateHz,
                    seconds(free),
                    seconds(start - 2L * bursts.blockSamples() - pulse),
                    seconds(pilot.sample()),
                    seconds(Math.min(next, baseband.end())));
            boolean cutShort = pilot.sample() < first - 1 || end > baseband.end() + pulse / 2;
            return new Measured(meter.measure(excerpt, pilot, cutShort, diffuse), pilot, end, follower);
        }

        /** A packet that follows with no pause makes no rise of the power. Unlike an echo, it is about as loud. */
        private Optional<Candidate> adjoining(Candidate pilot, long end) {
            return probe.confirm(baseband, pilot.predictedAt(end - pilot.sample()))
                    .filter(next -> next.sample() > end - bursts.blockSamples() && power(next) > power(pilot) / 2);
        }

        private double power(Candidate pilot) {
            return baseband.slice(pilot.sample(), geometry.packetSamples()).meanPower(0, geometry.packetSamples());
        }

        private float[] passband(long from, long to) {
            long start = passbandIndex(from);
            float[] samples = new float[(int) (passbandIndex(to) - start)];
            for (Chunk chunk : passband) {
                long low = Math.max(start, chunk.start);
                long high = Math.min(start + samples.length, chunk.end());
                if (low < high) {
                    System.arraycopy(
                            chunk.samples, (int) (low - chunk.start), samples, (int) (low - start), (int) (high - low));
                }
            }
            return samples;
        }

        private long passbandIndex(long sample) {
            return Math.round(seconds(sample) * sampleRateHz);
        }
    }

    private long packets(int count) {
        return (long) count * geometry.packetSamples();
    }

    private int pulseSamples() {
        return Geometry.SAMPLES_PER_SYMBOL * profile.pulse().halfSpanSymbols();
    }

    private double seconds(long sample) {
        return (double) sample / profile.basebandRateHz();
    }
}
