package org.otolith.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.sim.channel.Arrival;
import org.otolith.sim.channel.Range;
import org.otolith.sim.evaluate.Case;
import org.otolith.sim.evaluate.CaseResult;
import org.otolith.sim.evaluate.Evaluation;
import org.otolith.sim.evaluate.Studies;
import org.otolith.sim.evaluate.StudyKind;
import org.otolith.sim.score.Score;

class SendingTest {
    private static Scene scene(Sending sending, double load) {
        return new Scene(Scenario.randomAccess(4, load).withHydrophones(2).withSending(sending), 600, 1);
    }

    private static List<Arrival> atFirstHydrophone(List<List<Arrival>> message) {
        return message.stream()
                .flatMap(List::stream)
                .filter(arrival -> arrival.hydrophone() == 0)
                .toList();
    }

    /** The score if the second hydrophone decodes only the first few packets of each message of user 1. */
    private static Map<Integer, Score> score(Scene scene, int decodedOfUser1) {
        return Score.ofMessages(
                scene,
                scene.messages().stream()
                        .flatMap(message ->
                                message.stream().limit(message.get(0).get(0).user() == 1 ? decodedOfUser1 : 99))
                        .flatMap(List::stream)
                        .filter(arrival -> arrival.hydrophone() == 1)
                        .map(arrival -> new Score.Decoded(1, arrival.user(), arrival.payload(), arrival.offsetS()))
                        .toList());
    }

    @Test
    void copiesAreOneFrameWithinTheWindowAndANodeNeverOverlapsItself() {
        Scene scene = scene(new Sending.Copies(3, 2), 0.15);

        assertThat(scene.messages()).hasSizeBetween(820, 980).allSatisfy(message -> {
            List<Arrival> copies = atFirstHydrophone(message);
            assertThat(copies)
                    .hasSize(3)
                    .map(Arrival::payload)
                    .containsOnly(copies.get(0).payload());
            assertThat(copies.get(2).offsetS() - copies.get(0).offsetS()).isBetween(0.32, 2.0);
        });
        List<Arrival> own = scene.truth().stream()
                .filter(arrival -> arrival.user() == 1 && arrival.hydrophone() == 0)
                .toList();
        assertThat(IntStream.range(1, own.size()))
                .allMatch(i -> own.get(i).offsetS() - own.get(i - 1).offsetS() > 0.159);
    }

    @Test
    void aMessageNeedsOneCopyOrAsManyPartsAsItIsLong() {
        Scene copies = scene(new Sending.Copies(3, 2), 0.02);
        assertThat(score(copies, 1).values()).allMatch(score -> score.sent() > 0 && score.lost() == 0);
        assertThat(score(copies, 0).get(1).frameErrorRate()).isEqualTo(1);

        Scene parts = scene(new Sending.Parts(10, 3), 0.15);
        assertThat(parts.messages()).hasSizeBetween(65, 115).allMatch(message -> message.size() == 13);
        assertThat(score(parts, 10).get(1).lost()).isZero();
        CaseResult result = new CaseResult(null, List.of(), 0, score(parts, 9));
        assertThat(result.worstUser().orElseThrow().getKey()).isEqualTo(1);
        assertThat(result.byUser().values()).map(Score::frameErrorRate).containsExactly(1.0, 0.0, 0.0, 0.0);
    }

    @Test
    void whatANodeCannotSendIsRefused() {
        assertThatThrownBy(() -> scene(new Sending.Copies(5, 0.5), 0.1))
                .hasMessageContaining("5 copies do not fit within 0.5 s");
        assertThatThrownBy(() -> scene(new Sending.Copies(3, 10), 0.5)).hasMessageContaining("has one every 0.80 s");
    }

    @Test
    void copiesOfFaintNodesAtSeaLoseFewerMessagesWhenTheyPool() throws Exception {
        Scenario faint = Scenario.randomAccess(8, 0.1)
                .withWater(Scenarios.HARBOUR)
                .withSnrDb(Range.only(-1))
                .withSending(new Sending.Copies(3, 1.5));
        List<Case> cases = Stream.<UnaryOperator<ReceiverSettings>>of(
                        pooled -> pooled, s -> s.withCopiesWithin(Map.of()))
                .flatMap(options -> new Studies(List.of(ReceiverKind.JOINT), options)
                        .cases(StudyKind.MESSAGES, List.of(new Experiment("faint", faint, Optional.empty()))).stream())
                .toList();

        List<Score> scores = new Evaluation(40, 1)
                .run(cases, 1, done -> {}).stream().map(CaseResult::total).toList();

        assertThat(scores).allMatch(score -> score.invented() == 0 && score.repeated() == 0);
        assertThat(2 * scores.get(0).lost()).isLessThan(scores.get(1).lost());
    }
}
