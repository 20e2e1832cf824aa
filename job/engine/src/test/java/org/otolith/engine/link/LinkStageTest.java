package org.otolith.engine.link;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.assertj.core.groups.Tuple;
import org.junit.jupiter.api.Test;
import org.otolith.engine.Fixtures;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.pass.Tag;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.record.Origin;
import org.otolith.engine.record.Timeline;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.link.ArrivalKind;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.FirstPath;
import org.otolith.modem.segment.FittedTaps;
import org.otolith.modem.segment.Measurements;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.modem.stream.Clues;
import org.otolith.modem.waveform.Payload;
import org.otolith.schemas.HydrophoneState;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.Link;

/** Each second of these runs has one decoded packet of user 1, and an echo of it. */
class LinkStageTest {
    private static final ReceiverSettings SETTINGS = Fixtures.settings(ReceiverKind.JOINT);
    private static final int RATE_HZ = SETTINGS.profile().basebandRateHz();

    private final LinkStage stage = new LinkStage(SETTINGS);
    private final LinkState state = new LinkState();
    private final List<Link> links = new ArrayList<>();
    private final LinkStage.Output out =
            minute -> links.addAll(new LinkRecords(SETTINGS.profile(), NodeSet.NONE).of(minute));

    private static Tag tag(String run, long stretch, Tag.Flush flush) {
        return new Tag(Timeline.of(new Origin("pier", run, Fixtures.START, null)), 1, stretch, flush);
    }

    private static DecodedPacket packet(long sample, ArrivalKind kind) {
        Measurements measured = new Measurements((double) sample / RATE_HZ, 20, -30, 0.25f, 0, 20, FirstPath.UNKNOWN);
        return new DecodedPacket(
                new Candidate(1, sample, 0, 1), Payload.of(new byte[1]), measured, false, kind, FittedTaps.NONE);
    }

    private void feed(Tag tag, int fromS, int toS, boolean ends) {
        IntStream.range(fromS, toS).forEach(second -> {
            long start = (long) second * RATE_HZ;
            List<DecodedPacket> known = List.of(
                    packet(start + RATE_HZ / 2, ArrivalKind.MAIN),
                    packet(start + RATE_HZ * 3 / 4, ArrivalKind.DETECTED_ECHO));
            BasebandChunk chunk = new BasebandChunk(
                    start,
                    new ComplexArray(RATE_HZ),
                    known,
                    List.of(),
                    Clues.none(),
                    List.of(),
                    List.of(),
                    start + RATE_HZ,
                    ends && second == toS - 1);
            stage.accept(state, new Tagged<>(tag, chunk), out);
        });
    }

    private void report(String run, HydrophoneState health) {
        HydrophoneStatus status = new HydrophoneStatus();
        status.setRun(run);
        status.setState(health);
        stage.accept(state, status, out);
    }

    private void assertWritten(Tuple... minutes) {
        assertThat(links).map(Link::getRun, Link::getOffsetS, Link::getDecoded).containsExactly(minutes);
    }

    @Test
    void aMinuteIsWrittenOnceItsSamplesHavePassedAndTheLastWhenTheRunEnds() {
        Tag tag = tag("a", 1, null);
        feed(tag, 0, 60, false);
        report("a", HydrophoneState.LIVE);
        assertWritten();
        feed(tag, 60, 70, true);
        assertWritten(tuple("a", 0.0, 60L));
        report("a", HydrophoneState.ENDED);

        assertWritten(tuple("a", 0.0, 60L), tuple("a", 60.0, 10L));
        assertThat(links.get(1))
                .returns(Fixtures.START.plusSeconds(60), Link::getTime)
                .returns(20f, Link::getSnrDb)
                .returns(0.25f, Link::getSpeedMps)
                .returns(null, Link::getCause);
        assertThat(state.isIdle()).isTrue();
    }

    @Test
    void aSilenceWritesTheMinuteSoFarAndAFlushCountsNothing() {
        Tag tag = tag("a", 1, null);
        feed(tag, 0, 10, false);
        feed(tag("a", 1, new Tag.Flush(2, OptionalDouble.empty())), 10, 12, true);
        report("a", HydrophoneState.SILENT);
        report("a", HydrophoneState.SILENT);
        assertThat(state.isIdle()).isFalse();
        feed(tag, 10, 25, true);
        report("a", HydrophoneState.GONE);

        assertWritten(tuple("a", 0.0, 10L), tuple("a", 0.0, 15L));
        assertThat(state.isIdle()).isTrue();
    }

    @Test
    void neitherAGapNorLateSamplesNorAnotherRunSplitAMinute() {
        feed(tag("a", 1, null), 0, 10, true);
        Tag afterGap = tag("a", 2, null);
        feed(afterGap, 30, 40, false);
        feed(tag("b", 3, null), 0, 5, true);
        report("b", HydrophoneState.ENDED);
        Tag late = tag("a", 4, null);
        feed(late, 10, 20, false);
        feed(afterGap, 40, 70, false);
        feed(late, 20, 30, true);

        assertWritten(tuple("b", 0.0, 5L), tuple("a", 0.0, 60L));
    }
}
