package org.otolith.sim;

import java.util.List;
import org.otolith.modem.check.Require;

/** Says when the nodes move. After a move, a node's links and their SNRs are drawn again. */
public sealed interface Moves {
    Moves NEVER = new At(List.of());
    Moves EVERY_PACKET = new EveryPacket();

    /** Whether a node that sends at these two times of the recording has moved in between. */
    boolean between(double earlierS, double laterS);

    /** All nodes move at once, at each of these times from the recording's start. */
    record At(List<Double> timesS) implements Moves {
        public At {
            timesS = List.copyOf(timesS);
            timesS.forEach(timeS -> Require.inRange("moves, in seconds,", timeS, 0, Scene.MAX_SECONDS));
        }

        @Override
        public boolean between(double earlierS, double laterS) {
            return timesS.stream().anyMatch(timeS -> earlierS < timeS && timeS <= laterS);
        }
    }

    /** As vehicles do, so that nothing learnt from one packet holds for the next. */
    record EveryPacket() implements Moves {
        @Override
        public boolean between(double earlierS, double laterS) {
            return true;
        }
    }
}
