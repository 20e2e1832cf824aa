package org.otolith.pipeline.operator;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.flink.metrics.testutils.MetricListener;
import org.junit.jupiter.api.Test;
import org.otolith.engine.pass.Tag;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.record.Origin;
import org.otolith.engine.record.Timeline;
import org.otolith.modem.segment.Candidate;

class UnlistedUserMetricsTest {
    @Test
    void theyCountThePacketsAndNameTheLastSender() {
        MetricListener listener = new MetricListener();
        UnlistedUserMetrics metrics = new UnlistedUserMetrics(listener.getMetricGroup());
        Tag tag = new Tag(Timeline.of(new Origin("pier", "run", null, null)), 1, 2, null);

        for (int user : new int[] {40, 40, 977}) {
            metrics.add(new Tagged<>(tag, new Candidate(user, 0, 0, 100)));
        }

        assertThat(listener.getCounter("unlistedPackets").orElseThrow().getCount())
                .isEqualTo(3);
        assertThat(listener.<Integer>getGauge("unlistedUser").orElseThrow().getValue())
                .isEqualTo(977);
    }
}
