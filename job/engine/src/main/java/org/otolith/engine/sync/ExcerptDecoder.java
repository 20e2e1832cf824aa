package org.otolith.engine.sync;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import org.otolith.engine.driver.BlockReceiver;
import org.otolith.engine.driver.Workers;
import org.otolith.engine.feed.Excerpts;
import org.otolith.engine.record.Packets;
import org.otolith.engine.setting.ArraySet;
import org.otolith.engine.time.Micros;
import org.otolith.modem.array.TimeRange;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.recording.Notices;
import org.otolith.schemas.Packet;

/** Decodes the excerpts of all recorders, with one receiver. */
public final class ExcerptDecoder {
    /** An excerpt is read this many packet lengths further on each side, for the packets at its edges. */
    private static final double EDGE_PACKETS = 1.5;

    private final BlockReceiver receiver;
    private final Notices notices;
    private final long edgeMicros;
    private Consumer<Heard> listener = packet -> {};
    private double decodedS;

    public ExcerptDecoder(ReceiverSettings settings, Workers workers, Notices notices) {
        this.notices = notices;
        edgeMicros = Math.round(1e6 * EDGE_PACKETS * settings.profile().packetSeconds());
        receiver = new BlockReceiver(settings, this::heard, status -> {}, ArraySet.NONE, sent -> {}, workers, null);
    }

    public Source sourceOf(Excerpts recorder) {
        return Source.ofRecording(
                recorder.name(),
                recorder.hydrophones(),
                recorder.recorded(),
                (ranges, use) -> decode(recorder, ranges, use));
    }

    private void decode(Excerpts recorder, List<TimeRange> ranges, Consumer<Heard> use) throws IOException {
        listener = use;
        int channels = recorder.hydrophones().size();
        for (TimeRange range : ranges) {
            recorder.read(new TimeRange(range.fromMicros() - edgeMicros, range.toMicros() + edgeMicros), block -> {
                receiver.accept(block);
                decodedS += block.seconds() / channels;
                notices.progress(decodedS, OptionalDouble.empty());
            });
        }
        receiver.finish();
    }

    private void heard(Packet packet) {
        Instant time = packet.getTime();
        if (time != null) {
            listener.accept(
                    Heard.of(packet.getHydrophone(), packet.getUser(), Packets.payload(packet), Micros.of(time)));
        }
    }
}
