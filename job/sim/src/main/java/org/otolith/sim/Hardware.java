package org.otolith.sim;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.random.RandomGenerator;
import org.otolith.modem.check.Require;
import org.otolith.modem.waveform.Profile;
import org.otolith.sim.channel.Node;
import org.otolith.sim.channel.Range;
import org.otolith.sim.noise.Tone;

/** The ranges from which each {@link Node} of a scenario draws its faults, once for the whole scene. */
public record Hardware(Optional<Range> headroomDb, Range sagDb, Range q, Tone.Pitch resonance, Range clockPpm) {
    /** The headroom of a bridge, which is either on or off. Only the packet's phase is left. */
    public static final Range BRIDGE_DB = Range.only(-40);

    /** The error of an RC oscillator, at worst. */
    private static final double MAX_CLOCK_PPM = 30_000;

    public static final Hardware PERFECT =
            new Hardware(Optional.empty(), Range.only(0), Range.only(0), new Tone.InBand(Range.only(0)), Range.only(0));

    public Hardware {
        headroomDb.ifPresent(db -> db.requireWithin("headroom-db", BRIDGE_DB.low(), 20));
        sagDb.requireWithin("sag-db", 0, 40);
        q.requireWithin("transducer-q", 0, 100);
        clockPpm.requireWithin("clock-ppm", -MAX_CLOCK_PPM, MAX_CLOCK_PPM);
    }

    /** The largest size of a clock's error, as a share. */
    double maxClockError() {
        return Math.max(-clockPpm.low(), clockPpm.high()) / 1e6;
    }

    /** Refuses what cannot be done with this waveform. */
    void check(Profile profile, int sampleRateHz) {
        resonance
                .hz(profile)
                .requireWithin(
                        "The transducer's resonance, in Hz,", profile.carrierHz() / 2.0, 2.0 * profile.carrierHz());
        int neededHz = (int) Math.ceil(profile.minSampleRateHz() * (1 + clockPpm.high() / 1e6));
        Require.that(
                sampleRateHz >= neededHz,
                "The fastest clock moves the band beyond half the sample rate; sample at %d Hz or more."
                        .formatted(neededHz));
    }

    public Node draw(Profile profile, RandomGenerator random) {
        // Every value is drawn, so that a change of one range leaves the other values as they were.
        double drawnDb = headroomDb.orElse(BRIDGE_DB).draw(random);
        return new Node(
                headroomDb.isPresent() ? OptionalDouble.of(drawnDb) : OptionalDouble.empty(),
                sagDb.draw(random),
                q.draw(random),
                resonance.hz(profile).draw(random),
                clockPpm.draw(random));
    }
}
