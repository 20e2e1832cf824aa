package org.otolith.modem.setting;

import java.io.Serializable;
import org.otolith.modem.check.Require;

/**
 * The limits of the three loops.
 *
 * @param turbo I1: tries of channel estimation, equalisation and decoding for one packet; in the joint receiver,
 *     sweeps between two searches
 * @param packet I2: rounds of cancellation among the packets of a segment
 * @param signal I3: passes of detection, decoding and subtraction from the baseband
 */
public record Iterations(int turbo, int packet, int signal) implements Serializable {
    /** The paper's own. */
    public static final Iterations PAPER = new Iterations(9, 3, 3);

    /** Work stops once nothing moves, so higher limits cost time only in heavy collisions, and gain only there. */
    public static final Iterations JOINT = new Iterations(4, 6, 3);

    public Iterations {
        Require.inRange("turbo-iterations", turbo, 1, 50);
        Require.inRange("packet-iterations", packet, 1, 50);
        Require.inRange("signal-iterations", signal, 1, 8);
    }
}
