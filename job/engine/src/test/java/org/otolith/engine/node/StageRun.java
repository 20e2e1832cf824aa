package org.otolith.engine.node;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.Fixtures;
import org.otolith.engine.layout.Layouts;
import org.otolith.engine.record.Packets;
import org.otolith.engine.site.HeardMessage;
import org.otolith.engine.site.MessageUpdate;
import org.otolith.engine.time.JobClock;
import org.otolith.modem.segment.FirstPath;
import org.otolith.modem.waveform.Payload;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.Reading;

/** Drives the node stage for user 1 with a clock of the test's own, and keeps its results. */
final class StageRun implements NodeStage.Output {
    final NodeMemory memory = new NodeMemory();
    final List<Reading> readings = new ArrayList<>();
    final List<HeardMessage> heard = new ArrayList<>();
    final List<Refusal> refused = new ArrayList<>();
    final List<String> notices = new ArrayList<>();
    final List<NodeStatus> statuses = new ArrayList<>();

    Coverage coverage = Coverage.NONE;

    long nowMillis = Fixtures.START.plus(Duration.ofDays(400)).toEpochMilli();

    private long caughtUpMillis = nowMillis;
    private NodeStage stage;

    StageRun(Node... entries) {
        restore(entries);
    }

    /** Goes on with the same memory and another config. */
    void restore(Node... entries) {
        stage = new NodeStage(new NodeSet(List.of(entries)));
    }

    static NodeKey key(int fill) {
        byte[] secret = new byte[NodeKey.BYTES];
        Arrays.fill(secret, (byte) fill);
        return new NodeKey(secret);
    }

    static Node node(boolean sealed, int copiesWithinS, boolean parts) {
        return node(
                sealed ? List.of(key(1)) : List.of(), new Node.Sending(Duration.ofSeconds(copiesWithinS), parts), null);
    }

    static Node node(List<NodeKey> keys, Node.Sending sending, @Nullable Instant from) {
        return new Node(1, "north", Layouts.NONE, null, Node.DEFAULT_MAX_DELAY, keys, null, sending, from);
    }

    static Instant at(double seconds) {
        return Fixtures.START.plusNanos(1000 * Math.round(1e6 * seconds));
    }

    void receive(Payload frame, String hydrophone, double atS) {
        receive(new NodeReception(1, frame, hydrophone, at(atS), "run", atS, 10, true, FirstPath.UNKNOWN));
    }

    void receive(NodeInput input) {
        stage.accept(memory, input, clock(), this);
    }

    /** Returns whether the stage wants to be called again. */
    boolean pass(long seconds) {
        return passMillis(1000 * seconds).isPresent();
    }

    /** Returns when the stage wants to be called again. */
    OptionalLong passMillis(long millis) {
        caughtUpMillis = nowMillis + millis;
        return passMillisBehindInput(millis);
    }

    OptionalLong passMillisBehindInput(long millis) {
        nowMillis += millis;
        return stage.onTime(1, memory, hydrophone -> coverage, clock(), this);
    }

    private JobClock clock() {
        return new JobClock(nowMillis, caughtUpMillis, 0);
    }

    /** Returns the refusals of the last status. */
    Map<String, Long> finish() {
        stage.finish(1, memory, hydrophone -> coverage, nowMillis, this);
        return statuses.get(statuses.size() - 1).getRefused();
    }

    List<String> refusals() {
        return stage.refusals(1, memory);
    }

    List<Payload> data() {
        return readings.stream()
                .map(reading -> Packets.payload(reading.getData()))
                .toList();
    }

    @Override
    public void reading(Reading reading) {
        readings.add(reading);
    }

    @Override
    public void refused(Refusal reason) {
        refused.add(reason);
    }

    @Override
    public void heard(MessageUpdate update) {
        heard.add(update.message());
    }

    @Override
    public void notice(String sentence) {
        notices.add(sentence);
    }

    @Override
    public void status(NodeStatus status) {
        statuses.add(status);
    }
}
