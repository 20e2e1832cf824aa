package org.otolith.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.otolith.modem.setting.EqualizerKind;
import org.otolith.modem.setting.Iterations;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.Receiver;
import org.otolith.sim.channel.Range;
import org.otolith.sim.score.Score;

class PaperErrorRateTest {
    private static final Scene LAKE = new Scene(Scenario.randomAccess(3, 0.35).withSnrDb(new Range(12, 20)), 40, 1);
    private static final ReceiverSettings SETTINGS =
            ReceiverSettings.of(ReceiverKind.PAPER).withUsers(List.of(1, 2, 3)).withMaxSpeedMps(0.5);

    @Test
    void theGainIsCancellations() {
        List<Score> scores = Trials.scores(
                LAKE,
                new Receiver(SETTINGS.withIterations(new Iterations(9, 1, 1))),
                new Receiver(SETTINGS),
                new Receiver(SETTINGS.withEqualizer(EqualizerKind.RAKE)));
        Score without = scores.get(0);
        Score with = scores.get(1);
        Score rake = scores.get(2);
        assertThat(without.frameErrorRate()).isBetween(0.1, 0.45);
        assertThat(with.lost()).isLessThan(without.lost() / 4).isLessThan(rake.lost());
        assertThat(scores).allMatch(score -> score.invented() == 0 && score.repeated() == 0);
    }
}
