package org.otolith.modem.detect;

import java.util.List;
import java.util.function.Consumer;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;

/** Finds candidates in the windows of a fixed grid. Not thread-safe. */
public interface Detector {
    /** Window q lies at q times this many samples. */
    int hopSamples();

    /** The samples that a decision on one window reads, relative to the window. */
    SampleRange reads();

    /** Whether a window's decision can depend on the packet that arrives this many samples after the window. */
    boolean dependsOn(long lagSamples);

    /** No candidate lies more than this many samples before its window. */
    int lagBehindSamples();

    /** The candidates of one window. Neighbouring windows may report the same packet. */
    List<Candidate> detect(Baseband baseband, long window, DetectorMemory memory, ExplainedPower explained);

    /** Like {@link #detect}. It also reports strong packets from senders that it does not listen for, if it can. */
    default List<Candidate> detectAlsoUnlisted(
            Baseband baseband,
            long window,
            DetectorMemory memory,
            ExplainedPower explained,
            Consumer<Candidate> unlisted) {
        return detect(baseband, window, memory, explained);
    }

    /** Tells it of a packet that an earlier pass has decoded and cancelled. */
    default void hear(DecodedPacket packet, DetectorMemory memory) {}
}
