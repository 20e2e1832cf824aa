package org.otolith.pipeline.operator;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class RecentPeakTest {
    @Test
    void theGreatestLagShowsForTenSecondsOrMoreAndThenGoes() {
        AtomicLong nowMillis = new AtomicLong(19_000);
        RecentPeak lag = new RecentPeak(nowMillis::get);
        lag.add(7.5);
        lag.add(0.1);
        nowMillis.set(29_000);
        lag.add(0.2);
        assertThat(lag.get()).isEqualTo(7.5);
        nowMillis.set(31_000);
        assertThat(lag.get()).isEqualTo(0.2);
        nowMillis.set(60_000);
        assertThat(lag.get()).isZero();
    }
}
