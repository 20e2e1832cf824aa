package org.otolith.sim.evaluate;

/** The questions that an evaluation answers. */
public enum StudyKind {
    /** Both receivers on whole scenarios. */
    SCENARIOS,
    /** The paper's tables of packet against signal iterations. */
    ITERATIONS,
    /** The paper's tables of equalisers. */
    EQUALIZERS,
    /** Frame error rate against SNR. */
    SNR,
    /** Throughput against offered load. */
    LOAD,

    /** Frame error rate against the number of hydrophones in an array. */
    ARRAY,

    /** Frame error rate against the nodes' distance. */
    RANGE,

    /** The share of the messages that are lost, with their copies or parts. */
    MESSAGES,

    /** Deliveries and positions at a site with known places. It needs more than the modem, and has no {@link Case}. */
    SITE
}
