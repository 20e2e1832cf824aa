package org.otolith.modem.inspect;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.otolith.modem.baseband.ClipCounter;
import org.otolith.modem.baseband.ComplexDemodulator;
import org.otolith.modem.baseband.DopplerCorrector;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.dsp.JTransformsFft;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.joint.JointDecoder;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.UserCode;

/**
 * Measures one packet whose pilot has been found.
 *
 * <ol>
 *   <li>Demodulate it on the node's clock. On the recorder's clock the matched filter would cut its band.
 *   <li>Decode it, as it is and then mirrored, to learn its symbols. If both fail, use the pilot alone.
 *   <li>Fit a linear channel, and refine the clock and the sag until the residual shows no more drift.
 *   <li>Take the distortion from that residual, and the tilt from the spectrum.
 * </ol>
 */
final class BenchMeter {
    /** The demodulator follows the clock in steps of this share. The rest is removed from the baseband. */
    private static final double CLOCK_STEP = 1e-3;

    private static final int MAX_REFINEMENTS = 8;

    /** A drift under this, in nepers or radians, leaves less than −60 dB. */
    private static final double SETTLED = 3e-3;

    /** The drift's model is linear, so a larger step would overshoot. */
    private static final double MAX_STEP = 1.5;

    /** The noise's power is known to about this share, so a distortion under it cannot be measured. */
    private static final double NOISE_ERROR = 0.15;

    /** The resampler's own error hides a lower distortion (−50 dB). */
    private static final double MIN_DISTORTION = 1e-5;

    /** What a recording with no noise reads (80 dB). */
    private static final double MAX_SNR = 1e8;

    /** Clipping of a smaller share of a packet's samples adds next to no distortion. */
    private static final double CLIPPED_SHARE = 0.02;

    /** The tilt leaves out this share of the symbol rate beside the carrier, where a payload of zeros has a line. */
    private static final double CARRIER_GAP = 0.02;

    private final ReceiverSettings settings;
    private final Profile profile;
    private final Geometry geometry;
    private final Kernels kernels;
    private final DopplerCorrector doppler;

    private record Decoded(Payload payload, boolean mirrored) {}

    /** A fit, with the symbols and the samples that it has joined, and the corrections that they have had. */
    private record Refined(LinearFit fit, ComplexArray symbols, ComplexArray samples, double shiftHz, double nepers) {}

    BenchMeter(ReceiverSettings settings, Kernels kernels) {
        this.settings = settings;
        this.kernels = kernels;
        profile = settings.profile();
        geometry = Geometry.of(profile);
        doppler = new DopplerCorrector(profile);
    }

    BenchPacket measure(Excerpt excerpt, Candidate pilot, boolean cutShort, boolean diffuse) {
        double clock = 1 + (double) pilot.dopplerHz() / profile.carrierHz();
        // To a node whose clock is fast, the recorder's sample rate is low. So no sample needs to be resampled.
        long rateOnNodeHz = Math.round(excerpt.sampleRateHz() / (CLOCK_STEP * Math.round(clock / CLOCK_STEP)));
        int rateHz = (int) Math.max(profile.minSampleRateHz(), Math.min(Profile.MAX_SAMPLE_RATE_HZ, rateOnNodeHz));
        double followed = (double) excerpt.sampleRateHz() / rateHz;
        ComplexDemodulator demodulator = new ComplexDemodulator(profile, rateHz, kernels);
        ComplexArray baseband =
                demodulator.demodulate(demodulator.start(0), excerpt.samples()).baseband();
        baseband.scale(baseband.normalizingScale());
        double shiftHz = (clock / followed - 1) * profile.carrierHz();
        ComplexArray still = still(baseband, shiftHz);

        int arrival = index(excerpt, excerpt.arrivalS(), clock);
        int limit = Math.min(still.length(), index(excerpt, excerpt.limitS(), clock));
        PacketWindow window = PacketWindow.of(
                still,
                geometry,
                Math.max(0, index(excerpt, excerpt.freeS(), clock)),
                index(excerpt, excerpt.onsetS(), clock),
                arrival + geometry.packetSamples(),
                limit);
        Optional<Decoded> decoded =
                decode(window.slice(still), new Candidate(pilot.user(), arrival - window.from(), 0, pilot.strength()));
        UserCode code = new UserCode(profile, pilot.user());
        ComplexArray symbols = decoded.map(
                        known -> known.mirrored ? code.symbols(known.payload).conjugate() : code.symbols(known.payload))
                .orElseGet(code::pilotSymbols);
        Refined refined = refine(baseband, window, symbols, shiftHz);

        // A pause that is far louder than the residual holds some other sound, and not the noise under the packet.
        double residual = refined.fit.residualPower();
        Optional<Double> noise = window.noisePower().stream()
                .filter(power -> power < 2 * residual)
                .boxed()
                .findAny();
        double noisePower = noise.orElse(residual);
        double signalPower = (LinearFit.energy(refined.samples) - noisePower * refined.samples.length())
                / geometry.packetSamples()
                / profile.pulse().matchedEnergy();
        return new BenchPacket(
                pilot.user(),
                excerpt.arrivalS(),
                1e6 * (followed * (1 + refined.shiftHz / profile.carrierHz()) - 1),
                decibels(Math.max(1 / MAX_SNR, Math.min(MAX_SNR, signalPower / noisePower))),
                tiltDb(refined, noisePower),
                -20 / Math.log(10) * refined.nepers,
                decoded.map(known -> content(known, refined.fit, noise, window.lateEchoPower())),
                isClipped(excerpt),
                cutShort,
                diffuse);
    }

