package org.otolith.sim.evaluate;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.otolith.modem.waveform.Crc16;
import org.otolith.sim.channel.Range;
import org.otolith.sim.score.Score;

/**
 * A case's score in each scene.
 *
 * @param wrongFrames how many frames passed every test of the joint receiver except the CRC
 * @param byUser each user's score over all scenes, if the case counts messages
 */
public record CaseResult(Case studyCase, List<Score> trials, long wrongFrames, Map<Integer, Score> byUser) {
    private static final double Z_95 = 1.96;

    public CaseResult(Case studyCase, List<Score> trials, long wrongFrames) {
        this(studyCase, trials, wrongFrames, Map.of());
    }

    /** The user that lost the largest share, with its score. Of several, it is the one with the highest number. */
    public Optional<Map.Entry<Integer, Score>> worstUser() {
        return byUser.entrySet().stream()
                .filter(user -> user.getValue().sent() > 0)
                .max(Map.Entry.<Integer, Score>comparingByValue(Comparator.comparingDouble(Score::frameErrorRate))
                        .thenComparing(Map.Entry.comparingByKey()));
    }

    public Score total() {
        return trials.stream().reduce(Score.NONE, Score::plus);
    }

    /** The expected number of invented packets for each one sent. */
    public double inventedRisk() {
        return Math.scalb((double) wrongFrames, -Crc16.BITS) / Math.max(1, total().sent());
    }

    public Range interval() {
        return interval(trials);
    }

    /**
     * The frame error rate's 95 % interval. Packets are lost in bunches, by a collision or a bad link, so Wilson's
     * interval is taken for as many independent packets as the spread between the trials amounts to.
     */
    public static Range interval(List<Score> trials) {
        Score total = trials.stream().reduce(Score.NONE, Score::plus);
        if (total.sent() == 0) {
            return new Range(0, 1);
        }
        double rate = total.frameErrorRate();
        double bunching = 1;
        if (trials.size() > 1 && rate > 0 && rate < 1) {
            double squares = trials.stream()
                    .mapToDouble(t -> Math.pow(t.lost() - rate * t.sent(), 2))
                    .sum();
            bunching = Math.max(1, squares * trials.size() / (trials.size() - 1) / (total.sent() * rate * (1 - rate)));
        }
        double z2 = Z_95 * Z_95 * bunching / total.sent();
        double middle = (rate + z2 / 2) / (1 + z2);
        double half = Math.sqrt(z2 * rate * (1 - rate) + z2 * z2 / 4) / (1 + z2);
        return new Range(rate == 0 ? 0 : middle - half, rate == 1 ? 1 : middle + half);
    }
}
