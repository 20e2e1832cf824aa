package org.otolith.engine.setting;

import java.io.Serializable;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.site.Site;
import org.otolith.modem.check.Require;
import org.otolith.modem.notch.ToneNotch;
import org.otolith.modem.segment.CopyRule;
import org.otolith.modem.segment.EchoRule;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;

/**
 * How the job treats late blocks and hydrophones that stop sending, and which arrays, nodes and site it has.
 *
 * @param reorderWindow missing samples become a gap once this duration of later samples has come
 * @param idleFlush after no block has come for this long, the samples so far are decoded
 * @param forgetAfter after no block has come for this long, the state of a hydrophone or an ended run is dropped
 * @param links whether the job counts each link's packets and looks for the causes of losses
 * @param nodeMetrics whether each node has metrics of its own
 * @param site null unless the job gives positions
 */
public record StreamSettings(
        Duration reorderWindow,
        Duration idleFlush,
        Duration forgetAfter,
        ArraySet arrays,
        NodeSet nodes,
        boolean links,
        boolean nodeMetrics,
        @Nullable Site site)
        implements Serializable {
    public static final Duration SHORTEST_IDLE_FLUSH = Duration.ofMillis(100);
    public static final StreamSettings DEFAULT = new StreamSettings(
            Duration.ofSeconds(2), Duration.ofSeconds(2), Duration.ofDays(1), ArraySet.NONE, NodeSet.NONE);

    /** Eight passes, each with its longest segment, lag the samples by fewer packet lengths than this. */
    private static final int MAX_LAG_PACKETS = 200;

    /** And by fewer of the longest echo's delays than this. */
    private static final int MAX_LAG_ECHOES = 80;

    /** A copy's retry adds less than this many times the reach of its copies. */
    private static final int MAX_LAG_COPIES = 3;

    public StreamSettings {
        Require.inRange("reorder-window", seconds(reorderWindow), 0, 60);
        Require.inRange("idle-flush", seconds(idleFlush), seconds(SHORTEST_IDLE_FLUSH), 86_400);
        Require.inRange("forget-after", seconds(forgetAfter), seconds(idleFlush), 366 * 86_400);
        if (site != null) {
            nodes.checkServes(site);
        }
    }

    /** Without links, positions and metrics for each node. */
    public StreamSettings(
            Duration reorderWindow, Duration idleFlush, Duration forgetAfter, ArraySet arrays, NodeSet nodes) {
        this(reorderWindow, idleFlush, forgetAfter, arrays, nodes, false, false, null);
    }

    public StreamSettings withArrays(ArraySet newArrays) {
        return new StreamSettings(reorderWindow, idleFlush, forgetAfter, newArrays, nodes, links, nodeMetrics, site);
    }

    public StreamSettings withNodes(NodeSet newNodes) {
        return new StreamSettings(reorderWindow, idleFlush, forgetAfter, arrays, newNodes, links, nodeMetrics, site);
    }

    public StreamSettings withLinks() {
        return new StreamSettings(reorderWindow, idleFlush, forgetAfter, arrays, nodes, true, nodeMetrics, site);
    }

    /** The nodes must be set first. */
    public StreamSettings withSite(Site newSite) {
        return new StreamSettings(reorderWindow, idleFlush, forgetAfter, arrays, nodes, links, nodeMetrics, newSite);
    }

    /** Whether a stage reads this hydrophone's baseband after the last pass. */
    public boolean wantsResidual(String hydrophone) {
        return links || arrays.has(hydrophone);
    }

    /** No packet comes out later than this after its samples, in the samples' time. */
    public static double maxLagS(ReceiverSettings receiver) {
        Profile profile = receiver.profile();
        return Math.max(
                        MAX_LAG_PACKETS * profile.packetSeconds(),
                        MAX_LAG_ECHOES * EchoRule.of(receiver).maxSeconds())
                + (double) (ToneNotch.maxDelaySamples(profile)
                                + MAX_LAG_COPIES * CopyRule.of(receiver).longestReachSamples())
                        / profile.basebandRateHz();
    }

    public static double seconds(Duration duration) {
        return duration.toMillis() / 1000.0;
    }
}