    private int index(Excerpt excerpt, double timeS, double clock) {
        return (int) Math.round((timeS - excerpt.startS()) * clock * profile.basebandRateHz());
    }

    private ComplexArray still(ComplexArray baseband, double shiftHz) {
        ComplexArray still = new ComplexArray(baseband.length());
        doppler.remove(baseband, shiftHz, still);
        return still;
    }

    private Optional<Decoded> decode(ComplexArray samples, Candidate pilot) {
        JointDecoder decoder = new JointDecoder(settings.withUsers(List.of(pilot.user())), kernels);
        return payload(decoder, samples, pilot)
                .map(payload -> new Decoded(payload, false))
                .or(() -> payload(decoder, samples.conjugate(), pilot).map(payload -> new Decoded(payload, true)));
    }

    private Optional<Payload> payload(JointDecoder decoder, ComplexArray samples, Candidate pilot) {
        int room = geometry.spanSamples();
        SampleRange all = new SampleRange(0, samples.length() + 2L * room);
        Candidate placed = new Candidate(pilot.user(), pilot.sample() + room, 0, pilot.strength());
        Segment segment =
                new Segment(all, 0, samples.slice(-room, (int) all.to()), List.of(placed), List.of(), List.of());
        return decoder.decode(segment).regenerated().stream()
                .map(SegmentResult.Regenerated::packet)
                .filter(packet -> packet.candidate().isSamePacketAs(placed, geometry))
                .map(DecodedPacket::payload)
                .findFirst();
    }

    private Refined refine(ComplexArray baseband, PacketWindow window, ComplexArray symbols, double firstShiftHz) {
        double shiftHz = firstShiftHz;
        double nepers = 0;
        for (int step = 1; ; step++) {
            ComplexArray sagged = symbols.copy();
            for (int n = 0; n < sagged.length(); n++) {
                double gain = Math.exp(nepers * ((double) n / sagged.length() - 0.5));
                sagged.set(n, gain * sagged.re[n], gain * sagged.im[n]);
            }
            ComplexArray samples = window.slice(still(baseband, shiftHz));
            LinearFit fit = new LinearFit(sagged, samples);
            LinearFit.Drift drift = fit.drift();
            double size = Math.hypot(drift.nepers(), drift.radians());
            if (size < SETTLED || step == MAX_REFINEMENTS) {
                return new Refined(fit, sagged, samples, shiftHz, nepers);
            }
            double share = Math.min(1, MAX_STEP / size);
            nepers += share * drift.nepers();
            shiftHz += share * drift.radians() / (2 * Math.PI * profile.packetSeconds());
        }
    }

    private static BenchPacket.Content content(
            Decoded decoded, LinearFit fit, Optional<Double> noise, double lateEchoPower) {
        double noisePower = noise.orElse(0.0);
        double excess = Math.max(fit.residualPower() - noisePower, NOISE_ERROR * noisePower);
        return new BenchPacket.Content(
                decoded.payload,
                decoded.mirrored,
                decibels(Math.max(MIN_DISTORTION, excess / fit.residualPowerOfFullDistortion())),
                noise.isPresent() && excess > noisePower / 2 + 2 * lateEchoPower);
    }

    /** Compares the spectrum of the samples with that of the symbols, where the pulse's spectrum is flat. */
    private double tiltDb(Refined refined, double noisePower) {
        int size = Fft.sizeFor(refined.samples.length());
        ComplexArray heard = refined.samples.slice(0, size);
        ComplexArray sent = new ComplexArray(size);
        sent.interleave(refined.symbols, 0);
        Fft fft = new JTransformsFft(size);
        fft.forward(heard);
        fft.forward(sent);
        int binsPerSymbolRate = size / Geometry.SAMPLES_PER_SYMBOL;
        int low = 1 + (int) (CARRIER_GAP * binsPerSymbolRate);
        int high = (int) ((1 - profile.pulse().rollOff()) / 2 * binsPerSymbolRate);
        double noise = Geometry.SAMPLES_PER_SYMBOL * noisePower * refined.samples.length();
        double upper = Math.max(heard.meanPower(low, high) - noise, NOISE_ERROR * noise);
        double lower = Math.max(heard.meanPower(size - high + 1, size - low + 1) - noise, NOISE_ERROR * noise);
        return decibels(upper / sent.meanPower(low, high) * sent.meanPower(size - high + 1, size - low + 1) / lower);
    }

    private boolean isClipped(Excerpt excerpt) {
        int first = (int) ((excerpt.arrivalS() - excerpt.startS()) * excerpt.sampleRateHz());
        int count = (int) (profile.packetSeconds() * excerpt.sampleRateHz());
        float[] packet = Arrays.copyOfRange(excerpt.samples(), first, first + count);
        return new ClipCounter(kernels.algebra()).count(packet) > CLIPPED_SHARE * count;
    }

    private static double decibels(double ratio) {
        return 10 * Math.log10(ratio);
    }
}
