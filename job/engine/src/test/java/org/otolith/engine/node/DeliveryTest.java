package org.otolith.engine.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.engine.part.Part;
import org.otolith.engine.site.FirstArrival;
import org.otolith.engine.time.Micros;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.schemas.Reading;

/** Messages that are sent as copies and in parts. */
class DeliveryTest {
    private static final List<String> HYDROPHONES = List.of("pier", "buoy", "mole");

    private record Heard(Payload frame, String hydrophone, double atS) {}

    /** What came of one message that was sent. */
    private record Sent(Payload data, double startS, int needed, long partsHeard, boolean forgedPart) {}

    private static List<Payload> parts(Node node, Payload message, int number, int spare, int counter) {
        return node.parts(message.bytes(), number, spare, counter, Profile.DEFAULT);
    }

    private static StageRun receiveOutOfOrder(Node node, List<Heard> heard, Random random) {
        StageRun run = new StageRun(node);
        // Hydrophones are read at different speeds, and one is a card that comes up to two hours later.
        Map<Heard, Double> comesS = new HashMap<>();
        heard.forEach(one -> comesS.put(one, one.atS + random.nextDouble(one.hydrophone.equals("mole") ? 7200 : 200)));
        heard.sort(Comparator.comparing(comesS::get));
        long nowS = 0;
        for (Heard one : heard) {
            run.pass(Math.round(comesS.get(one)) - nowS);
            nowS = Math.round(comesS.get(one));
            run.receive(one.frame, one.hydrophone, one.atS);
        }
        return run;
    }

    static Stream<Arguments> draws() {
        return LongStream.rangeClosed(1, 4)
                .boxed()
                .flatMap(seed -> IntStream.range(0, 8)
                        .mapToObj(kind -> Arguments.of(seed, kind % 2 == 0, kind / 2 % 2 == 0, kind / 4 == 0)));
    }

    /** The header's number wraps at once, and then comes again after two hours. */
    @ParameterizedTest
    @MethodSource("draws")
    void eachMessageComesOnceAndWholeOrIsCountedAsIncomplete(
            long seed, boolean sealed, boolean copies, boolean inParts) {
        Random random = new Random(seed);
        Node node = StageRun.node(sealed, copies ? 4 : 0, inParts);
        List<Heard> heard = new ArrayList<>();
        List<Sent> sent = new ArrayList<>();
        int counter = 0;
        int forged = 0;
        for (int message = 0; message < 60; message++) {
            double startS = 720.0 * message;
            Payload data = Payload.random(random, inParts ? 1 + random.nextInt(150) : node.dataBytes(Profile.DEFAULT));
            int spare = random.nextInt(9);
            List<Payload> frames = inParts
                    ? parts(node, data, Part.NUMBERS - 5 + message % 10, spare, counter)
                    : List.of(node.frame(data.bytes(), counter, Profile.DEFAULT));
            counter += frames.size();
            int before = heard.size();
            double loss = 1 - 0.5 * random.nextDouble() / (copies ? 3 : 1);
            for (int i = 0; i < frames.size(); i++) {
                for (int copy = 0; copy < (copies ? 3 : 1); copy++) {
                    double atS = startS + 10 * i + (copy == 0 ? 0 : copy + random.nextDouble());
                    for (String hydrophone : HYDROPHONES) {
                        // Samples that are published again give the same reception again.
                        for (int time = random.nextDouble() < loss ? 2 : random.nextInt(2); time < 2; time++) {
                            heard.add(
                                    new Heard(frames.get(i), hydrophone, atS + 0.1 * HYDROPHONES.indexOf(hydrophone)));
                        }
                    }
                }
            }
            long partsHeard = heard.subList(before, heard.size()).stream()
                    .map(Heard::frame)
                    .distinct()
                    .count();
            boolean forges = (sealed || inParts) && random.nextInt(5) == 0;
            if (forges) {
                byte[] altered = frames.get(random.nextInt(frames.size())).bytes();
                altered[3 + random.nextInt(altered.length - 3)] ^= (byte) (1 + random.nextInt(255));
                heard.add(new Heard(Payload.of(altered), "pier", startS + random.nextInt(10 * frames.size())));
                forged++;
            }
            sent.add(new Sent(data, startS, inParts ? frames.size() - spare : 1, partsHeard, forges && !sealed));
        }
        StageRun run = receiveOutOfOrder(node, heard, random);
        Map<String, Long> refused = run.finish();

        assertThat(run.data())
                .doesNotHaveDuplicates()
                .isSubsetOf(sent.stream().map(Sent::data).toList());
        assertThat(run.readings).map(Reading::getId).doesNotHaveDuplicates();
        assertThat(refused).containsEntry("replayed", 0L).containsEntry("forged", sealed ? forged : 0L);
        long incomplete = 0;
        long forgedLeftOver = 0;
        for (Sent message : sent) {
            int index = run.data().indexOf(message.data);
            if (!message.forgedPart) {
                assertThat(index >= 0).as("%s", message).isEqualTo(message.partsHeard >= message.needed);
            }
            if (index >= 0) {
                assertThat(run.readings.get(index).getTime())
                        .isBetween(StageRun.at(message.startS), StageRun.at(message.startS + 220));
                forgedLeftOver += message.forgedPart ? 1 : 0;
            } else if (message.partsHeard > 0 || message.forgedPart) {
                incomplete++;
            }
        }
        assertThat(run.readings).hasSizeGreaterThan(10);
        assertThat(refused.getOrDefault("incomplete", 0L)).isBetween(incomplete, incomplete + forgedLeftOver);
    }

