package org.otolith.sim;

import org.otolith.modem.check.Require;
import org.otolith.sim.channel.Range;

/** How a node sends one message. Whichever {@link #needed} of its {@link #packets} decode give the message. */
public sealed interface Sending {
    static Sending once() {
        return new Copies(1, Copies.USUAL_WITHIN_S);
    }

    int packets();

    int needed();

    /** From the start of one of a message's packets to that of the next. Each wait is drawn from this range. */
    Range waitS(double packetSeconds);

    /** From the start of a message's first packet to that of its last, at most. */
    default double longestS(double packetSeconds) {
        return (packets() - 1) * waitS(packetSeconds).high();
    }

    /** The same frame {@code packets} times, with the last at most {@code withinS} after the first. */
    record Copies(int packets, double withinS) implements Sending {
        public static final double USUAL_WITHIN_S = 2;

        public Copies {
            Require.inRange("copies", packets, 1, 16);
            Require.inRange("copies-within, in seconds,", withinS, 0.001, 600);
        }

        @Override
        public int needed() {
            return 1;
        }

        @Override
        public Range waitS(double packetSeconds) {
            double shortestS = Traffic.RandomAccess.MIN_SPACING * packetSeconds;
            Require.that(
                    withinS >= (packets - 1) * shortestS,
                    "%d copies do not fit within %s s; set copies-within to %s s or more."
                            .formatted(packets, withinS, Math.ceil(1000 * (packets - 1) * shortestS) / 1000));
            return new Range(shortestS, packets == 1 ? shortestS : Math.max(shortestS, withinS / (packets - 1)));
        }
    }

    /** A long message in {@code needed} parts, and {@code spare} more. */
    record Parts(int needed, int spare) implements Sending {
        /** In packets' lengths. Random waits keep two nodes from colliding with part after part. */
        private static final double LONGEST_WAIT_PACKETS = 5;

        public Parts {
            Require.inRange("parts", needed, 1, 64);
            Require.inRange("spare", spare, 0, 64);
        }

        @Override
        public int packets() {
            return needed + spare;
        }

        @Override
        public Range waitS(double packetSeconds) {
            return new Range(Traffic.RandomAccess.MIN_SPACING * packetSeconds, LONGEST_WAIT_PACKETS * packetSeconds);
        }
    }
}
