package org.otolith.pipeline.operator;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class RecentLagTest {
    @Test
    void theGreatestLagShowsForTenSecondsOrMoreAndThenGoes() {
        AtomicLong nowMillis = new AtomicLong(19_000);
        RecentLag lag = new RecentLag(nowMillis::get);
        lag.add(7500);
        lag.add(100);
        nowMillis.set(29_000);
        lag.add(200);
        assertThat(lag.getValue()).isEqualTo(7.5);
        nowMillis.set(31_000);
        assertThat(lag.getValue()).isEqualTo(0.2);
        nowMillis.set(60_000);
        assertThat(lag.getValue()).isZero();
    }
}
