package org.otolith.pipeline.operator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.flink.metrics.testutils.MetricListener;
import org.junit.jupiter.api.Test;
import org.otolith.engine.Fixtures;
import org.otolith.engine.advice.Observation;
import org.otolith.engine.advice.WrongClocks;
import org.otolith.engine.clock.ClockLine;
import org.otolith.engine.clock.ClockTable;
import org.otolith.engine.driver.BlockReceiver;
import org.otolith.engine.driver.Workers;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.record.Block;
import org.otolith.engine.setting.ArraySet;
import org.otolith.engine.time.Micros;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.schemas.Packet;

/** Blocks whose times a table has moved by 120 s, with a drift of 100 ppm. */
class ClocksTest {
    private static final ReceiverSettings SETTINGS = Fixtures.settings(ReceiverKind.JOINT);
    private static final List<Block> OWN = Fixtures.blocks(Fixtures.scene(1, 3), 0, 19_200);
    private static final long START_MICROS = Micros.of(Fixtures.START);
    private static final ClockTable TABLE = new ClockTable(Map.of(
            "h0",
            new ClockLine(List.of(
                    new ClockLine.Point(START_MICROS, START_MICROS + 120_000_000),
                    new ClockLine.Point(START_MICROS + 1_000_000, START_MICROS + 121_000_100)))));

    @Test
    void theJobGivesTheTimesThatDecodeGivesAndItsMetricCountsTheOffset() throws Exception {
        List<Block> corrected = OWN.stream().map(TABLE::correct).toList();
        List<Packet> decoded = new ArrayList<>();
        corrected.forEach(new BlockReceiver(
                SETTINGS, decoded::add, status -> {}, ArraySet.NONE, sent -> {}, new Workers(1), null)::accept);
        List<Packet> uncorrected = Fixtures.receiveDirectly(SETTINGS, OWN);
        assertThat(Fixtures.ids(decoded)).hasSizeGreaterThan(5).isEqualTo(Fixtures.ids(uncorrected));
        assertThat(decoded)
                .allSatisfy(packet -> assertThat(packet.getTime())
                        .isCloseTo(
                                OWN.get(0).origin().timeAt(120 + 1.0001 * packet.getOffsetS()),
                                within(2, ChronoUnit.MICROS)));

        HarnessChain chain = new HarnessChain(SETTINGS);
        chain.sendAll(corrected);
        assertThat(chain.packets).containsExactlyInAnyOrderElementsOf(decoded);
        chain.close();

        MetricListener metrics = new MetricListener();
        AdviceReporter advice =
                new AdviceReporter(metrics.getMetricGroup(), List.of(new WrongClocks(NodeSet.NONE, ArraySet.NONE)));
        uncorrected.forEach(packet -> advice.observe("pier", new Observation.Delivered(packet)));
        decoded.forEach(packet -> advice.observe("buoy", new Observation.Delivered(packet)));
        assertThat(metrics.getCounter("wrongClockPackets").orElseThrow().getCount())
                .isEqualTo(decoded.size() - 2);
    }
}
