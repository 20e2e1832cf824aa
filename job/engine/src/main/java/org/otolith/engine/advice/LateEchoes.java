package org.otolith.engine.advice;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.otolith.engine.record.Packets;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Payload;
import org.otolith.schemas.Packet;

/** Counts the packets that look like echoes from beyond {@code max-echo}: the same payload again, soon and fainter. */
public final class LateEchoes {
    /** A repeat at the same level, give or take this, is more likely the sender's own. */
    private static final float FAINTER_DB = 1;

    /** So many, and this share of the packets, are worth a word. */
    private static final int MANY = 5;

    private static final double MANY_SHARE = 0.03;

    /** Over all hydrophones, far more than come in the longest echo's time. */
    private static final int REMEMBERED_PACKETS = 4096;

    /** The advice is rounded up to this, past the jitter of the strongest path. */
    private static final int STEP_MILLIS = 50;

    private final Map<Key, Packet> recent = new LinkedHashMap<>();
    private long packets;
    private long echoes;
    private double longestS;

    private record Key(String hydrophone, String run, int user, Payload payload) {}

    /** Takes a delivered packet, in any order, and says whether it makes such a pair. */
    public boolean add(Packet packet) {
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
        boolean fainter = Math.signum(lagS) * (other.getLevelDbfs() - packet.getLevelDbfs()) > FAINTER_DB;
        if (!fainter || Math.abs(lagS) >= ReceiverSettings.MAX_ECHO_LIMIT_S) {
            return false;
        }
        echoes++;
        longestS = Math.max(longestS, Math.abs(lagS));
        return true;
    }

    /** A sentence for the user, if there are many. */
    public Optional<String> advice() {
        if (echoes < MANY || echoes < MANY_SHARE * packets) {
            return Optional.empty();
        }
        long longestMillis = Math.round(1000 * longestS);
        long advisedMillis =
                Math.min(1000L * ReceiverSettings.MAX_ECHO_LIMIT_S, (longestMillis / STEP_MILLIS + 2) * STEP_MILLIS);
        return Optional.of(
                ("%s of %s packets repeat an earlier one more faintly, up to %s ms later. Unless their senders "
                                + "repeat themselves, those are echoes; --max-echo %sms would deliver each once.")
                        .formatted(echoes, packets, longestMillis, advisedMillis));
    }
}
