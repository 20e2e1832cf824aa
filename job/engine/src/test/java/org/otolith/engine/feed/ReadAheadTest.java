package org.otolith.engine.feed;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(30)
class ReadAheadTest {
    @Test
    void whenItIsFullAndStuckItSaysSoAndLosesNothing() throws Exception {
        byte[] bytes = new byte[1 << 20];
        new Random(1).nextBytes(bytes);
        CompletableFuture<String> warning = new CompletableFuture<>();
        PipeLog log = new PipeLog(PipeLog.Moment::now);
        try (ReadAhead ahead = ReadAhead.of(new ByteArrayInputStream(bytes), 100_000, log, warning::complete)) {
            assertThat(warning.get()).contains("losing samples");
            assertThat(List.of(log.take(), log.take(), log.take(), log.take()))
                    .last()
                    .isEqualTo(PipeLog.Pause.BUFFER_FULL);
            assertThat(ahead.readAllBytes()).isEqualTo(bytes);
        }
    }
}
