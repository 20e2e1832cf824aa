package org.otolith.modem.collision;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.channel.TapRange;
import org.otolith.modem.detect.WeightedDetector;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.EchoRule;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.track.Interference;
import org.otolith.modem.track.Track;
import org.otolith.modem.track.TrackRefiner;
import org.otolith.modem.track.TrackSteps;
import org.otolith.modem.waveform.Payload;

/**
 * Step 10, equation 15: one segment's tracks, the residual that they share, and the choice of which track gets a turn
 * and which window a search. It assumes that a track has nothing to gain until the residual in its span has moved.
 */
public final class Collision {
    /** An open track rests until its span has moved by this much against the noise. More saves turns, and stalls. */
    private static final float OPEN_UNREST = 0.03f;

    /** A decoded one has less to gain, and rests longer. */
    private static final float DECODED_UNREST = 0.4f;

    /** A window is searched again once the residual in it has moved this much. More misses faint packets. */
    private static final float WINDOW_UNREST = 0.2f;

    /** More packets than this at once never decode, and the limit bounds the work that interference can cause. */
    private static final int MAX_TRACKS_PER_PACKET = 12;

    private final List<Track> tracks = new ArrayList<>();
    private final Geometry geometry;
    private final TrackRefiner refiner;
    private final WeightedDetector detector;
    private final TrackSteps steps;
    private final Interference surroundings;
    private final Segment segment;
    private final float scale;
    private final EchoRule echoes;
    private final Baseband residual;
    private final SampleRange arrivals;

    /** For each window of the search, how far the residual has moved since it was searched. */
    private final float[] windowUnrest;

    public Collision(Segment segment, TrackSteps steps, WeightedDetector detector, EchoRule echoes) {
        this.echoes = echoes;
        geometry = steps.geometry;
        refiner = steps.refiner;
        this.detector = detector;
        surroundings = new Interference(geometry);
        this.steps = steps;
        this.segment = segment;
        scale = scaleOf(segment.samples());
        ComplexArray samples = segment.samples().copy();
        samples.scale(scale);
        residual = new Baseband(segment.start(), samples);
        long first = segment.start() + geometry.leadSamples();
        arrivals = new SampleRange(first, first + samples.length() - geometry.spanSamples() + 1);
        windowUnrest = new float[(int) ((arrivals.to() - first - 1) / detector.hopSamples() + 1)];
        admit(segment.candidates());
        for (DecodedPacket packet : segment.known()) {
            if (arrivals.contains(packet.sample())) {
                addKnown(packet);
            }
        }
    }

    /** A power of two changes no digit, and keeps powers and their products inside a float's range. */
    public static float scaleOf(ComplexArray samples) {
        double rms = Math.sqrt(samples.meanPower(0, samples.length()));
        return Math.scalb(1f, -Math.max(-60, Math.getExponent(rms)));
    }

    public List<Track> tracks() {
        return tracks;
    }

    /** Makes tracks of the candidates that are new, strongest first. Returns whether there were any. */
    private boolean admit(List<Candidate> candidates) {
        int before = tracks.size();
        candidates.stream()
                .sorted(Comparator.comparingDouble(c -> -c.strength()))
                .forEachOrdered(this::admit);
        return tracks.size() > before;
    }

    /** Makes a track of a candidate, if there is room for it and it is no other track's path. */
    public Optional<Track> admit(Candidate candidate) {
        // An echo's taps may reach to where its user's next packet starts, so they keep out only other expected echoes.
        boolean expected = candidate.isExpectedEcho();
        List<Candidate> seniors = Stream.concat(
                        tracks.stream()
                                .filter(t -> t.known == null && (expected ? !isFalseAlarm(t) : t.source == null))
                                .map(t -> t.candidate),
                        segment.known().stream()
                                .filter(p -> expected || !p.echo() || echoes.covers(p, candidate))
                                .map(DecodedPacket::candidate))
                .filter(other -> other.user() == candidate.user())
                .toList();
        if (tracks.size() >= MAX_TRACKS_PER_PACKET * segment.samples().length() / geometry.packetSamples()
                || !arrivals.contains(candidate.sample())
                || seniors.stream().anyMatch(other -> echoes.covers(other, candidate))) {
            return Optional.empty();
        }
        return Optional.of(add(steps.track(candidate, segment.links()), seniors));
    }

    /** A dense tail raises some, which must not keep its own track out. */
    private boolean isFalseAlarm(Track track) {
        return track.source == null
                && !track.decoded()
                && track.schedule.turns > 0
                && steps.decoder.isHopeless(track.evidence, track.alliance);
    }

    /** No two arrivals of one user fit the same delays, so the track gets those that its seniors leave. */
    private Track add(Track track, List<Candidate> seniors) {
        long from = 0;
        long to = geometry.taps();
        for (Candidate senior : seniors) {
            long lag = senior.sample() - track.candidate.sample();
            from = lag < 0 ? Math.max(from, lag + geometry.taps()) : from;
            to = lag > 0 ? Math.min(to, lag) : to;
        }
        track.estimate.channel.taps().usable = new TapRange((int) from, (int) Math.max(from, to));
        tracks.add(track);
        return track;
    }

