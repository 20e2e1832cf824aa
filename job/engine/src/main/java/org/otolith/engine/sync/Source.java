package org.otolith.engine.sync;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.array.TimeRange;

/**
 * One clock, and the packets that were timed by it. The packets come from files of packets, or from a recording that
 * is decoded in excerpts, on demand. All times are by this clock.
 */
public final class Source {
    /** A recording is decoded in whole cells of this length, each only once. */
    private static final long CELL_MICROS = 2_000_000;

    final PacketLog log = new PacketLog();
    private final String name;
    private final Set<String> hydrophones = new LinkedHashSet<>();

    /** From the start of each period with samples to its end. */
    private final TreeMap<Long, Long> recorded = new TreeMap<>();

    private final @Nullable Decoder decoder;
    private final Set<Long> decodedCells = new HashSet<>();
    private long recordedMicros;
    private long decodedMicros;

    /** Decodes parts of a recording. */
    public interface Decoder {
        /** Gives the packets that begin in the ranges. It may give others too. */
        void decode(List<TimeRange> ranges, Consumer<Heard> use) throws IOException;
    }

    private Source(String name, @Nullable Decoder decoder) {
        this.name = name;
        this.decoder = decoder;
    }

    /** It gets its packets through {@link #add}. */
    public static Source ofPackets(String name) {
        return new Source(name, null);
    }

    public static Source ofRecording(
            String name, Collection<String> hydrophones, List<TimeRange> recorded, Decoder decoder) {
        Source source = new Source(name, decoder);
        source.hydrophones.addAll(hydrophones);
        TreeMap<Long, Long> ends = new TreeMap<>();
        recorded.forEach(range -> ends.merge(range.fromMicros(), range.toMicros(), Math::max));
        ends.forEach((from, to) -> {
            Map.Entry<Long, Long> last = source.recorded.lastEntry();
            long newFrom = last == null ? from : Math.max(from, last.getValue());
            if (newFrom < to) {
                source.recorded.put(last != null && last.getValue() == newFrom ? last.getKey() : newFrom, to);
                source.recordedMicros += to - newFrom;
            }
        });
        return source;
    }

    /** Adds a packet from a file of packets. */
    public void add(Heard packet) {
        hydrophones.add(packet.hydrophone());
        log.add(packet);
        TimeRange moment = new TimeRange(packet.micros(), packet.micros() + 1);
        TimeRange span = isEmpty() ? moment : span().hull(moment);
        recorded.clear();
        recorded.put(span.fromMicros(), span.toMicros());
        recordedMicros = span.toMicros() - span.fromMicros();
    }

    public String name() {
        return name;
    }

    public Set<String> hydrophones() {
        return hydrophones;
    }

    public boolean isRecording() {
        return decoder != null;
    }

    /** Whether nothing in it has a time. */
    public boolean isEmpty() {
        return recorded.isEmpty();
    }

    /** From its first moment to its last. */
    public TimeRange span() {
        return new TimeRange(recorded.firstKey(), recorded.lastEntry().getValue());
    }

    public double recordedS() {
        return recordedMicros / 1e6;
    }

    public double decodedS() {
        return decodedMicros / 1e6;
    }

    /** Whether nothing is left to decode. */
    boolean isComplete() {
        return decoder == null || decodedMicros >= recordedMicros;
    }

    /** Whether a packet at this moment would be known. */
    boolean hasListenedAt(long micros) {
        return decoder == null ? span().contains(micros) : decodedCells.contains(Math.floorDiv(micros, CELL_MICROS));
    }

    /** The mean time between the packets that are known, or all the decoded time if there are none. */
    double packetSpacingS() {
        return (decoder == null ? recordedS() : decodedS()) / Math.max(1, log.size());
    }

    /** The moment before which this share of the samples lies. */
    long atShare(double share) {
        long leftMicros = (long) (share * recordedMicros);
        for (Map.Entry<Long, Long> period : recorded.entrySet()) {
            if (period.getKey() + leftMicros < period.getValue()) {
                return period.getKey() + leftMicros;
            }
            leftMicros -= period.getValue() - period.getKey();
        }
        return span().toMicros();
    }

    /** An excerpt around a moment. If the recorder has no samples then, it begins with the next that it has. */
    TimeRange excerptAt(long micros, double lengthS) {
        long lengthMicros = Math.round(1e6 * lengthS);
        Map.Entry<Long, Long> period = recorded.floorEntry(micros);
        if (period == null || period.getValue() <= micros) {
            Map.Entry<Long, Long> next = recorded.higherEntry(micros);
            period = next == null ? recorded.lastEntry() : next;
        }
        long fromMicros =
                Math.max(period.getKey(), Math.min(micros - lengthMicros / 2, period.getValue() - lengthMicros));
        return new TimeRange(fromMicros, fromMicros + lengthMicros);
    }

    /** Decodes what it has not yet decoded of the ranges. */
    void decode(List<TimeRange> ranges) throws IOException {
        if (decoder == null) {
            return;
        }
        List<TimeRange> missing = new ArrayList<>();
        for (TimeRange range : ranges) {
            long lastCell = Math.floorDiv(Math.min(range.toMicros(), span().toMicros()) - 1, CELL_MICROS);
            long firstCell = Math.floorDiv(Math.max(range.fromMicros(), span().fromMicros()), CELL_MICROS);
            for (long cell = firstCell; cell <= lastCell; cell++) {
                TimeRange time = new TimeRange(cell * CELL_MICROS, (cell + 1) * CELL_MICROS);
                long newMicros = recordedMicrosIn(time);
                if (newMicros > 0 && decodedCells.add(cell)) {
                    decodedMicros += newMicros;
                    int last = missing.size() - 1;
                    boolean joins = last >= 0 && missing.get(last).toMicros() == time.fromMicros();
                    missing.add(joins ? missing.remove(last).hull(time) : time);
                }
            }
        }
        if (!missing.isEmpty()) {
            decoder.decode(missing, log::add);
        }
    }

    private long recordedMicrosIn(TimeRange range) {
        long micros = 0;
        for (Map.Entry<Long, Long> period :
                recorded.headMap(range.toMicros(), false).descendingMap().entrySet()) {
            if (period.getValue() <= range.fromMicros()) {
                break;
            }
            micros += Math.min(period.getValue(), range.toMicros()) - Math.max(period.getKey(), range.fromMicros());
        }
        return micros;
    }
}
