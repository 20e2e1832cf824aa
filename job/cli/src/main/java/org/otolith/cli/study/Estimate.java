package org.otolith.cli.study;

import org.otolith.sim.channel.Range;
import org.otolith.sim.evaluate.CaseResult;
import org.otolith.sim.evaluate.StudyKind;

/** A case's frame error rate in per cent, or its throughput in the load study, with the 95 % interval. */
record Estimate(double value, double low, double high) {
    static Estimate of(StudyKind study, CaseResult measured) {
        double rate = measured.total().frameErrorRate();
        Range interval = measured.interval();
        if (study != StudyKind.LOAD) {
            return new Estimate(100 * rate, 100 * interval.low(), 100 * interval.high());
        }
        double load = measured.studyCase().x().orElseThrow();
        return new Estimate(load * (1 - rate), load * (1 - interval.high()), load * (1 - interval.low()));
    }

    static String label(StudyKind study) {
        if (study == StudyKind.MESSAGES) {
            return "Messages lost (%)";
        }
        return study == StudyKind.LOAD ? "Throughput (packets in a packet's length)" : "Frame error rate (%)";
    }

    /** With no cancellation, a packet survives if no other starts within a packet's length of it. */
    static double pureAloha(double load) {
        return load * Math.exp(-2 * load);
    }
}
