package org.otolith.modem.segment;

/**
 * Counts the work on one segment against its allowance. It counts steps and never time, so the same samples give the
 * same packets on any machine. With the default profile, a unit takes about a microsecond on the machine of
 * docs/performance.md.
 */
public final class WorkMeter {
    private final Segment segment;
    private long spent;
    private boolean cutShort;

    /** What is counted. Each price is fitted to the CPU time of busy and of jammed hydrophones. */
    public enum Step {
        /** An FFT in a channel's fit, with the arithmetic around it. */
        TRANSFORM(3.2f),
        /** Equalising and decoding one track once. */
        UPDATE(45),
        LIST_DECODING(70),
        /** Opening a track, and measuring it at the end. */
        TRACK(30),
        /** Matching one track after a sweep, or comparing it with another hydrophone's. */
        MATCH(2),
        /** Measuring and weighing a window of the search. */
        WINDOW(20),
        /** Testing one user and Doppler shift at all delays of a window. */
        REPLICA(0.9f),
        /** Testing all users at one Doppler shift and one block of delays. */
        WALSH_BLOCK(4.5f);

        private final float price;

        Step(float price) {
            this.price = price;
        }
    }

    /** Hears of steps. */
    public interface Counter {
        /** For work that is outside the ration. */
        Counter NONE = (step, times) -> {};

        void count(Step step, long times);
    }

    public WorkMeter(Segment segment) {
        this.segment = segment;
    }

    public void count(Step step, long times) {
        spent += Math.round((double) step.price * times);
    }

    /** Whether another step may start. Ask only for one that is wanted, since a refusal is reported to the user. */
    public boolean allowsMore() {
        cutShort |= !hasAnyLeft();
        return !cutShort;
    }

    /** The same for a step that seldom gains and may take any amount, so that a refusal is no sign of overload. */
    public boolean hasAnyLeft() {
        return spent < segment.allowance();
    }

    public boolean isCutShort() {
        return cutShort;
    }

    public Spending spending() {
        return new Spending(segment.core(), (int) Math.min(spent, Integer.MAX_VALUE), cutShort);
    }
}
