package org.otolith.cli.plan;

import java.util.List;
import org.otolith.sim.channel.Range;
import org.otolith.sim.evaluate.CaseResult;
import org.otolith.sim.score.Score;

/** How many of some messages or packets came through, scene by scene. */
public record Share(List<Score> scenes) {
    public int sent() {
        return scenes.stream().mapToInt(Score::sent).sum();
    }

    public int good() {
        return sent() - scenes.stream().mapToInt(Score::lost).sum();
    }

    /** From 0 to 1. It is 1 if nothing was sent. */
    public double value() {
        return sent() == 0 ? 1 : (double) good() / sent();
    }

    /** The value's 95 % interval. */
    public Range interval() {
        Range lost = CaseResult.interval(scenes);
        return new Range(1 - lost.high(), 1 - lost.low());
    }
}
