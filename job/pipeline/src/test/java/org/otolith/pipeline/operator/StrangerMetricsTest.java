package org.otolith.pipeline.operator;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.flink.metrics.testutils.MetricListener;
import org.junit.jupiter.api.Test;
import org.otolith.engine.record.Origin;
import org.otolith.engine.record.Timeline;
import org.otolith.engine.stage.Tag;
import org.otolith.engine.stage.Tagged;
import org.otolith.modem.receive.Candidate;

class StrangerMetricsTest {
    @Test
    void theyCountThePacketsAndNameTheLastSender() {
        MetricListener listener = new MetricListener();
        StrangerMetrics metrics = new StrangerMetrics(listener.getMetricGroup());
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
