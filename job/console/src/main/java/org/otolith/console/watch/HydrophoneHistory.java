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

/** The recent past of one hydrophone. */
final class HydrophoneHistory {
    /** Rates and faults are taken over this many statuses with samples, which is a minute of them. */
    private static final int RECENT_STATUSES = 12;

    /** The job writes a status at least each minute, even for a silent hydrophone. */
    private static final Duration OVERDUE = Duration.ofSeconds(90);

    private static final float LAGGING_S = 10;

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
        LIVE,
        ENDED
    }

    /** One line of the overview. Times are in seconds. */
    record Row(
            String name,
            Condition health,
            double heardAgoS,
            @Nullable Double lagS,
            @Nullable Double noiseDbfs,
            double clippedShare,
            long gaps,
            @Nullable Double packetsPerMinute) {}

    private record Span(double durationS, double clippedS, int gaps, int decoded) {}

    private final String name;
    private final Deque<Span> spans = new ArrayDeque<>();
    private final TreeSet<DeliveredPacket> packets = new TreeSet<>(DeliveredPacket.NEWEST_FIRST);
    private final Set<String> ids = new HashSet<>();
    private HydrophoneState state = HydrophoneState.LIVE;
    private Instant heardAt;
    private Instant reportedAt;

    private @Nullable Double lagS;
    private @Nullable Double noiseDbfs;
    private boolean hasStatus;
    private long gaps;

    HydrophoneHistory(String name, Instant firstWord) {
        this.name = name;
        heardAt = firstWord;
        reportedAt = firstWord;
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
        gaps += status.getGaps();
        if (status.getNoiseDbfs() != null) {
            noiseDbfs = PageJson.round(status.getNoiseDbfs(), 1);
        }
        if (status.getDurationS() > 0 || status.getDecoded() > 0 || status.getGaps() > 0) {
            spans.add(new Span(
                    status.getDurationS(),
                    status.getClippedShare() * status.getDurationS(),
                    status.getGaps(),
                    status.getDecoded()));
        }
        if (spans.size() > RECENT_STATUSES) {
            spans.remove();
        }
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
                .filter(heard -> packets.first().packet().timeS() != null
                        ? heard.packet().timeS() != null
                        : heard.run().equals(packets.first().run()))
                .toList();
    }

    Row row(Instant now) {
        double durationS = spans.stream().mapToDouble(Span::durationS).sum();
        double clippedShare =
                durationS > 0 ? spans.stream().mapToDouble(Span::clippedS).sum() / durationS : 0;
        return new Row(
                name,
                health(now, clippedShare),
                Math.max(0, now.getEpochSecond() - heardAt.getEpochSecond()),
                lagS,
                noiseDbfs,
                PageJson.round(clippedShare, 6),
                gaps,
                durationS > 0
                        ? PageJson.round(
                                60.0 * spans.stream().mapToLong(Span::decoded).sum() / durationS, 1)
                        : null);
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
        if (spans.stream().anyMatch(span -> span.gaps() > 0)) {
            return Condition.GAPS;
        }
        return lagS != null && lagS > LAGGING_S ? Condition.LAGGING : Condition.LIVE;
    }
}
