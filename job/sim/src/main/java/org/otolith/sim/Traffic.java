package org.otolith.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;
import org.otolith.modem.check.Require;
import org.otolith.modem.waveform.Profile;

/** When the users send. */
public sealed interface Traffic {
    /** The most packets that may be offered in one packet's length. */
    double MAX_LOAD = 10;

    /** The times at which one of {@code users} users starts a packet, from 0 up to {@code seconds}. */
    List<Double> times(int user, int users, double packetSeconds, double seconds, RandomGenerator random);

    /** The mean rate of all users together. */
    double packetsPerS(int users, double packetSeconds);

    /**
     * The paper's schedule: three packets every 8 s, 0.4, 1.2 or 2.8 s apart by user. Timers that are good to 1 % make
     * the users slide through each other. Longer packets than the paper's slow it down.
     */
    record Schedule() implements Traffic {
        private static final double CYCLE_S = 8;
        private static final int BURST = 3;
        private static final List<Double> PERIODS_S = List.of(0.4, 1.2, 2.8);

        static double slowdown(double packetSeconds) {
            return Math.max(1, packetSeconds / Profile.DEFAULT.packetSeconds());
        }

        @Override
        public double packetsPerS(int users, double packetSeconds) {
            return users * BURST / (CYCLE_S * slowdown(packetSeconds));
        }

        @Override
        public List<Double> times(int user, int users, double packetSeconds, double seconds, RandomGenerator random) {
            // Spread over the tolerance: two timers that agreed by chance would collide always or never.
            double place = users == 1 ? 0 : 2.0 * (user - 1) / (users - 1) - 1;
            double timer = 1 + 0.0085 * place + random.nextDouble(-0.001, 0.001);
            double cycleS = CYCLE_S * slowdown(packetSeconds);
            double periodS = PERIODS_S.get((user - 1) % PERIODS_S.size()) * slowdown(packetSeconds) * timer;
            List<Double> times = new ArrayList<>();
            for (double burst = random.nextDouble(cycleS); burst < seconds; burst += cycleS * timer) {
                for (int i = 0; i < BURST && burst + i * periodS < seconds; i++) {
                    times.add(burst + i * periodS);
                }
            }
            return times;
        }
    }

    /** Each user sends by its own timer, from a random start, with a mean of {@code intervalS} between packets. */
    record Reports(double intervalS) implements Traffic {
        /** Each wait is off by up to this share, as a node's should be, so that no two collide time after time. */
        private static final double JITTER = 0.1;

        public Reports {
            Require.inRange("interval, in seconds,", intervalS, 0.001, Scene.MAX_SECONDS);
        }

        void check(int users, double packetSeconds) {
            double shortestS = packetSeconds * Math.max(RandomAccess.MIN_SPACING / (1 - JITTER), users / MAX_LOAD);
            Require.that(
                    intervalS >= shortestS,
                    "An interval of %s s is too short for %d users with packets of %s s; set it to %s s or more."
                            .formatted(intervalS, users, (float) packetSeconds, Math.ceil(1000 * shortestS) / 1000));
        }

        @Override
        public double packetsPerS(int users, double packetSeconds) {
            return users / intervalS;
        }

        @Override
        public List<Double> times(int user, int users, double packetSeconds, double seconds, RandomGenerator random) {
            List<Double> times = new ArrayList<>();
            double time = random.nextDouble(intervalS);
            while (time < seconds) {
                times.add(time);
                time += intervalS * random.nextDouble(1 - JITTER, 1 + JITTER);
            }
            return times;
        }
    }

    /** Unslotted random access, with {@code load} packets in all per packet length. No user overlaps itself. */
    record RandomAccess(double load) implements Traffic {
        /** A user waits this many packet lengths from one start to the next, so that its echoes die down. */
        public static final double MIN_SPACING = 1.6;

        public RandomAccess {
            Require.inRange("load", load, 0, MAX_LOAD);
        }

        @Override
        public double packetsPerS(int users, double packetSeconds) {
            return load / packetSeconds;
        }

        @Override
        public List<Double> times(int user, int users, double packetSeconds, double seconds, RandomGenerator random) {
            double meanRestS = packetSeconds * (users / load - MIN_SPACING);
            List<Double> times = new ArrayList<>();
            double time = meanRestS * random.nextExponential();
            while (time < seconds) {
                times.add(time);
                time += MIN_SPACING * packetSeconds + meanRestS * random.nextExponential();
            }
            return times;
        }
    }
}
