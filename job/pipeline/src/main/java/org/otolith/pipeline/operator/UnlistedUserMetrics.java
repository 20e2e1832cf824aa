package org.otolith.pipeline.operator;

import java.util.concurrent.atomic.AtomicInteger;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.otolith.engine.advice.UnlistedUsers;
import org.otolith.engine.pass.Tagged;
import org.otolith.modem.segment.Candidate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells of strong senders that are not on the list of users, in two metrics and once in the log. */
final class UnlistedUserMetrics {
    private static final Logger LOG = LoggerFactory.getLogger(UnlistedUserMetrics.class);

    private final UnlistedUsers strangers = new UnlistedUsers();
    private final AtomicInteger lastUser = new AtomicInteger();
    private final Counter packets;

    UnlistedUserMetrics(MetricGroup metrics) {
        packets = metrics.counter("unlistedPackets");
        metrics.gauge("unlistedUser", lastUser::get);
    }

    void add(Tagged<Candidate> packet) {
        int user = packet.value().user();
        packets.inc();
        lastUser.set(user);
        if (strangers.add(packet.hydrophone(), user)) {
            LOG.warn(
                    "User {} is heard at {}, and not delivered since users leaves it out. Add it, or set users to all.",
                    user,
                    packet.hydrophone().replaceAll("\\p{Cc}", "?"));
        }
    }
}
