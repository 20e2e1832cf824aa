package org.otolith.engine.sync;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.engine.Fixtures;
import org.otolith.engine.clock.ClockLine;
import org.otolith.engine.layout.Layouts;
import org.otolith.engine.node.Node;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Site;
import org.otolith.engine.site.SoundSpeed;
import org.otolith.engine.site.Station;
import org.otolith.engine.time.Micros;
import org.otolith.modem.array.TimeRange;

/** Made-up packets, so that a season takes no time. Senders and recorders stand on a line, and times are in seconds. */
class SynchronizerTest {
    private static final double DAY_S = 86_400;
    private static final double YEAR_S = 365 * DAY_S;
    private static final DoubleUnaryOperator RIGHT = time -> time;

    private final NavigableMap<Double, Sent> sent = new TreeMap<>();
    private Random random = new Random(1);
    private double decodedS;

    private record Sent(int user, long content, double placeM) {}

    private static long micros(double seconds) {
        return Micros.of(Fixtures.START) + Math.round(1e6 * seconds);
    }

    private void send(int user, double placeM, double everyS, double jitter, double untilS, IntToLongFunction payload) {
        double timeS = everyS * random.nextDouble();
        for (int i = 0; timeS < untilS; i++) {
            long content = new SplittableRandom(user + 2000 * payload.applyAsLong(i)).nextLong();
            sent.put(timeS, new Sent(user, content, placeM));
            timeS += everyS * (1 + jitter * random.nextDouble(-1, 1));
        }
    }

    /** It loses a tenth of the packets, and takes an echo for the arrival in a fifth of the rest. */
    private NavigableMap<Long, Heard> hear(String name, double placeM, DoubleUnaryOperator clock, IntPredicate users) {
        NavigableMap<Long, Heard> heard = new TreeMap<>();
        sent.forEach((timeS, packet) -> {
            double echoS = random.nextDouble() < 0.2 ? random.nextDouble(0.008) : 0;
            long micros = micros(clock.applyAsDouble(timeS + Math.abs(packet.placeM() - placeM) / 1490 + echoS));
            if (users.test(packet.user()) && random.nextDouble() > 0.1) {
                heard.put(micros, new Heard(name, packet.user(), packet.content(), micros));
            }
        });
        return heard;
    }

    private Source card(
            String name, double placeM, DoubleUnaryOperator clock, double fromS, double toS, IntPredicate users) {
        TimeRange recorded = new TimeRange(micros(clock.applyAsDouble(fromS)), micros(clock.applyAsDouble(toS)));
        return card(name, hear(name, placeM, clock, users), List.of(recorded));
    }

    private Source card(String name, NavigableMap<Long, Heard> heard, List<TimeRange> recorded) {
        return Source.ofRecording(name, List.of(name), recorded, (ranges, use) -> {
            for (TimeRange range : ranges) {
                decodedS += (range.toMicros() - range.fromMicros()) / 1e6;
                heard.subMap(range.fromMicros(), range.toMicros()).values().stream()
                        .filter(packet -> recorded.stream().anyMatch(period -> period.contains(packet.micros())))
                        .forEach(use);
            }
        });
    }

    private static Synchronizer.Result sync(Source... sources) throws IOException {
        return Synchronizer.run(List.of(sources), sources[0], TravelTimes.UNKNOWN, 12 * 3600);
    }

    private static Placement placementOf(Synchronizer.Result result, String name) {
        assertThat(result.unplaced().keySet()).map(Source::name).doesNotContain(name);
        return result.placed().stream()
                .filter(placement -> placement.source().name().equals(name))
                .findAny()
                .orElseThrow();
    }

