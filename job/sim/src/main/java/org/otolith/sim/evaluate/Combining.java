package org.otolith.sim.evaluate;

/** How a case uses a scene's hydrophones. */
public enum Combining {
    /** Each is scored on its own arrivals. */
    EACH,

    /** A transmission counts if any one of them decodes it alone. */
    ANY_ONE,

    /** They decode as an array. */
    TOGETHER,

    /** Messages count in place of packets. Each is made of the packets that any one of them decodes alone. */
    MESSAGES
}