    private void addKnown(DecodedPacket packet) {
        Candidate own = packet.candidate();
        add(
                steps.track(packet, segment.links()),
                segment.known().stream()
                        .map(DecodedPacket::candidate)
                        .filter(other -> other.user() == own.user() && other.strength() > own.strength())
                        .toList());
    }

    public void sweep() {
        for (Track track : tracks) {
            if (isDue(track) || (track.decoded() && !track.estimate.deep && hindersOpenTrack(track))) {
                if (track.known != null && track.schedule.turns == 0) {
                    steps.recall(track, track.known, scale);
                }
                track.schedule.unrest = 0;
                track.schedule.worthListing = true;
                spread(track, refiner.turn(track, residual, surroundings.of(track, tracks)));
                track.schedule.turns++;
            }
        }
    }

    /** Gives a decoded track the payload that its own samples decode to, if that is another. */
    public void reconsider(Track track) {
        refiner.secondOpinion(track, residual, surroundings.of(track, tracks))
                .filter(payload -> !payload.equals(track.symbols.payload()))
                .ifPresent(payload -> adopt(track, payload));
    }

    /** Whether a packet may yet decode, or the windows of a long tail are still clearing each other. */
    public boolean isRestless() {
        return tracks.stream().anyMatch(track -> (!track.decoded() || track.source != null) && isDue(track));
    }

    /** Adds a packet whose payload is known and whose copy is still in the samples. */
    public void admitDecoded(DecodedPacket packet) {
        admit(packet.candidate()).ifPresent(track -> steps.resume(track, packet));
    }

    /** Gives an open track the payload that was decoded elsewhere, and cancels it, unless it is a look-alike's. */
    public void adopt(Track track, Payload payload) {
        if (steps.decoder.confirms(track.evidence, track.alliance, track.symbols.code, payload)) {
            track.symbols.decide(payload);
            spread(track, refiner.settle(track, residual, surroundings.of(track, tracks)));
        }
    }

    /** Searches every window, whether or not anything has moved there. */
    public void searchAll() {
        Arrays.fill(windowUnrest, Float.MAX_VALUE);
        searchMoved();
    }

    private boolean hindersOpenTrack(Track decoded) {
        return tracks.stream().anyMatch(track -> track.waitsOn(decoded, geometry));
    }

    /** Equation 15: tells the tracks and windows around one that its estimate changed. */
    private void spread(Track moved, float change) {
        for (Track track : tracks) {
            if (track != moved || !moved.decoded()) {
                track.schedule.unrest += change * overlap(moved, track.candidate.sample(), 0);
            }
        }
        int hop = detector.hopSamples();
        for (int w = 0; w < windowUnrest.length; w++) {
            windowUnrest[w] += change * overlap(moved, arrivals.from() + (long) w * hop + hop / 2, hop / 2);
        }
    }

    private float overlap(Track track, long sample, int slack) {
        long distance = Math.max(0, Math.abs(track.candidate.sample() - sample) - slack);
        return Math.max(0, 1 - (float) distance / geometry.collisionSamples());
    }

    /** Where all has decoded in a first pass, the next pass's search does as well and is coming anyway. */
    public boolean search() {
        return !(segment.known().isEmpty() && tracks.stream().allMatch(Track::decoded))
                && searchMoved(detector.quietestOf(residual));
    }

    /** For an array, which can use packets too faint to show in the power. */
    public boolean searchMoved() {
        return searchMoved(0);
    }

    private boolean searchMoved(float quietest) {
        BitSet heard = new BitSet();
        segment.links().forEach(link -> heard.set(link.user()));
        tracks.stream().filter(Track::decoded).forEach(track -> heard.set(track.candidate.user()));
        List<Candidate> found = new ArrayList<>();
        for (int w = 0; w < windowUnrest.length; w++) {
            if (windowUnrest[w] > WINDOW_UNREST) {
                windowUnrest[w] = 0;
                found.addAll(detector.detectFrom(
                        residual, arrivals.from() + (long) w * detector.hopSamples(), quietest, heard));
            }
        }
        return admit(found);
    }

    public boolean lastTry() {
        boolean any = false;
        for (Track track : tracks) {
            if (!track.decoded() && track.schedule.worthListing) {
                track.schedule.worthListing = false;
                steps.decoder.decodeByList(track.evidence, track.alliance, track.symbols);
                if (track.decoded()) {
                    spread(track, refiner.settle(track, residual, surroundings.of(track, tracks)));
                    any = true;
                }
            }
        }
        return any;
    }

    /** To be called last. */
    public ResultBuilder findings() {
        return new ResultBuilder(segment, tracks, steps, echoes, residual, scale);
    }

    private static boolean isDue(Track track) {
        return track.schedule.unrest > (track.decoded() ? DECODED_UNREST : OPEN_UNREST);
    }
}
