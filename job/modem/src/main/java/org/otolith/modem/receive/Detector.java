package org.otolith.modem.receive;

import java.util.List;
import java.util.function.Function;

/** Finds candidates in the windows of a fixed grid. Not thread-safe. */
public interface Detector {
    /**
     * A packet that accounts for the power around it. Under it, users need be looked for only as they were last heard.
     *
     * @param sample its arrival
     * @param power the most that it accounts for, in the baseband; infinite if it has yet to be cancelled, after which
     *     the windows that depend on it are searched again
     */
    record Cover(long sample, float power) {}

    /** Window q lies at q times this many samples. */
    int hopSamples();

    /** The samples that a decision on one window reads, relative to the window. */
    Interval reads();

    /** Whether a window's decision can turn on the packet that arrives this many samples after the window. */
    boolean dependsOn(long lagSamples);

    /** No candidate lies more than this many samples before its window. */
    int lagBehindSamples();

    /**
     * The candidates of one window. Neighbouring windows may report the same packet.
     *
     * @param explaining takes what has been found so far, and gives the packets that account for the power around them
     */
    List<Candidate> detect(
            Baseband baseband, long window, DetectorMemory memory, Function<List<Candidate>, List<Cover>> explaining);

    /** The same, with nothing explained. */
    default List<Candidate> detect(Baseband baseband, long window, DetectorMemory memory) {
        return detect(baseband, window, memory, found -> List.of());
    }

    /** Tells it of a packet that is surely there. */
    default void hear(Candidate packet, DetectorMemory memory) {}

    /** Strong packets from senders that it does not listen for. To be called straight after {@link #detect}. */
    default List<Candidate> strangers(long window, DetectorMemory memory) {
        return List.of();
    }
}
