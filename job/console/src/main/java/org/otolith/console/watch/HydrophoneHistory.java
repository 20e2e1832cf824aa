package org.otolith.console.watch;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.otolith.console.page.PacketView;
import org.otolith.console.page.PageJson;
import org.otolith.modem.baseband.LevelMeter;
import org.otolith.schemas.HydrophoneState;
import org.otolith.schemas.HydrophoneStatus;

/** One hydrophone's recent packets and statuses, and the health that follows from them. */
final class HydrophoneHistory {
    /** Rates and faults are taken over this many statuses with samples, which is a minute of them. */
    private static final int RECENT_STATUSES = 12;

    /** The job writes a status at least each minute, even for a silent hydrophone. */
    private static final Duration OVERDUE = Duration.ofSeconds(90);

    private static final float LAGGING_S = 10;

    /** A live source's times lie within seconds of the clock, even with long blocks and a slow network. */
    private static final double MISTIMED_S = 60;

    /** A click may touch full scale; this share takes a loud source or too much gain. */
    private static final double CLIPPING_SHARE = 1e-4;

    /** The worst first. */
    enum Condition {
        SILENT,
        UNREPORTED,
        DEAF,
        CLIPPING,
        GAPS,
        LAGGING,
        BEHIND,
        AHEAD,
        LIVE,
        ENDED
    }

    /** One line of the overview. Times are in seconds. {@code behindS} is the samples' age when they were sent. */
    record Row(
            String name,
            Condition health,
            double heardAgoS,
            @Nullable Double lagS,
            @Nullable Double behindS,
            @Nullable Double noiseDbfs,
            double clippedShare,
            long gaps,
            @Nullable Double packetsPerMinute) {}

    private record Period(double durationS, double clippedS, int gaps, int decoded) {}

    private final String name;
    private final Deque<Period> periods = new ArrayDeque<>();
    private final TreeSet<DeliveredPacket> packets = new TreeSet<>(DeliveredPacket.NEWEST_FIRST);
    private final Set<String> ids = new HashSet<>();
    private HydrophoneState state = HydrophoneState.LIVE;
    private Instant heardAt;
    private Instant reportedAt;

    private @Nullable Double lagS;
    private @Nullable Double behindS;
    private @Nullable Double noiseDbfs;
    private boolean hasStatus;
    private long gaps;

    HydrophoneHistory(String name, Instant firstSeen) {
        this.name = name;
        heardAt = firstSeen;
        reportedAt = firstSeen;
    }

    void add(HydrophoneStatus status) {
        if (!Double.isFinite(status.getDurationS() + status.getClippedShare() + status.getLagS())) {
            throw new IllegalArgumentException("A status holds what is no number.");
        }
        hasStatus = true;
        state = status.getState();
        heardAt = status.getHeardAt();
        reportedAt = status.getReportedAt();
        lagS = PageJson.round(status.getLagS(), 2);
        behindS = behindS(status);
        gaps += status.getGaps();
        if (status.getNoiseDbfs() != null) {
            noiseDbfs = PageJson.round(status.getNoiseDbfs(), 1);
        }
        if (status.getDurationS() > 0 || status.getDecoded() > 0 || status.getGaps() > 0) {
            periods.add(new Period(
                    status.getDurationS(),
                    status.getClippedShare() * status.getDurationS(),
                    status.getGaps(),
                    status.getDecoded()));
        }
        if (periods.size() > RECENT_STATUSES) {
            periods.remove();
        }
    }

    /** The lag is the job's doing, so it does not count against the source. */
    private static @Nullable Double behindS(HydrophoneStatus status) {
        if (status.getTime() == null || status.getState() != HydrophoneState.LIVE) {
            return null;
        }
        double ageS = (status.getHeardAt().toEpochMilli() - status.getTime().toEpochMilli()) / 1e3;
        return PageJson.round(ageS - status.getLagS(), 1);
    }

    void add(String id, String run, Instant delivered, PacketView packet) {
        if (ids.add(id)) {
            packets.add(new DeliveredPacket(id, run.intern(), delivered.toEpochMilli() / 1e3, packet));
        }
        if (!hasStatus) {
            heardAt = delivered;
            reportedAt = delivered;
        }
    }

    void keepNewest(int count) {
        while (packets.size() > count) {
            ids.remove(packets.last().id());
            packets.pollLast();
        }
    }

    Stream<DeliveredPacket> packets() {
        return packets.stream();
    }

    /** The packets that share a time axis with the latest: all with a time, or else those of its run. */
    List<DeliveredPacket> timeline() {
        return packets()
                .filter(delivery -> packets.first().packet().timeS() != null
                        ? delivery.packet().timeS() != null
                        : delivery.run().equals(packets.first().run()))
                .toList();
    }

    Row row(Instant now) {
        double durationS = periods.stream().mapToDouble(Period::durationS).sum();
        double clippedShare =
                durationS > 0 ? periods.stream().mapToDouble(Period::clippedS).sum() / durationS : 0;
        long decoded = periods.stream().mapToLong(Period::decoded).sum();
        return new Row(
                name,
                health(now, clippedShare),
                Math.max(0, now.getEpochSecond() - heardAt.getEpochSecond()),
                lagS,
                behindS,
                noiseDbfs,
                PageJson.round(clippedShare, 6),
                gaps,
                durationS > 0 ? PageJson.round(60.0 * decoded / durationS, 1) : null);
    }

    private Condition health(Instant now, double clippedShare) {
        if (state != HydrophoneState.LIVE) {
            return state == HydrophoneState.ENDED ? Condition.ENDED : Condition.SILENT;
        }
        if (reportedAt.isBefore(now.minus(OVERDUE))) {
            return Condition.UNREPORTED;
        }
        if (noiseDbfs != null && noiseDbfs < LevelMeter.SILENT_DBFS) {
            return Condition.DEAF;
        }
        if (clippedShare > CLIPPING_SHARE) {
            return Condition.CLIPPING;
        }
        if (periods.stream().anyMatch(period -> period.gaps() > 0)) {
            return Condition.GAPS;
        }
        if (lagS != null && lagS > LAGGING_S) {
            return Condition.LAGGING;
        }
        if (behindS != null && Math.abs(behindS) > MISTIMED_S) {
            return behindS > 0 ? Condition.BEHIND : Condition.AHEAD;
        }
        return Condition.LIVE;
    }
}
