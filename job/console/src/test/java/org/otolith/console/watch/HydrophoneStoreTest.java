package org.otolith.console.watch;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.otolith.console.PacketRecords;
import org.otolith.console.Statuses;
import org.otolith.schemas.HydrophoneState;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.Reject;

class HydrophoneStoreTest {
    private static final Instant NOW = Instant.parse("2026-03-01T12:00:00Z");

    private final HydrophoneStore store = new HydrophoneStore();

    private void packet(String hydrophone, int number, String run, Instant time) {
        store.add(PacketRecords.of(hydrophone, number, run, time), NOW.plusMillis(number));
    }

    private HydrophoneHistory.Row after(HydrophoneState state, Consumer<HydrophoneStatus> change) {
        HydrophoneStatus status = Statuses.of("pier", state, NOW);
        change.accept(status);
        store.add(status);
        return store.row("pier", NOW).orElseThrow();
    }

    @Test
    void healthNamesTheWorstFaultOfTheLastMinute() {
        HydrophoneState live = HydrophoneState.LIVE;
        assertThat(after(live, status -> status.setDecoded(10)))
                .returns(HydrophoneHistory.Condition.LIVE, HydrophoneHistory.Row::health)
                .returns(120.0, HydrophoneHistory.Row::packetsPerMinute);
        assertThat(after(live, status -> status.setLagS(11)).health()).isEqualTo(HydrophoneHistory.Condition.LAGGING);
        assertThat(after(live, status -> status.setGaps(2)).health()).isEqualTo(HydrophoneHistory.Condition.GAPS);
        assertThat(after(live, status -> status.setClippedShare(0.04f)))
                .returns(HydrophoneHistory.Condition.CLIPPING, HydrophoneHistory.Row::health)
                .returns(0.01, HydrophoneHistory.Row::clippedShare);
        assertThat(after(live, status -> status.setNoiseDbfs(-200f)).health())
                .isEqualTo(HydrophoneHistory.Condition.DEAF);
        assertThat(after(HydrophoneState.SILENT, status -> {}).health()).isEqualTo(HydrophoneHistory.Condition.SILENT);
        IntStream.range(0, 11).forEach(i -> after(live, status -> {}));
        assertThat(after(live, status -> {}))
                .returns(HydrophoneHistory.Condition.LIVE, HydrophoneHistory.Row::health)
                .returns(2L, HydrophoneHistory.Row::gaps);
        assertThat(store.overview(NOW.plusSeconds(100)))
                .map(HydrophoneHistory.Row::health)
                .containsExactly(HydrophoneHistory.Condition.UNREPORTED);
    }

    @Test
    void aPacketThatIsDeliveredAgainShowsOnce() {
        packet("pier", 1, "a", NOW);
        packet("pier", 1, "a", NOW);
        assertThat(store.timeline("pier")).hasSize(1);
    }

    @Test
    void aBacklogThatIsReadLateDoesNotPushOutNewerPackets() {
        packet("pier", 9000, "a", NOW);
        IntStream.range(0, 5000).forEach(i -> packet("pier", i, "a", NOW));
        assertThat(store.timeline("pier"))
                .hasSize(HydrophoneStore.MAX_PACKETS_EACH)
                .first()
                .returns("id9000", DeliveredPacket::id);
    }

    @Test
    void aTimelineHoldsOnlyWhatSharesAnAxis() {
        packet("pier", 1, "a", NOW);
        packet("pier", 2, "b", null);
        packet("pier", 3, "c", null);
        assertThat(store.timeline("pier")).map(DeliveredPacket::id).containsExactly("id3");
        packet("pier", 4, "d", NOW);
        assertThat(store.timeline("pier")).map(DeliveredPacket::id).containsExactly("id4", "id1");
    }

    @Test
    void aWholeNameFiltersToItselfAndAPartToAllThatHaveIt() {
        packet("buoy-1", 1, "a", NOW);
        packet("buoy-10", 2, "a", NOW);
        packet("pier", 3, "a", NOW);
        assertThat(store.packets("buoy-1", OptionalInt.empty()).packets())
                .map(DeliveredPacket::id)
                .containsExactly("id1");
        assertThat(store.packets("Buoy", OptionalInt.empty()).packets())
                .map(DeliveredPacket::id)
                .containsExactly("id2", "id1");
        assertThat(store.packets("", OptionalInt.of(1)).packets())
                .map(DeliveredPacket::id)
                .containsExactly("id3");
    }

    @Test
    void memoryIsBoundedAndABusyHydrophoneLeavesAQuietOneItsPackets() {
        packet("quiet", 0, "a", NOW);
        IntStream.range(1, 400_000).forEach(i -> packet("h" + i / 2500, i, "a", NOW));
        HydrophoneStore.Selection all = store.packets("", OptionalInt.empty());
        assertThat(all.matching()).isBetween(HydrophoneStore.MAX_PACKETS * 9 / 10, HydrophoneStore.MAX_PACKETS);
        assertThat(all.packets())
                .hasSize(HydrophoneStore.MAX_PACKETS_EACH)
                .first()
                .returns("id399999", DeliveredPacket::id);
        assertThat(store.timeline("quiet")).hasSize(1);

        IntStream.range(0, 30_000).forEach(i -> packet("new" + i, i, "a", NOW));
        IntStream.range(0, 1000)
                .forEach(i -> store.add(new Reject("t", 0, (long) i, "why", ByteBuffer.allocate(1)), NOW));
        assertThat(store.overview(NOW)).hasSize(HydrophoneStore.MAX_HYDROPHONES);
        assertThat(store.rejects())
                .hasSize(HydrophoneStore.MAX_REJECTS)
                .first()
                .returns(999L, HydrophoneStore.RejectRow::offset);
    }
}
