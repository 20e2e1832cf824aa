package org.otolith.engine.link;

import java.util.Collections;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.otolith.modem.loss.Cause;
import org.otolith.modem.loss.Finding;
import org.otolith.modem.segment.Measurements;

/** The counts of one link. Its size does not grow with the packets. The fields are public for the serializer. */
public final class LinkTally {
    /** A link that loses no more than this share of its packets gets no cause. */
    public static final double HARMLESS_SHARE = 0.02;

    /** Under this median SNR, a link fails in collisions that a link of ordinary strength would survive. */
    public static final double FAINT_SNR_DB = 3;

    /**
     * What is left of a strong packet can look like another user's pilot. So a user that has been found only under
     * other packets, and fewer times than this, may not exist, and gets no cause.
     */
    private static final int LEAST_COVERED_PILOTS = 3;

    public final Map<Cause, Long> failures = new EnumMap<>(Cause.class);
    public final Histogram snrsDb = Histogram.ofDecibels();
    public final Histogram speedsMps = Histogram.ofSpeeds();

    /** Of only those packets that were too fast. */
    public final Histogram excessiveSpeedsMps = Histogram.ofSpeeds();

    /** The packets that were lost in collisions, by the user of the loudest packet that overlapped each. */
    public final SortedMap<Integer, Long> lostUnder = new TreeMap<>();

    public long decoded;

    void add(Measurements packet) {
        decoded++;
        snrsDb.add(packet.snrDb());
        speedsMps.add(packet.speedMps());
    }

    void add(Finding.Loss loss) {
        failures.merge(loss.cause(), 1L, Long::sum);
        loss.snrDb().ifPresent(snrsDb::add);
        speedsMps.add(loss.speedMps());
        if (loss.cause() == Cause.TOO_FAST) {
            excessiveSpeedsMps.add(loss.speedMps());
        } else if (loss.cause() == Cause.COLLISION) {
            loss.loudestNeighbour().ifPresent(user -> lostUnder.merge(user, 1L, Long::sum));
        }
    }

    void addAll(LinkTally other) {
        decoded += other.decoded;
        other.failures.forEach((cause, count) -> failures.merge(cause, count, Long::sum));
        snrsDb.addAll(other.snrsDb);
        speedsMps.addAll(other.speedsMps);
        excessiveSpeedsMps.addAll(other.excessiveSpeedsMps);
        other.lostUnder.forEach((user, count) -> lostUnder.merge(user, count, Long::sum));
    }

    long failed() {
        return failures.values().stream().mapToLong(n -> n).sum();
    }

    long heard() {
        return decoded + failed();
    }

    /** Whether the loss of so many of its packets is next to none. */
    boolean isHarmless(long lost) {
        return lost <= HARMLESS_SHARE * heard();
    }

    /** Why the link's packets fail. Empty if next to none do. */
    Optional<Cause> cause() {
        boolean doubtful = heard() < LEAST_COVERED_PILOTS && failures.getOrDefault(Cause.COLLISION, 0L) == heard();
        if (doubtful || isHarmless(failed())) {
            return Optional.empty();
        }
        Cause commonest = Collections.max(failures.entrySet(), Map.Entry.comparingByValue())
                .getKey();
        boolean faint = snrsDb.median().stream().anyMatch(snrDb -> snrDb < FAINT_SNR_DB);
        return Optional.of(faint && commonest == Cause.COLLISION ? Cause.FAINT : commonest);
    }
}
