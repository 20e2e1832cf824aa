package org.otolith.modem.collision;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.segment.WorkMeter;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.track.Interference;
import org.otolith.modem.track.Track;
import org.otolith.modem.track.TrackSteps;
import org.otolith.modem.waveform.Payload;

/**
 * One segment's tracks, and the residual that they share: the segment's baseband less each track's regenerated signal.
 * Every change to the residual goes through here, so that the {@link Scheduler} is told of it.
 */
public final class Collision {
    /** The noise is read off the quietest interval of this length. Shorter fits between packets, and varies more. */
    private static final int QUIET_SAMPLES = 256;

    public final Segment segment;
    public final WorkMeter work;
    final TrackSteps steps;
    final Baseband residual;

    /** The factor by which the residual is scaled from the segment's samples. */
    final float scale;

    /** The arrivals whose whole span lies in the segment. */
    final SampleRange arrivals;

    final Scheduler scheduler;
    final List<Track> tracks = new ArrayList<>();
    private final Interference interference;

    Collision(Segment segment, TrackSteps steps) {
        this.segment = segment;
        this.steps = steps;
        work = new WorkMeter(segment);
        Geometry geometry = steps.geometry;

        scale = segment.samples().normalizingScale();
        ComplexArray samples = segment.samples().copy();
        samples.scale(scale);
        residual = new Baseband(segment.start(), samples);
        interference = new Interference(geometry, quietestPower(samples));
        long first = segment.start() + geometry.leadSamples();
        arrivals = new SampleRange(first, first + samples.length() - geometry.spanSamples() + 1);
        scheduler = new Scheduler(geometry, arrivals, tracks);
    }

    private static float quietestPower(ComplexArray samples) {
        double least = Float.MAX_VALUE;
        for (int at = 0; at + QUIET_SAMPLES <= samples.length(); at += QUIET_SAMPLES) {
            double power = samples.meanPower(at, at + QUIET_SAMPLES);
            least = power > 0 ? Math.min(least, power) : least;
        }
        return (float) least;
    }

    /** In the order of their admission. It shows later admissions too. */
    public List<Track> tracks() {
        return Collections.unmodifiableList(tracks);
    }

    /** Updates each track that is due, while the allowance lasts. */
    public void sweep() {
        work.count(WorkMeter.Step.MATCH, tracks.size());
        for (Track track : tracks) {
            if (scheduler.needsUpdate(track) && work.allowsMore()) {
                work.count(WorkMeter.Step.UPDATE, 1);
                boolean wasDecoded = track.decoded();
                scheduler.updated(
                        track, counted(() -> steps.update(track, residual, scale, interference.on(track, tracks))));
                if (track.decoded() && !wasDecoded) {
                    scheduler.decoded(track);
                }
            }
        }
    }

    /** Whether another sweep may decode a packet, or cancel more of a long tail. */
    public boolean isChanging() {
        return scheduler.isChanging() && work.allowsMore();
    }

    /** Gives a track the payload that another arrival has decoded, and cancels it, unless it is a look-alike's. */
    public void offer(Track track, Payload payload) {
        if (track.group().offer(track, payload, steps.decoder)) {
            cancel(track);
        }
    }

    /** Fits and subtracts a track that has got its payload outside an update. */
    void cancel(Track track) {
        scheduler.decoded(track);
        scheduler.changed(track, counted(() -> steps.refiner.settle(track, residual, interference.on(track, tracks))));
    }

    /** The payload that a decoded track's own samples decode to, if they do. */
    Optional<Payload> decodeAlone(Track track) {
        work.count(WorkMeter.Step.UPDATE, 1);
        work.count(WorkMeter.Step.LIST_DECODING, 1);
        return steps.refiner.decodeAlone(track, residual, interference.on(track, tracks));
    }

    /** The payload that an undecoded track decodes to when it is fitted together with its neighbours, if it does. */
    Optional<Payload> decodeSimultaneously(Track track) {
        return counted(() -> steps.simultaneous.decode(track, tracks, segment, residual, interference, () -> {
            countTransforms();
            return work.hasAnyLeft();
        }));
    }

    private <T> T counted(Supplier<T> step) {
        steps.takeTransforms();
        T result = step.get();
        countTransforms();
        return result;
    }

    private void countTransforms() {
        work.count(WorkMeter.Step.TRANSFORM, steps.takeTransforms());
    }
}
