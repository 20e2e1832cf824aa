package org.otolith.engine.frontend;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.ToIntFunction;
import org.junit.jupiter.api.Test;
import org.otolith.engine.Fixtures;
import org.otolith.engine.pass.Downstream;
import org.otolith.engine.pass.PassMessage;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.record.Block;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.engine.time.JobClock;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.Stages;
import org.otolith.schemas.HydrophoneState;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.sim.Scene;

/** With the default settings: a reorder window and an idle flush of 2 s, and a day until a hydrophone is forgotten. */
class FrontEndStageTest {
    private static final ReceiverSettings SETTINGS = Fixtures.settings(ReceiverKind.JOINT);
    private static final Scene SCENE = Fixtures.scene(1, 6);
    private static final List<Block> BLOCKS = Fixtures.blocks(SCENE, 0, SCENE.sampleRateHz() / 10);
    private static final long DAY_MILLIS = Duration.ofDays(1).toMillis();

    private final Driver driver = new Driver();

    /** One hydrophone's stage, and all that it has sent. */
    private static final class Driver implements Downstream {
        final FrontEndStage stage =
                new FrontEndStage(SETTINGS, StreamSettings.DEFAULT, new Stages(SETTINGS, Kernels.best()).frontEnd());
        final FrontEndState state = new FrontEndState("h0");
        final List<Candidate> candidates = new ArrayList<>();
        final List<Candidate> flushed = new ArrayList<>();
        final List<HydrophoneStatus> statuses = new ArrayList<>();

        Driver accept(List<Block> blocks, long nowMillis) {
            blocks.forEach(block -> stage.accept(state, block, new JobClock(nowMillis, nowMillis, 0), this));
            return this;
        }

        OptionalLong onTime(long nowMillis, long caughtUpMillis) {
            return stage.onTime(state, new JobClock(nowMillis, caughtUpMillis, 0), this);
        }

        int sum(ToIntFunction<HydrophoneStatus> count) {
            return statuses.stream().mapToInt(count).sum();
        }

        @Override
        public boolean wantsResidual() {
            return false;
        }

        @Override
        public void segment(Tagged<Segment> segment) {
            segment.value().candidates().stream()
                    .filter(candidate -> segment.value().core().contains(candidate.sample()))
                    .forEach((segment.tag().flush() == null ? candidates : flushed)::add);
        }

        @Override
        public void send(Tagged<PassMessage> message) {
            if (message.value() instanceof PassMessage.Status sent) {
                statuses.add(sent.status());
            }
        }
    }

    private static List<Candidate> undisturbed() {
        return new Driver().accept(BLOCKS, 0).candidates;
    }

    @Test
    void aRunIsReportedEveryFiveSecondsAndAtItsEnd() {
        driver.accept(BLOCKS, 0);

        assertThat(driver.statuses)
                .map(HydrophoneStatus::getState)
                .containsExactly(HydrophoneState.LIVE, HydrophoneState.ENDED);
        assertThat(driver.statuses).map(HydrophoneStatus::getOffsetS).containsExactly(5.0, 6.0);
        assertThat(driver.candidates)
                .hasSizeGreaterThan(SCENE.truth().size() / 2)
                .hasSize(driver.sum(HydrophoneStatus::getCandidates));
        assertThat(driver.state.open).isEmpty();
    }

    @Test
    void blocksThatAreRepeatedOrOvertakenWithinTheWindowChangeNothing() {
        List<Block> blocks = new ArrayList<>(BLOCKS);
        blocks.add(25, blocks.remove(10));
        blocks.add(30, BLOCKS.get(3));

        driver.accept(blocks, 0);

        assertThat(driver.candidates).isEqualTo(undisturbed());
        assertThat(driver.sum(HydrophoneStatus::getRepeatedBlocks)).isOne();
        assertThat(driver.sum(HydrophoneStatus::getGaps)).isZero();
    }

    @Test
    void aLongGapIsCountedAndItsSamplesAreSearchedWhenTheyCome() {
        driver.accept(BLOCKS.subList(0, 10), 0).accept(BLOCKS.subList(30, 60), 0);
        SampleRange gap = new SampleRange(14_000, 34_000);
        assertThat(driver.candidates).noneMatch(candidate -> gap.contains(candidate.sample()));

        driver.accept(BLOCKS.subList(10, 30), 0);

        assertThat(driver.candidates)
                .containsAll(undisturbed().stream()
                        .filter(c -> gap.contains(c.sample()))
                        .toList())
                .anyMatch(candidate -> gap.contains(candidate.sample()));
        assertThat(driver.sum(HydrophoneStatus::getGaps)).isOne();
        assertThat(driver.sum(HydrophoneStatus::getLateBlocks)).isEqualTo(20);
    }

    @Test
    void aPauseFlushesACopyOnlyOnceTheJobHasCaughtUp() {
        driver.accept(BLOCKS.subList(0, 30), 1000);

        assertThat(driver.onTime(2999, 2999)).hasValue(3000);
        driver.onTime(9000, 2999);
        assertThat(driver.statuses).isEmpty();

        driver.onTime(9000, 3000);
        assertThat(driver.flushed).isNotEmpty();
        assertThat(driver.statuses).map(HydrophoneStatus::getState).containsExactly(HydrophoneState.SILENT);

        assertThat(driver.accept(BLOCKS.subList(30, 60), 9000).candidates).isEqualTo(undisturbed());
    }

    @Test
    void aHydrophoneThatStaysSilentIsGoneAndLeavesNoState() {
        driver.accept(BLOCKS.subList(0, 10), 1000);

        assertThat(driver.onTime(DAY_MILLIS, DAY_MILLIS)).isPresent();
        assertThat(driver.onTime(DAY_MILLIS + 1000, DAY_MILLIS + 1000)).isEmpty();

        assertThat(driver.statuses)
                .map(HydrophoneStatus::getState)
                .containsExactly(HydrophoneState.SILENT, HydrophoneState.GONE);
    }
}
