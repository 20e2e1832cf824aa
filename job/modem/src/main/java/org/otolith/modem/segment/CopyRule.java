package org.otolith.modem.segment;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.setting.ReceiverSettings;

/**
 * Says which arrivals of one user may be copies: the same frame, sent again. Unlike an echo, each copy is a packet.
 *
 * @param reachSamplesByUser for each user that sends copies, the lag under which two of them help each other
 */
public record CopyRule(Map<Integer, Integer> reachSamplesByUser, EchoRule echoes) {
    /** Copies that lie further apart decode alone. More takes more state, and makes a faint copy wait longer. */
    private static final Duration MAX_POOLED = Duration.ofSeconds(2);

    /** A repeat that is this much fainter is a late echo, since no link fades so deeply over its whole band. */
    public static final float ECHO_FAINTER_DB = 10;

    public static CopyRule of(ReceiverSettings settings) {
        int slack = Geometry.of(settings.profile()).timingSlackSamples();
        Map<Integer, Integer> reach = new HashMap<>();
        settings.copiesWithin().forEach((user, within) -> {
            long millis = (within.compareTo(MAX_POOLED) < 0 ? within : MAX_POOLED).toMillis();
            if (millis > 0) {
                reach.put(user, (int) (millis * settings.profile().basebandRateHz() / 1000) + slack);
            }
        });
        return new CopyRule(Map.copyOf(reach), EchoRule.of(settings));
    }

    /** Whether no user sends copies. */
    public boolean isEmpty() {
        return reachSamplesByUser.isEmpty();
    }

    /** It is 0 for a user that sends no copies. */
    public int reachSamples(int user) {
        return reachSamplesByUser.getOrDefault(user, 0);
    }

    public int longestReachSamples() {
        return reachSamplesByUser.values().stream().reduce(0, Math::max);
    }

    /** Whether they lie close enough to be copies, and too far apart for one to be the other's echo. */
    public boolean mayBeCopies(Candidate a, Candidate b) {
        return a.user() == b.user()
                && Math.abs(a.sample() - b.sample()) < reachSamples(a.user())
                && !echoes.inReach(a, b);
    }
}
