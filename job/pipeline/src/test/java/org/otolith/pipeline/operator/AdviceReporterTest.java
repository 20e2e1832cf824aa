package org.otolith.pipeline.operator;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.flink.metrics.testutils.MetricListener;
import org.junit.jupiter.api.Test;
import org.otolith.engine.advice.Advisor;
import org.otolith.engine.advice.Observation;
import org.otolith.modem.notch.NotchedTone;
import org.otolith.modem.waveform.Profile;

class AdviceReporterTest {
    private final MetricListener listener = new MetricListener();
    private final AdviceReporter advice =
            new AdviceReporter(listener.getMetricGroup(), Advisor.ofFrontEnd(Profile.DEFAULT));

    private long count(String name) {
        return listener.getCounter(name).orElseThrow().getCount();
    }

    private Object gauge(String name) {
        return listener.getGauge(name).orElseThrow().getValue();
    }

    @Test
    void metricsGiveTheTimeNotchedAndTheLoudestTone() {
        assertThat(gauge("notchedHz")).isEqualTo(0.0);

        for (int frame = 0; frame < 375; frame++) {
            advice.observe("pier", new Observation.Tone(new NotchedTone(30_000, 15, 256 / 12_000.0, 0)));
            advice.observe("pier", new Observation.Tone(new NotchedTone(33_000, 9, 256 / 12_000.0, 0)));
        }

        assertThat(count("notchedMillis")).isEqualTo(16_000);
        assertThat(gauge("notchedHz")).isEqualTo(30_000.0);
    }

    @Test
    void metricsCountUnlistedPacketsAndNameTheLastSender() {
        for (int user : new int[] {40, 40, 977}) {
            advice.observe("pier", new Observation.UnlistedUser(user));
        }

        assertThat(count("unlistedPackets")).isEqualTo(3);
        assertThat(gauge("unlistedUser")).isEqualTo(977);
    }

    @Test
    void aMetricCountsTheSegmentsThatTheRationCutShort() {
        AdviceReporter decoders = new AdviceReporter(listener.getMetricGroup(), Advisor.ofDecoders());
        decoders.observe("pier", new Observation.OverRation());
        decoders.observe("pier", new Observation.OverRation());

        assertThat(count("overRation")).isEqualTo(2);
    }
}
