package org.otolith.modem.segment;

import java.time.Duration;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;

/**
 * Says which arrivals of one user are one packet.
 *
 * @param sameArrival the lags from a candidate, in samples, at which a path is part of that candidate's own channel
 * @param samePathSamples peaks closer than this are one path
 * @param maxSamples outside {@code sameArrival} and up to this lag, the same payload is an echo; also in maxSeconds
 */
public record EchoRule(SampleRange sameArrival, int samePathSamples, int maxSamples, double maxSeconds) {
    public static EchoRule of(ReceiverSettings settings) {
        Geometry geometry = Geometry.of(settings.profile());
        int rateHz = settings.profile().basebandRateHz();
        int same = geometry.samePacketSamples();
        Duration given = settings.maxEcho();
        int max = given == null
                ? defaultMaxSamples(settings.profile())
                : (int) Math.max(same, given.toMillis() * rateHz / 1000);
        return new EchoRule(
                settings.kind() == ReceiverKind.JOINT ? geometry.tapLags() : new SampleRange(1 - same, same),
                geometry.padSamples(),
                max,
                (double) max / rateHz);
    }

    /** Just short of a packet's length, so that packets back to back are two, however the sender moves. */
    public static int defaultMaxSamples(Profile profile) {
        Geometry geometry = Geometry.of(profile);
        return geometry.packetSamples() - geometry.padSamples();
    }

    /** Whether the second candidate is only a path of the first. */
    public boolean covers(Candidate first, Candidate second) {
        return first.user() == second.user() && sameArrival.contains(second.sample() - first.sample());
    }

    /** Likewise for a decoded packet. An echo covers only its own peak, as its taps may reach the next packet. */
    public boolean covers(DecodedPacket known, Candidate candidate) {
        return covers(known.candidate(), candidate)
                && (!known.kind().isEcho() || Math.abs(candidate.sample() - known.sample()) < samePathSamples);
    }

    /** Whether one may be the other's echo. */
    public boolean inReach(Candidate a, Candidate b) {
        return a.user() == b.user() && Math.abs(a.sample() - b.sample()) < maxSamples;
    }

    /** Whether one is the other's echo, by where they were found or where they were measured to be. */
    public boolean areOneTransmission(DecodedPacket a, DecodedPacket b) {
        return a.user() == b.user()
                && (inReach(a.candidate(), b.candidate())
                        || Math.abs(a.measurements().offsetS()
                                        - b.measurements().offsetS())
                                < maxSeconds)
                && a.payload().equals(b.payload());
    }
}
