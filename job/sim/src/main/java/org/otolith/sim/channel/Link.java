package org.otolith.sim.channel;

/** The channel from one user to one hydrophone. */
public interface Link {
    /** The packet at the hydrophone from {@link Propagation#firstSample} on, with an RMS of 1 on average. */
    float[] carry(Arrival arrival, Node node, Propagation propagation);
}
