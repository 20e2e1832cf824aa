package org.otolith.modem.paper;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.channel.PacketMeter;
import org.otolith.modem.channel.SnrMeter;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.EchoRule;
import org.otolith.modem.segment.Measurements;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.segment.SegmentDecoder;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.UserCode;

/**
 * Packet interference cancellation (I2). Every candidate of a segment is decoded; then each is decoded again with the
 * others' regenerated signals from the round before taken out.
 */
public final class PacketIc implements SegmentDecoder {
    /** A regenerated signal with an SNR_MRC under 0 dB would add more than it takes away. */
    private static final double SNR_GATE = 1;

    /** Not in the paper: under this SNR_MRC, for each unit of code rate, a CRC that holds is taken for chance. */
    private static final double MIN_SNR_PER_RATE = 1.5;

    private final ReceiverSettings settings;
    private final Geometry geometry;
    private final TurboDecoder turbo;
    private final Regenerator regenerator;
    private final PilotPeakTest pilotTest;
    private final PacketMeter meter;
    private final Map<Integer, UserCode> codes = new HashMap<>();

    /** One try at a candidate. It has a regenerated signal if it passed the gate or decoded. */
    private record Attempt(
            Candidate candidate,
            boolean cancellable,
            @Nullable ComplexArray signal,
            @Nullable DecodedPacket packet) {}

    public PacketIc(ReceiverSettings settings, Kernels kernels) {
        this.settings = settings;
        geometry = Geometry.of(settings.profile());
        turbo = new TurboDecoder(settings, kernels);
        regenerator = new Regenerator(settings, kernels);
        pilotTest = new PilotPeakTest(settings.profile());
        meter = new PacketMeter(settings.profile());
    }

    @Override
    public SegmentResult decode(Segment segment) {
        List<Attempt> attempts = segment.candidates().stream()
                .map(candidate -> attempt(candidate, segment.spanOf(candidate, geometry), false))
                .toList();
        for (int round = 1; round < settings.iterations().packet(); round++) {
            List<Attempt> before = attempts;
            attempts = before.stream().map(last -> retry(segment, last, before)).toList();
        }
        List<SegmentResult.Regenerated> regenerated = new ArrayList<>();
        List<Candidate> failed = new ArrayList<>();
        for (Attempt attempt : attempts) {
            if (!segment.core().contains(attempt.candidate().sample())) {
                continue;
            }
            if (attempt.packet() != null && attempt.signal() != null) {
                regenerated.add(new SegmentResult.Regenerated(attempt.packet(), attempt.signal()));
            } else {
                failed.add(attempt.candidate());
            }
        }
        return new SegmentResult(segment.name(), withTrueSnrs(segment, attempts, regenerated), failed, List.of(), 0);
    }

    private List<SegmentResult.Regenerated> withTrueSnrs(
            Segment segment, List<Attempt> attempts, List<SegmentResult.Regenerated> regenerated) {
        Baseband residual = new Baseband(segment.start(), segment.samples().copy());
        List<DecodedPacket> decoded = new ArrayList<>(segment.known());
        for (Attempt attempt : attempts) {
            if (attempt.packet() != null && attempt.signal() != null) {
                residual.subtract(geometry.spanStart(attempt.candidate().sample()), attempt.signal());
                decoded.add(attempt.packet());
            }
        }
        List<Candidate> real = attempts.stream()
                .filter(Attempt::cancellable)
                .map(Attempt::candidate)
                .toList();
        SnrMeter snr = new SnrMeter(geometry, EchoRule.of(settings));
        return regenerated.stream()
                .map(one -> new SegmentResult.Regenerated(
                        one.packet().withSnrDb(snr.snrDb(one.packet(), decoded, real, residual, 1)), one.signal()))
                .toList();
    }

    private Attempt retry(Segment segment, Attempt last, List<Attempt> others) {
        Candidate candidate = last.candidate();
        ComplexArray span = segment.spanOf(candidate, geometry);
        boolean changed = false;
        for (Attempt other : others) {
            long lag = other.candidate().sample() - candidate.sample();
            boolean overlaps = !other.candidate().equals(candidate) && Math.abs(lag) < span.length();
            if (overlaps && other.cancellable() && other.signal() != null) {
                span.add(other.signal(), (int) lag, -1);
                changed = true;
            }
        }
        if (!changed) {
            return last;
        }
        Attempt again =
                attempt(candidate, span, last.packet() == null || last.packet().rescued());
        return again.packet() != null || last.packet() == null ? again : last;
    }

    private Attempt attempt(Candidate candidate, ComplexArray span, boolean rescued) {
        UserCode user = codes.computeIfAbsent(candidate.user(), u -> new UserCode(settings.profile(), u));
        TurboDecoder.Decision decision = turbo.decode(span, user, candidate.dopplerHz());
        Optional<Payload> payload = decision.payload()
                .filter(p -> decision.snr()
                                > MIN_SNR_PER_RATE / settings.profile().code().outputs()
                        && pilotTest.passes(span, user, decision.dopplerHz()));
        boolean cancellable = decision.snr() > SNR_GATE;
        if (payload.isEmpty() && !cancellable) {
            return new Attempt(candidate, false, null, null);
        }
        Regenerator.Signal signal = regenerator.regenerate(span, decision.symbols(), decision.dopplerHz());
        if (payload.isEmpty()) {
            return new Attempt(candidate, true, signal.samples(), null);
        }
        span.add(signal.samples(), 0, -1);
        double noisePower = span.meanPower(geometry.leadSamples(), geometry.leadSamples() + geometry.packetSamples());
        Measurements measurements =
                meter.measure(candidate, decision.dopplerHz(), signal.taps(), signal.taps(), noisePower);
        return new Attempt(
                candidate,
                cancellable,
                signal.samples(),
                new DecodedPacket(candidate, payload.get(), measurements, rescued));
    }
}
