package org.otolith.modem.paper;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.channel.PacketMeter;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;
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
 * others' copies from the round before taken out.
 */
public final class PacketIc implements SegmentDecoder {
    /** A copy with an SNR_MRC under 0 dB would add more than it takes away. */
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

    /** One try at a candidate. It has a copy if it passed the gate or decoded. */
    private record Attempt(
            Candidate candidate,
            boolean cancellable,
            @Nullable ComplexArray copy,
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
                .map(candidate -> attempt(candidate, spanOf(segment, candidate), false))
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
            if (attempt.packet() != null && attempt.copy() != null) {
                regenerated.add(new SegmentResult.Regenerated(attempt.packet(), attempt.copy()));
            } else {
                failed.add(attempt.candidate());
            }
        }
        return new SegmentResult(segment.core().from(), regenerated, failed, List.of(), 0);
    }

    private Attempt retry(Segment segment, Attempt last, List<Attempt> others) {
        Candidate candidate = last.candidate();
        ComplexArray span = spanOf(segment, candidate);
        boolean changed = false;
        for (Attempt other : others) {
            long lag = other.candidate().sample() - candidate.sample();
            boolean overlaps = !other.candidate().equals(candidate) && Math.abs(lag) < span.length();
            if (overlaps && other.cancellable() && other.copy() != null) {
                span.add(other.copy(), (int) lag, -1);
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
        Regenerator.Copy copy = regenerator.regenerate(span, decision.symbols(), decision.dopplerHz());
        if (payload.isEmpty()) {
            return new Attempt(candidate, true, copy.samples(), null);
        }
        span.add(copy.samples(), 0, -1);
        double noisePower = span.meanPower(geometry.leadSamples(), geometry.leadSamples() + geometry.packetSamples());
        Measurements measurements = meter.measure(candidate, decision.dopplerHz(), copy.taps(), noisePower);
        return new Attempt(
                candidate,
                cancellable,
                copy.samples(),
                new DecodedPacket(candidate, payload.get(), measurements, rescued));
    }

    private ComplexArray spanOf(Segment segment, Candidate candidate) {
        return segment.samples()
                .slice((int) (geometry.spanStart(candidate.sample()) - segment.start()), geometry.spanSamples());
    }
}
