package org.otolith.engine.feed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.otolith.engine.Fixtures;
import org.otolith.engine.driver.BlockReceiver;
import org.otolith.engine.driver.Workers;
import org.otolith.engine.record.Packets;
import org.otolith.engine.setting.ArraySet;
import org.otolith.engine.time.Micros;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.waveform.Profile;
import org.otolith.recording.Notices;
import org.otolith.recording.SampleEncoding;
import org.otolith.recording.folder.InputHints;
import org.otolith.recording.format.PcmLayout;
import org.otolith.recording.format.StoredEncoding;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.Packet;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scene;

/** From a sound card's pipe to packets, on a clock that the pipe moves. */
@Timeout(120)
class LiveInputTest implements Notices {
    private static final int RATE_HZ = 192_000;
    private static final int PERIODS_PER_S = 20;
    private static final int PERIOD_BYTES = 2 * RATE_HZ / PERIODS_PER_S;

    private final List<String> warnings = new ArrayList<>();
    private long nowNanos;

    /** Gives one period with each read, except for those that an overrun loses. */
    private InputStream card(byte[] pcm, int lostFromS, int lostToS) {
        return new ByteArrayInputStream(pcm) {
            @Override
            public synchronized int read(byte[] into, int from, int count) {
                if (pos == lostFromS * PERIODS_PER_S * PERIOD_BYTES) {
                    pos = lostToS * PERIODS_PER_S * PERIOD_BYTES;
                }
                int read = super.read(into, from, PERIOD_BYTES);
                nowNanos = 1_000_000_000L * pos / (2 * RATE_HZ);
                return read;
            }
        };
    }

    @Test
    void packetsAfterAnOverrunKeepTheirTimesAndTheStatusCountsTheGap() throws IOException {
        Scene scene = new Scene(Scenario.randomAccess(3, 0.3), 10, 1);
        byte[] pcm = SampleEncoding.toInt16(scene.signal(0).read(10 * RATE_HZ)).array();
        InputHints hints = new InputHints(
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                Optional.of(new PcmLayout(RATE_HZ, 1, StoredEncoding.INT16, ByteOrder.LITTLE_ENDIAN)),
                Optional.empty());
        List<Packet> packets = new ArrayList<>();
        List<HydrophoneStatus> statuses = new ArrayList<>();
        BlockReceiver receiver = new BlockReceiver(
                Fixtures.settings(ReceiverKind.JOINT),
                packets::add,
                statuses::add,
                ArraySet.NONE,
                transmission -> {},
                new Workers(1),
                null);
        try (Inputs inputs = InputPlanner.ofStream(
                card(pcm, 3, 6),
                hints,
                true,
                Profile.DEFAULT,
                this,
                () -> new PipeLog.Moment(nowNanos, Fixtures.START.plusNanos(nowNanos)))) {
            inputs.readInTurn(Duration.ofMillis(70), (instrument, file, startS) -> {}, block -> {
                receiver.accept(block);
                return true;
            });
            assertThat(inputs.endedUnexpectedly()).isTrue();
        }
        receiver.finish();

        assertThat(warnings).singleElement().asString().contains("lost 3.00 s", "2026-03-01T12:00:03Z");
        assertThat(statuses.stream().mapToInt(HydrophoneStatus::getGaps).sum()).isOne();
        assertThat(scene.truth())
                .filteredOn(sent -> sent.offsetS() < 2.8 || (sent.offsetS() > 6 && sent.offsetS() < 9.8))
                .anyMatch(sent -> sent.offsetS() > 6 && sent.offsetS() < 7)
                .allSatisfy(sent -> assertThat(packets)
                        .filteredOn(packet -> Packets.payload(packet).equals(sent.payload()))
                        .singleElement()
                        .satisfies(packet -> assertThat((Micros.of(packet.getTime()) - Micros.of(Fixtures.START)) / 1e6)
                                .isCloseTo(sent.offsetS(), within(0.02))));
    }

    @Override
    public void say(String sentence) {}

    @Override
    public void warn(String sentence) {
        warnings.add(sentence);
    }

    @Override
    public void fail(IOException failure) {
        throw new AssertionError(failure);
    }

    @Override
    public void progress(double doneS, OptionalDouble totalS) {}
}
