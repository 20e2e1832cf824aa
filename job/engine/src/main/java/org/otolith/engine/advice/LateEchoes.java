package org.otolith.engine.advice;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import org.otolith.engine.record.Packets;
import org.otolith.modem.segment.CopyRule;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Payload;
import org.otolith.schemas.Packet;

/** Counts packets that look like echoes later than {@code max-echo}: the same payload again, soon and weaker. */
final class LateEchoes implements Advisor {
    /** A repeat at the same level, give or take this, is more likely the sender's own. */
    private static final float FAINTER_DB = 1;

    /** Advice needs at least this many echoes, and this share of all packets. */
    private static final int MANY = 5;

    private static final double MANY_SHARE = 0.03;

    /** Over all hydrophones, far more than come in the longest echo's time. */
    private static final int REMEMBERED_PACKETS = 4096;

    /** The advice is rounded up to this, past the jitter of the strongest path. */
    private static final int STEP_MILLIS = 50;

    private final Map<Integer, Duration> copiesWithin;
    private final Map<Key, Packet> recent = new LinkedHashMap<>();
    private long packets;
    private long echoes;
    private long undecoded;
    private double longestS;
    private boolean logged;

    private record Key(String hydrophone, String run, int user, Payload payload) {}

    LateEchoes(ReceiverSettings settings) {
        copiesWithin = settings.copiesWithin();
    }

    @Override
    public Optional<String> observe(String hydrophone, Observation observation) {
        if (observation instanceof Observation.UndecodedEcho echo) {
            addUndecoded(echo.lagS());
        } else if (!(observation instanceof Observation.Delivered delivered) || !add(delivered.packet())) {
            return Optional.empty();
        }
        if (logged) {
            return Optional.empty();
        }
        Optional<String> news = summary().stream().findAny();
        logged = news.isPresent();
        return news;
    }

    @Override
    public Map<String, LongSupplier> counters() {
        return Map.of("lateEchoes", () -> echoes);
    }

    private void addUndecoded(double lagS) {
        if (lagS < ReceiverSettings.MAX_ECHO_LIMIT_S) {
            undecoded++;
            longestS = Math.max(longestS, lagS);
        }
    }

    /** Takes packets in any order, and says whether this one makes such a pair. */
    private boolean add(Packet packet) {
        packets++;
        Key key = new Key(packet.getHydrophone(), packet.getRun(), packet.getUser(), Packets.payload(packet));
        Packet other = recent.remove(key);
        recent.put(key, packet);
        if (recent.size() > REMEMBERED_PACKETS) {
            recent.remove(recent.keySet().iterator().next());
        }
        if (other == null) {
            return false;
        }
        double lagS = packet.getOffsetS() - other.getOffsetS();
        boolean sendsCopies =
                !copiesWithin.getOrDefault(packet.getUser(), Duration.ZERO).isZero();
        boolean fainter = Math.signum(lagS) * (other.getLevelDbfs() - packet.getLevelDbfs())
                > (sendsCopies ? CopyRule.ECHO_FAINTER_DB : FAINTER_DB);
        if (!fainter || Math.abs(lagS) >= ReceiverSettings.MAX_ECHO_LIMIT_S) {
            return false;
        }
        echoes++;
        longestS = Math.max(longestS, Math.abs(lagS));
        return true;
    }

    private boolean areMany(long count) {
        return count >= MANY && count >= MANY_SHARE * packets;
    }

    @Override
    public List<String> summary() {
        if (!areMany(echoes) && !areMany(undecoded)) {
            return List.of();
        }
        long longestMillis = Math.round(1000 * longestS);
        long advisedMillis =
                Math.min(1000L * ReceiverSettings.MAX_ECHO_LIMIT_S, (longestMillis / STEP_MILLIS + 2) * STEP_MILLIS);
        if (!areMany(echoes)) {
            return List.of(("%s echoes came up to %s ms after their packets, and were left in the signal, where they "
                            + "disturb other packets; --max-echo %sms would cancel them.")
                    .formatted(undecoded, longestMillis, advisedMillis));
        }
        return List.of(("%s of %s packets repeat an earlier one more faintly, up to %s ms later. Unless their senders "
                        + "repeat themselves, those are echoes; --max-echo %sms would deliver each once.")
                .formatted(echoes, packets, longestMillis, advisedMillis));
    }
}