    @Test
    void anIncompleteMessageIsNamedAfterTenMinutesAndACardStillCompletesIt() {
        Node node = StageRun.node(true, 0, true);
        Payload message = Payload.random(new Random(1), 120);
        List<Payload> parts = parts(node, message, 77, 3, 500);
        StageRun run = new StageRun(node);
        IntStream.range(4, 13).forEach(i -> run.receive(parts.get(i), "pier", i));
        run.pass(599);
        assertThat(run.notices).isEmpty();
        run.pass(1);
        assertThat(run.notices)
                .singleElement()
                .asString()
                .contains("north: 1 message is incomplete", "number 77", "9 of the 10 parts");
        run.pass(10);
        assertThat(run.pass(86_400)).as("a timer").isFalse();

        IntStream.range(0, 13).forEach(i -> run.receive(parts.get(i), "card", i));

        assertThat(run.finish()).containsEntry("incomplete", 0L).containsEntry("replayed", 0L);
        assertThat(run.data()).containsExactly(message);
        assertThat(run.readings.get(0))
                .returns(StageRun.at(0), Reading::getTime)
                .returns(500, Reading::getCounter)
                .returns(List.of("card", "pier"), Reading::getHydrophones);
    }

    @ParameterizedTest
    @ValueSource(strings = {"key", "entry"})
    void aKnownPartIsNotRefusedAfterARestoreWithoutIts(String removed) {
        Node node = StageRun.node(true, 0, true);
        List<Payload> parts = parts(node, Payload.random(new Random(1), 120), 77, 0, 500);
        StageRun run = new StageRun(node);
        for (String hydrophone : List.of("pier", "card")) {
            run.pass(10);
            IntStream.range(0, parts.size()).forEach(i -> run.receive(parts.get(i), hydrophone, i));
        }
        assertThat(run.memory.recent).anyMatch(message -> message.known);

        run.restore(
                removed.equals("key")
                        ? StageRun.node(List.of(StageRun.key(2)), node.sending(), null)
                        : StageRun.node(node.keys(), node.sending(), StageRun.at(1000)));
        run.finish();

        assertThat(run.refused).isEmpty();
        assertThat(run.readings).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCardWithEveryPartCompletesMessagesWhosePartsWereDropped(boolean sealed) {
        Node node = StageRun.node(sealed, 0, true);
        Random random = new Random(1);
        List<List<Payload>> messages = IntStream.range(0, 100)
                .mapToObj(number -> parts(node, Payload.random(random, 120), number, 1, 11 * number))
                .toList();
        StageRun run = new StageRun(node);
        for (String hydrophone : List.of("pier", "card")) {
            for (int number = 0; number < messages.size(); number++) {
                for (int i = hydrophone.equals("pier") ? 2 : 0;
                        i < messages.get(number).size();
                        i++) {
                    run.receive(messages.get(number).get(i), hydrophone, 100 * number + i);
                }
            }
            assertThat(run.finish())
                    .containsEntry("incomplete", hydrophone.equals("pier") ? 100L : 0L)
                    .containsEntry("replayed", 0L);
        }
        assertThat(run.data()).hasSize(100).doesNotHaveDuplicates();
    }

    @Test
    void aPartThatAnEarlierMessageHadTooDoesNotGiveThatOnesTime() {
        Node node = StageRun.node(false, 0, true);
        byte[] later = new byte[120];
        later[100] = 1;
        StageRun run = new StageRun(node);
        run.receive(parts(node, Payload.of(new byte[120]), 0, 0, 0).get(0), "pier", 0);
        IntStream.range(0, 7)
                .forEach(
                        i -> run.receive(parts(node, Payload.of(later), 0, 0, 0).get(i), "pier", 1800 + i));

        assertThat(run.finish()).containsEntry("incomplete", 1L);
        assertThat(run.readings).map(Reading::getTime).containsExactly(StageRun.at(1800));
    }

    @Test
    void aNodeThatRestartsWithTheSameNumberLosesOnlyTheMessageThatItBrokeOff() {
        Node node = StageRun.node(false, 0, true);
        Random random = new Random(1);
        Payload broken = Payload.random(random, 120);
        Payload whole = Payload.random(random, 120);
        StageRun run = new StageRun(node);
        IntStream.range(0, 4)
                .forEach(i -> run.receive(parts(node, broken, 0, 3, 0).get(i), "pier", i));
        IntStream.range(3, 10)
                .forEach(i -> run.receive(parts(node, whole, 0, 3, 0).get(i), "pier", 10 + i));

        assertThat(run.finish()).containsEntry("incomplete", 1L);
        assertThat(run.data()).containsExactly(whole);
        assertThat(run.readings.get(0).getTime()).isEqualTo(StageRun.at(13));
    }

    @Test
    void thePartsThatWaitAreBoundedAndEachMessageThatIsDroppedIsCounted() {
        Node node = StageRun.node(false, 0, true);
        StageRun run = new StageRun(node);
        for (int number = 0; number < 1000; number++) {
            run.receive(parts(node, Payload.of(new byte[100]), number, 0, 0).get(0), "pier", number);
        }
        assertThat(run.finish()).containsEntry("incomplete", 1000L);
        assertThat(run.memory.assemblies.open).hasSize(Assemblies.MAX_PIECES);
        assertThat(run.notices).as("at 1, 10, 100 and 1000").hasSize(4);
    }

    @Test
    void aFrameAfterCopiesWithinIsANewMessageOrAReplay() {
        for (boolean sealed : List.of(false, true)) {
            Node node = StageRun.node(sealed, 2, false);
            StageRun run = new StageRun(node);
            DoubleStream.of(10, 10.7, 12, 13, 13.5)
                    .forEach(atS -> run.receive(node.frame(new byte[1], 5, Profile.DEFAULT), "pier", atS));

            assertThat(run.finish()).containsEntry("replayed", sealed ? 1L : 0L);
            assertThat(run.readings)
                    .map(Reading::getTime)
                    .isEqualTo(sealed ? List.of(StageRun.at(10)) : List.of(StageRun.at(10), StageRun.at(13)));
        }
    }

    @Test
    void aPositionGetsOnlyArrivalsOfOneCopy() {
        Node node = StageRun.node(false, 2, false);
        Payload frame = node.frame(new byte[1], 0, Profile.DEFAULT);
        double[] copiesS = {10, 10.4, 11.3};
        Map<String, List<Integer>> copiesHeard =
                Map.of("a", List.of(0, 1, 2), "b", List.of(1, 2), "c", List.of(0, 2), "d", List.of(1));
        Map<String, Double> delaysS = Map.of("a", 0.05, "b", 1.1, "c", -0.7, "d", 0.0);
        StageRun run = new StageRun(node);
        copiesHeard.forEach((hydrophone, copies) ->
                copies.forEach(copy -> run.receive(frame, hydrophone, copiesS[copy] + delaysS.get(hydrophone))));
        run.finish();

        assertThat(run.heard.get(0).arrivals())
                .extracting(FirstArrival::hydrophone, arrival -> Micros.toInstant(arrival.micros()))
                .containsExactly(
                        tuple("c", StageRun.at(10.6)), tuple("a", StageRun.at(11.35)), tuple("b", StageRun.at(12.4)));
        assertThat(run.readings.get(0).getHydrophones()).hasSize(4);
    }
}
