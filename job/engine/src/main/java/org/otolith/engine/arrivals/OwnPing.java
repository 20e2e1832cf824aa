package org.otolith.engine.arrivals;

import org.otolith.engine.arrivals.PingPair.Verdict;

/** One ping on a hydrophone's own clock. */
record OwnPing(PingPair pair, int index) {
    double timeS() {
        return pair.own().timeS(index);
    }

    /** Compares the ping with the nearest known one. If they match and {@code learn} is set, the filter takes it. */
    Verdict compare(OffsetFilter filter, boolean learn) {
        double expectedS = timeS() + filter.offsetS(timeS());
        int nearest = pair.known().nearest(expectedS);
        double errorS = pair.known().timeS(nearest) - expectedS;
        Verdict verdict = pair.judge(index, nearest, errorS, filter.gateS(timeS(), pair.toleranceS()));
        if (verdict == Verdict.MATCH && learn) {
            filter.update(timeS(), errorS, pair.toleranceS());
        }
        return verdict;
    }
}
