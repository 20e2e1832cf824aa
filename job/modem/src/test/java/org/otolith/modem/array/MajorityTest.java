package org.otolith.modem.array;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.IntConsumer;
import org.junit.jupiter.api.Test;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.joint.JointDecoder;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.modem.stream.Clues;

/** Two good members send silence for a long time, beside an odd one. They must never be late, nor the state grow. */
class MajorityTest implements ArrayCombiner.Output<String> {
    private static final ReceiverSettings SETTINGS =
            ReceiverSettings.of(ReceiverKind.JOINT).withUsers(List.of(1)).withMaxSpeedMps(0);
    private static final int RATE_HZ = SETTINGS.profile().basebandRateHz();
    private static final int SECONDS = 100;

    private final ArrayCombiner<String> combiner = new ArrayCombiner<>(
            HydrophoneArray.of("lake", List.of("a", "b", "odd")), SETTINGS, new JointDecoder(SETTINGS, Kernels.best()));
    private final ArrayState<String> state = new ArrayState<>();
    private final List<LeftOut> leftOut = new ArrayList<>();

    @Override
    public void transmission(List<Reception<String>> receptions) {
        throw new AssertionError("Silence has no packets.");
    }

    @Override
    public void leftOut(LeftOut one) {
        leftOut.add(one);
    }

    private void send(String name, long second) {
        combiner.announce(state, name, new TimeRange(second * 1_000_000, (second + 1) * 1_000_000), this);
        long start = second * RATE_HZ;
        BasebandChunk silence = new BasebandChunk(
                start,
                new ComplexArray(RATE_HZ),
                List.of(),
                List.of(),
                Clues.none(),
                List.of(),
                List.of(),
                start,
                false);
        combiner.accept(state, new ResidualChunk<>(name, 0, 0, OptionalLong.empty(), silence, name), this);
    }

    private void run(IntConsumer odd) {
        for (int second = 0; second < SECONDS; second++) {
            send("a", second);
            send("b", second);
            odd.accept(second);
            assertThat(state.chunks).hasSizeLessThan(60);
        }
        assertThat(leftOut.stream().map(LeftOut::hydrophone)).doesNotContain("a", "b");
        assertThat(state.done).anyMatch(done -> done.contains(0) && done.contains((SECONDS - 10) * 1_000_000L));
    }

    @Test
    void aMemberThatIsAheadAndSendsInBurstsIsLeftOut() {
        run(second -> {
            for (int i = 0; second % 4 == 3 && i < 4; i++) {
                send("odd", 47 + second + i);
            }
        });
        assertThat(leftOut).isNotEmpty().allMatch(one -> one.cause() == LeftOut.Cause.AGAINST_MAJORITY);
    }

    @Test
    void aMemberThatDiesFarAheadClosesNoWindow() {
        run(second -> {
            if (second < 2) {
                send("odd", 1_000_000 + second);
            }
        });
    }

    @Test
    void aClockThatKeepsJumpingPushesNoWindowOut() {
        run(second -> send("odd", 1000L * (second + 1)));
    }
}
