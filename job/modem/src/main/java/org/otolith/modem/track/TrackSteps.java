package org.otolith.modem.track;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.channel.FadingChannel;
import org.otolith.modem.decode.SoftDecoder;
import org.otolith.modem.decode.SoftSymbols;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.link.ArrivalKind;
import org.otolith.modem.link.DelayProfile;
import org.otolith.modem.link.LinkProfile;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.UserCode;

/** The equaliser, decoder and channel fit that all tracks share. They hold scratch memory, so they serve one thread. */
public final class TrackSteps {
    private final Profile profile;
    public final Geometry geometry;
    public final SoftDecoder decoder;
    public final TrackRefiner refiner;
    public final TrackMeter meter;
    public final SimultaneousDecoder simultaneous;
    private final Fft fft;
    private final FadingChannel.Fitting fitting;
    private final Map<Integer, UserCode> codes = new HashMap<>();

    public TrackSteps(Profile profile, Kernels kernels) {
        this.profile = profile;
        geometry = Geometry.of(profile);
        Algebra algebra = kernels.algebra();
        fft = kernels.fft(geometry.spanSamples());
        fitting = new FadingChannel.Fitting(profile, kernels);
        decoder = new SoftDecoder(profile, kernels);
        SoftEqualizer equalizer = new SoftEqualizer(profile, kernels, fitting.filter.pulse);
        TrackSpan span = new TrackSpan(geometry, algebra);
        meter = new TrackMeter(profile, algebra, span, fitting, equalizer, decoder);
        refiner = new TrackRefiner(span, equalizer, decoder, new DopplerTracker(profile, algebra), meter);
        simultaneous = new SimultaneousDecoder(this, span, fitting);
    }

    /** How many FFTs the channels' fits have made since the last call. */
    public int takeTransforms() {
        return fitting.fft.takeCount();
    }

    UserCode codeOf(int user) {
        return codes.computeIfAbsent(user, u -> new UserCode(profile, u));
    }

    /** A track of which nothing is known but its pilot, and perhaps its link. */
    public Track track(Candidate candidate, Track.Origin origin, List<LinkProfile> links) {
        boolean predicted = Track.kindOf(origin) == ArrivalKind.PREDICTED_ECHO;
        DelayProfile link = links.stream()
                .filter(known ->
                        known.user() == candidate.user() && known.kind().isEcho() == predicted)
                .map(LinkProfile::profile)
                .findFirst()
                .orElse(null);
        return new Track(
                candidate,
                origin,
                new SoftSymbols(codeOf(candidate.user())),
                new SignalEstimate(new FadingChannel(fitting, link), candidate.dopplerHz(), geometry));
    }

    /** The track of a packet that an earlier pass has subtracted. It is not due until the residual there changes. */
    public Track subtracted(DecodedPacket packet, List<LinkProfile> links) {
        Track track = track(packet.candidate(), new Track.Subtracted(packet), links);
        resume(track, packet);
        track.schedule.woken = false;
        return track;
    }

    /** Gives a track the payload and the speed of a packet that has decoded. */
    public void resume(Track track, DecodedPacket packet) {
        track.symbols.decide(packet.payload());
        track.estimate.dopplerHz = profile.dopplerHz(packet.measurements().speedMps());
    }

    /** One update. A subtracted packet first gets back its stored taps, at the residual's scale. Returns Δ. */
    public float update(Track track, Baseband shared, float scale, Interference around) {
        if (track.schedule.updates == 0 && track.origin instanceof Track.Subtracted earlier) {
            track.estimate.channel.taps().load(earlier.packet().taps(), scale, fft);
            refiner.recall(track.symbols, track.estimate);
        }
        return refiner.update(track, shared, around);
    }
}
