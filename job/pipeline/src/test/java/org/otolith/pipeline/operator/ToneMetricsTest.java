package org.otolith.pipeline.operator;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.flink.metrics.testutils.MetricListener;
import org.junit.jupiter.api.Test;
import org.otolith.engine.pass.Tag;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.record.Origin;
import org.otolith.engine.record.Timeline;
import org.otolith.modem.notch.NotchedTone;
import org.otolith.modem.waveform.Profile;

class ToneMetricsTest {
    @Test
    void theyGiveTheTimeNotchedAndTheLoudestTone() {
        MetricListener listener = new MetricListener();
        ToneMetrics metrics = new ToneMetrics(listener.getMetricGroup(), Profile.DEFAULT);
        assertThat(listener.<Double>getGauge("notchedHz").orElseThrow().getValue())
                .isZero();

        Tag tag = new Tag(Timeline.of(new Origin("pier", "run", null, null)), 1, 2, null);
        for (int frame = 0; frame < 375; frame++) {
            metrics.add(new Tagged<>(tag, new NotchedTone(30_000, 15, 256 / 12_000.0)));
            metrics.add(new Tagged<>(tag, new NotchedTone(33_000, 9, 256 / 12_000.0)));
        }
        assertThat(listener.getCounter("notchedMillis").orElseThrow().getCount())
                .isEqualTo(16_000);
        assertThat(listener.<Double>getGauge("notchedHz").orElseThrow().getValue())
                .isEqualTo(30_000);
    }
}
