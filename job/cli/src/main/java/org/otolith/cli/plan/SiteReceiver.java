package org.otolith.cli.plan;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.otolith.engine.driver.BlockReceiver;
import org.otolith.engine.driver.NodeReceiver;
import org.otolith.engine.driver.PassObserver;
import org.otolith.engine.driver.Workers;
import org.otolith.engine.node.NodeStage;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.position.Locator;
import org.otolith.engine.position.LocatorState;
import org.otolith.engine.position.PositionStage;
import org.otolith.engine.position.PositionState;
import org.otolith.engine.position.SiteFault;
import org.otolith.engine.position.Unplaced;
import org.otolith.engine.record.Block;
import org.otolith.engine.setting.ArraySet;
import org.otolith.engine.site.HeardMessage;
import org.otolith.engine.site.MessageUpdate;
import org.otolith.modem.loss.Finding;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.schemas.Packet;
import org.otolith.schemas.Position;
import org.otolith.schemas.Reading;

/** The stages that {@code decode --positions} runs, with all that they give out kept for scoring. */
final class SiteReceiver implements NodeStage.Output, Locator.Output, PassObserver {
    final List<Packet> packets = new ArrayList<>();
    final List<Tagged<Finding.Loss>> losses = new ArrayList<>();
    final List<Reading> readings = new ArrayList<>();
    final List<SiteResult.NoPosition> unplaced = new ArrayList<>();

    /** By the id of their readings. */
    final Map<String, Position> positions = new HashMap<>();

    private final BlockReceiver receiver;
    private final NodeReceiver nodes;
    private final Locator locator;
    private final LocatorState located = new LocatorState();
    private final PositionState waiting = new PositionState();

    /** It works in the caller's thread. */
    SiteReceiver(SitePlan plan, ReceiverSettings settings) {
        nodes = new NodeReceiver(plan.nodes(), this);
        locator = new Locator(plan.site());
        receiver = new BlockReceiver(
                settings, packets::add, status -> {}, ArraySet.NONE, transmission -> {}, new Workers(1), this);
        receiver.onReception(nodes::accept);
    }

    void accept(Block block) {
        receiver.accept(block);
        nodes.passed(block);
        PositionStage.onTime(waiting, nodes.clock(), this::locate);
    }

    void finish() {
        receiver.finish();
        nodes.finish();
        PositionStage.finish(waiting, this::locate);
        locator.finish(located, this);
    }

    private void locate(HeardMessage message) {
        locator.accept(located, message, this);
    }

    @Override
    public void reading(Reading reading) {
        readings.add(reading);
    }

    @Override
    public void heard(MessageUpdate update) {
        PositionStage.accept(waiting, update, nodes.clock(), this::locate);
    }

    @Override
    public void position(Position position) {
        positions.put(position.getId(), position);
    }

    @Override
    public void found(Tagged<Finding> finding) {
        if (finding.value() instanceof Finding.Loss loss) {
            losses.add(finding.with(loss));
        }
    }

    @Override
    public void unplaced(String node, Unplaced reason) {
        unplaced.add(new SiteResult.NoPosition(node, reason));
    }

    @Override
    public void fault(SiteFault fault) {}

    @Override
    public void before(Tagged<BasebandChunk> chunk) {}

    @Override
    public void decoded(Tagged<SegmentResult> result) {}

    @Override
    public void undecoded(Tagged<Candidate> candidate) {}

    @Override
    public void after(Tagged<BasebandChunk> chunk) {}
}
