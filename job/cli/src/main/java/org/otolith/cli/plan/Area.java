package org.otolith.cli.plan;

import java.util.function.DoubleFunction;
import java.util.random.RandomGenerator;
import org.otolith.engine.site.Place;
import org.otolith.sim.channel.Range;

/** A box of water, in which nodes are moored or swim. */
public record Area(Range eastM, Range northM, Range depthM) {
    private static final Range CIRCLE_RADIUS_M = new Range(5, 25);

    /** Shares of a swimmer's greatest speed. Together they stay under it. */
    private static final double AHEAD = 0.55;

    private static final double CIRCLING = 0.4;
    private static final double DIVING = 0.1;

    public Place draw(RandomGenerator random) {
        return new Place(eastM.draw(random), northM.draw(random), depthM.draw(random));
    }

    /** Seen from above, and with a margin on each side. */
    public boolean covers(Place place, double marginM) {
        return Math.abs(place.eastM() - eastM.middle()) <= width(eastM) / 2 + marginM
                && Math.abs(place.northM() - northM.middle()) <= width(northM) / 2 + marginM;
    }

    /** A swimmer's place by the time. It weaves ahead and turns back at the sides, so every place is as likely. */
    DoubleFunction<Place> course(double maxSpeedMps, RandomGenerator random) {
        Place start = draw(random);
        double heading = random.nextDouble(2 * Math.PI);
        double radiusM = CIRCLE_RADIUS_M.draw(random);
        double turnPerS = random.nextDouble(-1, 1) * CIRCLING * maxSpeedMps / radiusM;
        double phase = random.nextDouble(2 * Math.PI);
        double diveMps = random.nextDouble(-1, 1) * DIVING * maxSpeedMps;
        return timeS -> {
            double aheadM = AHEAD * maxSpeedMps * timeS;
            double angle = phase + turnPerS * timeS;
            return new Place(
                    folded(start.eastM() + aheadM * Math.sin(heading) + radiusM * Math.sin(angle), eastM),
                    folded(start.northM() + aheadM * Math.cos(heading) + radiusM * Math.cos(angle), northM),
                    folded(start.depthM() + diveMps * timeS, depthM));
        };
    }

    private static double folded(double value, Range range) {
        return width(range) == 0
                ? range.low()
                : range.low() + Math.abs(Math.IEEEremainder(value - range.low(), 2 * width(range)));
    }

    private static double width(Range range) {
        return range.high() - range.low();
    }
}
