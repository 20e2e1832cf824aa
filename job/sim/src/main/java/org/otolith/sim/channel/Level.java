package org.otolith.sim.channel;

import org.otolith.modem.check.Require;

/** How loud the packets are. */
public sealed interface Level {
    /** Given at the hydrophone. Each link's Es/N0, at a noise level of 0 dB, is drawn from the range. */
    record Snr(Range db) implements Level {
        public Snr {
            db.requireWithin("snr-db", -30, 40);
        }
    }

    /** Given at the node, as a packet's RMS pressure in dB re 1 µPa at 1 m. Each link's Es/N0 follows from the sea. */
    record Source(double db) implements Level {
        public Source {
            Require.inRange("source-level-db", db, 80, 220);
        }
    }
}
