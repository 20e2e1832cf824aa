package org.otolith.engine.node;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.LongPredicate;
import org.otolith.engine.clock.Offsets;
import org.otolith.modem.waveform.Payload;

/**
 * Tells a replayed frame from a repeat that has another time only because its hydrophone's clock is wrong. Neither
 * gives a reading, so this decides only what is counted. A frame that one hydrophone hears twice is a replay. A repeat
 * at other hydrophones waits: it is excused if more come at the same offset, and is a replay if none do.
 *
 * <p>A set of hydrophones is a mask, with a bit for each of {@link #hydrophones}. Fields are public for the serializer.
 */
public final class Repeats {
    /** A repeat waits for this many of the node's intervals, which allows for lost messages. */
    private static final int WAIT_INTERVALS = 10;

    /** For a node with no {@code expect-every}. */
    private static final Duration DEFAULT_WAIT = Duration.ofHours(1);

    private static final int MAX_WAITING = 64;

    /** All further hydrophones share the last bit, so a repeat among them counts as a replay. */
    public final List<String> hydrophones = new ArrayList<>();

    /** The hydrophones that have heard each of the latest entries of the {@link ReadingArchive}. */
    public int[] heardBy = new int[0];

    /** In the order in which they were judged. */
    public final List<Repeat> waiting = new ArrayList<>();

    /**
     * A frame that came again, at hydrophones that had not heard it.
     *
     * @param offsetMicros its time less that of its reading
     * @param cameMillis by the driver's clock
     */
    public record Repeat(int heardBy, long micros, long offsetMicros, long cameMillis, boolean excused) {
        private Repeat excuse() {
            return new Repeat(heardBy, micros, offsetMicros, cameMillis, true);
        }

        private boolean sharesAHydrophone(Repeat other) {
            return (heardBy & other.heardBy) != 0;
        }
    }

    /** What a frame is whose counter has come before. */
    enum Verdict {
        REPLAY,
        WRONG_CLOCK,
        UNDECIDED
    }

    static long waitMillis(Node node) {
        Duration every = node.expectEvery();
        return (every == null ? DEFAULT_WAIT : every.multipliedBy(WAIT_INTERVALS)).toMillis();
    }

    /** Notes the message that has just become the archive's latest entry. */
    void accepted(Message message) {
        heardBy = Arrays.copyOfRange(heardBy, heardBy.length < ReadingArchive.CAPACITY ? 0 : 1, heardBy.length + 1);
        heardBy[heardBy.length - 1] = maskOf(message);
    }

    /** Notes a reception that has come after its message was judged. */
    void heardLate(NodeReception reception, ReadingArchive archive) {
        indexOf(reception.payload(), archive).ifPresent(index -> heardBy[index] |= bitOf(reception.hydrophone()));
    }

    Verdict judge(Message message, ReadingArchive archive) {
        NodeReception first = message.first();
        int mask = maskOf(message);
        OptionalInt index = indexOf(first.payload(), archive);
        if (index.isEmpty() || first.time() == null) {
            return Verdict.REPLAY;
        }
        boolean twice = (heardBy[index.getAsInt()] & mask) != 0;
        heardBy[index.getAsInt()] |= mask;
        if (twice) {
            return Verdict.REPLAY;
        }
        long offsetMicros = first.micros() - archive.microsOfLatest(heardBy.length - 1 - index.getAsInt());
        Repeat repeat = new Repeat(mask, first.micros(), offsetMicros, message.cameMillis, false);
        waiting.add(repeat);
        List<Repeat> steady = waiting.stream()
                .filter(other -> other.sharesAHydrophone(repeat)
                        && Offsets.areSteady(offsetMicros, other.offsetMicros, repeat.micros - other.micros))
                .toList();
        // A reading may have its time from any of several wrong clocks, so one hydrophone's offsets can differ.
        if (steady.size() >= Offsets.STEADY_MESSAGES
                || waiting.stream().anyMatch(other -> other.excused && other.sharesAHydrophone(repeat))) {
            waiting.replaceAll(other -> other.sharesAHydrophone(repeat) ? other.excuse() : other);
            return Verdict.WRONG_CLOCK;
        }
        return Verdict.UNDECIDED;
    }

    /** Forgets the repeats whose wait is over, and returns how many of them were replays. */
    int expire(LongPredicate isOverSince) {
        int replays = 0;
        while (!waiting.isEmpty() && (waiting.size() > MAX_WAITING || isOverSince.test(waiting.get(0).cameMillis))) {
            replays += waiting.remove(0).excused ? 0 : 1;
        }
        return replays;
    }

    /** When the repeat came whose wait ends next. */
    OptionalLong waitingSinceMillis() {
        return waiting.isEmpty() ? OptionalLong.empty() : OptionalLong.of(waiting.get(0).cameMillis);
    }

    private OptionalInt indexOf(Payload payload, ReadingArchive archive) {
        if (heardBy.length == 0) {
            return OptionalInt.empty();
        }
        return archive.laterEntries(payload).stream()
                .map(later -> heardBy.length - 1 - later)
                .filter(index -> index >= 0)
                .findAny();
    }

    private int maskOf(Message message) {
        return message.receptions.stream()
                .mapToInt(reception -> bitOf(reception.hydrophone()))
                .reduce(0, (mask, bit) -> mask | bit);
    }

    private int bitOf(String hydrophone) {
        if (!hydrophones.contains(hydrophone) && hydrophones.size() < Integer.SIZE - 1) {
            hydrophones.add(hydrophone);
        }
        return hydrophones.contains(hydrophone) ? 1 << hydrophones.indexOf(hydrophone) : 1 << (Integer.SIZE - 1);
    }
}