    private static double worstErrorS(Placement placement, DoubleUnaryOperator clock, double fromS, double toS) {
        double worstS = 0;
        for (double timeS = fromS; timeS <= toS; timeS += (toS - fromS) / 200) {
            long trueMicros = placement.line().trueMicros(micros(clock.applyAsDouble(timeS)));
            worstS = Math.max(worstS, Math.abs(trueMicros - micros(timeS)) / 1e6);
        }
        return worstS;
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void aSeasonIsPlacedThroughANeighbourFromATinyPartOfIt(int seed) throws IOException {
        random = new Random(seed);
        double seasonS = 90 * DAY_S;
        for (int user = 1; user <= 4; user++) {
            send(user, 100 * user, 600, 0.2, seasonS, i -> i);
        }
        DoubleUnaryOperator reset = time -> time * (1 + 100e-6) - 26 * YEAR_S;
        DoubleUnaryOperator warming = time -> time * (1 - 100e-6) + 120 + 3 * Math.sin(4 * time / seasonS);
        Synchronizer.Result result = sync(
                card("pier", 0, RIGHT, 0, seasonS, user -> user <= 2),
                card("far", 500, warming, 3000, seasonS - 5000, user -> user >= 3),
                card("middle", 250, reset, 7000, seasonS - 9000, user -> true));

        assertThat(worstErrorS(placementOf(result, "middle"), reset, 7000, seasonS))
                .isLessThan(0.1);
        Placement far = placementOf(result, "far");
        assertThat(worstErrorS(far, warming, 3000, seasonS)).isLessThan(0.3);
        assertThat(far.evidence().neighbour().name()).isEqualTo("middle");
        assertThat(far.plusTravel()).isTrue();
        assertThat(decodedS).isLessThan(0.02 * 3 * seasonS);
    }

    @Test
    void aCardIsFoundThoughNeitherItsTimeNorItsStartNorItsEndGivesAHint() throws IOException {
        send(1, 100, 10, 0.2, 10 * DAY_S, i -> i);
        DoubleUnaryOperator reset = time -> time * (1 + 20e-6) - 26 * YEAR_S;
        Synchronizer.Result result = sync(
                card("pier", 0, RIGHT, 0, 10 * DAY_S, user -> true),
                card("buoy", 200, reset, 3.3 * DAY_S, 5 * DAY_S, user -> true));
        assertThat(worstErrorS(placementOf(result, "buoy"), reset, 3.3 * DAY_S, 5 * DAY_S))
                .isLessThan(0.02);
        assertThat(decodedS).isLessThan(0.15 * 11.7 * DAY_S);
    }

    @Test
    void recordersThatAreOnForTenMinutesOfEachHourAreFollowed() throws IOException {
        send(1, 100, 20, 0.2, 20 * DAY_S, i -> i);
        DoubleUnaryOperator fast = time -> time * (1 + 50e-6) + 100;
        List<TimeRange> hours = new ArrayList<>();
        for (int hour = 1; hour < 20 * 24; hour++) {
            hours.add(new TimeRange(micros(3600 * hour), micros(3600 * hour + 600)));
        }
        Synchronizer.Result result = sync(
                card("pier", hear("pier", 0, RIGHT, user -> true), hours),
                card("buoy", hear("buoy", 200, fast, user -> true), hours));
        assertThat(worstErrorS(placementOf(result, "buoy"), fast, 0, 20 * DAY_S))
                .isLessThan(0.02);
    }

    @Test
    void beaconsTakeTheTravelTimeOutAndTheStatedBoundHolds() throws IOException {
        send(1, 50, 10, 0.2, 7200, i -> i);
        send(2, 20, 5, 0.2, 7200, i -> i);
        DoubleUnaryOperator clock = time -> time * (1 + 80e-6) + 30;
        Site site = new Site(
                null,
                SoundSpeed.DEFAULT,
                30,
                List.of(station("pier", 0), station("buoy", 600), station("unused", 300)),
                List.of(station("beacon", 50)));
        NodeSet nodes = new NodeSet(List.of(new Node(1, "beacon", Layouts.NONE, null, Node.DEFAULT_MAX_DELAY, null)));
        for (NodeSet known : List.of(nodes, NodeSet.NONE)) {
            List<Source> cards = List.of(
                    card("pier", 0, RIGHT, 0, 7200, user -> true), card("buoy", 600, clock, 0, 7200, user -> true));
            Placement buoy =
                    placementOf(Synchronizer.run(cards, cards.get(0), new TravelTimes(site, known), 3600), "buoy");
            assertThat(buoy.plusTravel()).isFalse();
            assertThat(buoy.withinS()).isBetween(worstErrorS(buoy, clock, 0, 7200), known.isEmpty() ? 0.5 : 0.04);
            List<ClockLine.Point> points = buoy.line().points();
            assertThat(points.get(0).driftPpmTo(points.get(1))).isCloseTo(80, within(1.0));
        }
    }

    @Test
    void aBeaconThatWasMovedCountsAtThePlaceOfItsEntryAtTheTime() throws IOException {
        send(1, 50, 20, 0.3, 7200, i -> i);
        DoubleUnaryOperator clock = time -> time + 100;
        Site site = new Site(
                null,
                SoundSpeed.DEFAULT,
                30,
                List.of(station("pier", 0), station("buoy", 600), station("unused", 300)),
                List.of(station("spring", 50), station("summer", 550)));
        NodeSet nodes =
                new NodeSet(List.of(beacon("spring", null), beacon("summer", Instant.parse("2100-01-01T00:00:00Z"))));
        List<Source> cards =
                List.of(card("pier", 0, RIGHT, 0, 7200, user -> true), card("buoy", 600, clock, 0, 7200, user -> true));

        Placement buoy = placementOf(Synchronizer.run(cards, cards.get(0), new TravelTimes(site, nodes), 3600), "buoy");

        assertThat(worstErrorS(buoy, clock, 0, 7200)).isLessThan(buoy.withinS());
        assertThat(buoy.withinS()).isLessThan(0.04);
    }

    private static Node beacon(String name, @Nullable Instant from) {
        return new Node(1, name, Layouts.NONE, null, Node.DEFAULT_MAX_DELAY, List.of(), null, Node.Sending.ONCE, from);
    }

    private static Station station(String name, double eastM) {
        return new Station(name, new Place(eastM, 0, 10), 0.1);
    }

    private Synchronizer.Result syncTwoHours(DoubleUnaryOperator clock) throws IOException {
        return sync(card("pier", 0, RIGHT, 0, 7200, user -> true), card("buoy", 200, clock, 500, 7000, user -> true));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.0003})
    void beaconsWithOnePayloadAndAFixedPeriodPlaceNothing(double jitter) throws IOException {
        for (int user = 1; user <= 5; user++) {
            send(user, 100, 200, jitter, 7200, i -> 0);
        }
        assertThat(syncTwoHours(time -> time + 1234).unplaced().values())
                .containsExactly(Synchronizer.Failure.AMBIGUOUS);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4})
    void oneBeaconWithOnePayloadIsMatchedByItsIrregularIntervals(int seed) throws IOException {
        random = new Random(seed);
        send(1, 100, 30, 0.3, 7200, i -> 0);
        DoubleUnaryOperator clock = time -> time * (1 + 100e-6) + 1234;
        assertThat(worstErrorS(placementOf(syncTwoHours(clock), "buoy"), clock, 500, 7000))
                .isLessThan(0.02);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4})
    void aSensorWithFewValuesAndAFixedPeriodIsMatchedByTheirOrder(int seed) throws IOException {
        random = new Random(seed);
        send(1, 100, 30, 0, 7200, i -> random.nextInt(8));
        DoubleUnaryOperator clock = time -> time + 1234;
        assertThat(worstErrorS(placementOf(syncTwoHours(clock), "buoy"), clock, 500, 7000))
                .isLessThan(0.02);
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 16, 24})
    void payloadsThatComeRoundInACycleAreRefused(int cycle) throws IOException {
        send(1, 100, 30, 0, 7200, i -> i % cycle);
        assertThat(syncTwoHours(time -> time + 1234).unplaced()).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.1, 0.5, 0.9})
    void aClockThatIsSetOnTheWayIsRefusedOrNamed(double share) throws IOException {
        send(1, 100, 10, 0.2, 7200, i -> i);
        Source live = Source.ofPackets("pier");
        hear("pier", 0, RIGHT, user -> true).values().forEach(live::add);
        Map.of(live, 3600, card("pier", 0, RIGHT, 0, 7200, user -> true), 60).forEach((pier, stepS) -> {
            Source card = card("buoy", 200, time -> time + (time < share * 7200 ? 0 : stepS), 0, 7200, user -> true);
            Synchronizer.Result result = assertDoesNotThrow(() -> sync(pier, card));
            assertThat(result.jumped().contains(card)
                            || result.unplaced().get(card) == Synchronizer.Failure.TWO_OFFSETS)
                    .as("a step of %s s", stepS)
                    .isTrue();
        });
    }

    @Test
    void eachRecorderThatIsNotPlacedHasItsCause() throws IOException {
        send(1, 100, 10, 0.2, 600, i -> i);
        send(2, 100, 10, 0.2, 600, i -> i);
        Source elsewhere = card("elsewhere", 0, RIGHT, 0, 600, user -> user == 2);
        Source deaf = card("deaf", 0, RIGHT, 0, 600, user -> false);
        Source untimed = Source.ofPackets("untimed");
        assertThat(sync(card("pier", 0, RIGHT, 0, 600, user -> user == 1), elsewhere, deaf, untimed)
                        .unplaced())
                .isEqualTo(Map.of(
                        elsewhere, Synchronizer.Failure.NOTHING_SHARED,
                        deaf, Synchronizer.Failure.NO_PACKETS,
                        untimed, Synchronizer.Failure.NO_TIME));
    }

    @Test
    void aLongFileOfPacketsIsThinnedAndStillPlacesACard() throws IOException {
        send(1, 100, 1, 0.2, 1.5 * PacketLog.MAX_PACKETS, i -> i);
        Source live = Source.ofPackets("pier");
        hear("pier", 0, RIGHT, user -> true).values().forEach(live::add);
        assertThat(live.log.size()).isLessThanOrEqualTo(PacketLog.MAX_PACKETS);
        DoubleUnaryOperator clock = time -> time * (1 - 30e-6) - YEAR_S;
        Synchronizer.Result result = sync(live, card("buoy", 200, clock, 0, 2 * DAY_S, user -> true));
        assertThat(worstErrorS(placementOf(result, "buoy"), clock, 0, 2 * DAY_S))
                .isLessThan(0.02);
    }
}
