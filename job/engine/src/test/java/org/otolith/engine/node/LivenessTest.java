package org.otolith.engine.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.otolith.modem.array.TimeRange;
import org.otolith.modem.segment.FirstPath;
import org.otolith.modem.waveform.Payload;
import org.otolith.schemas.NodeState;

/** A node that counts as silent after 30 s. Times are in seconds, and those after 1000 are in the future. */
class LivenessTest {
    private static final long SECOND_MICROS = 1_000_000;

    private final Liveness liveness = new Liveness();
    private final List<NodeState> changes = new ArrayList<>();

    private void hear(@Nullable Instant time) {
        Message message = new Message(0);
        message.add(new NodeReception(1, Payload.ofHex("00"), "pier", time, "run", 0, 10, true, FirstPath.UNKNOWN));
        liveness.heard(message);
    }

    private void hear(long... seconds) {
        LongStream.of(seconds).mapToObj(Instant::ofEpochSecond).forEach(this::hear);
    }

    private static TimeRange listened(long fromS, long toS) {
        return new TimeRange(fromS * SECOND_MICROS, toS * SECOND_MICROS);
    }

    private void judge(long toS, TimeRange... listened) {
        liveness.judge(
                toS * SECOND_MICROS,
                new Liveness.Terms(
                        Duration.ofSeconds(30),
                        OptionalLong.of(1000 * SECOND_MICROS),
                        List.of(listened),
                        () -> changes.add(liveness.state)));
    }

    private long lastHeardS() {
        return liveness.silence.lastHeardMicros() / SECOND_MICROS;
    }

    @Test
    void onlyTimeInWhichAHydrophoneListenedCountsAsSilence() {
        hear(10);

        judge(520, listened(0, 20), listened(500, 520));
        assertThat(changes).containsExactly(NodeState.HEARD);

        judge(521, listened(0, 20), listened(500, 521));
        assertThat(changes).containsExactly(NodeState.HEARD, NodeState.SILENT);
    }

    @Test
    void listeningThatTheHydrophonesHaveForgottenStillCounts() {
        hear(10);
        judge(35, listened(0, 35));

        judge(110, listened(100, 110));

        assertThat(liveness.state).isEqualTo(NodeState.SILENT);
    }

    @Test
    void aBacklogIsJudgedInTheOrderOfItsTimes() {
        hear(200, 10, 35, 60);

        judge(210, listened(0, 210));

        assertThat(changes).containsExactly(NodeState.HEARD, NodeState.SILENT, NodeState.HEARD);
        assertThat(lastHeardS()).isEqualTo(200);
    }

    @Test
    void anOldCardDoesNotBringASilentNodeBack() {
        hear(10);
        judge(300, listened(0, 300));

        hear(100);
        judge(300, listened(0, 300));

        assertThat(changes).containsExactly(NodeState.HEARD, NodeState.SILENT);
        assertThat(lastHeardS()).isEqualTo(100);
    }

    @Test
    void aTimeInTheFutureIsReplacedByTheNextThatIsPast() {
        hear(5000);
        judge(5000);
        assertThat(lastHeardS()).isEqualTo(5000);

        hear(900);
        judge(5000);

        assertThat(lastHeardS()).isEqualTo(900);
    }

    @Test
    void aReadingWithNoTimeShowsTheNodeAliveAndStartsNoSilence() {
        hear(10);
        judge(100, listened(0, 100));

        hear((Instant) null);
        judge(900, listened(0, 900));

        assertThat(liveness.state).isEqualTo(NodeState.HEARD);
        assertThat(liveness.silence).isNull();
    }
}
