package org.otolith.sim.channel;

import org.otolith.modem.check.Require;

/** How loud the packets are. */
public sealed interface Level {
    /**
     * Given at the hydrophone.
     *
     * @param db each link's Es/N0 at a noise of 0 dB is drawn from this
     */
    record Snr(Range db) implements Level {
        public Snr {
            db.requireWithin("snr-db", -30, 40);
        }
    }

    /**
     * Given at the node, so that each link's Es/N0 follows from the sea.
     *
     * @param db a packet's RMS pressure, in dB re 1 µPa at 1 m
     */
    record Source(double db) implements Level {
        public Source {
            Require.inRange("source-level-db", db, 80, 220);
        }
    }
}
