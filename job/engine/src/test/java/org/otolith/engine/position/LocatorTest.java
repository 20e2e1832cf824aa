package org.otolith.engine.position;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.engine.Seeds;
import org.otolith.engine.site.Degrees;
import org.otolith.engine.site.FirstArrival;
import org.otolith.engine.site.HeardMessage;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Site;
import org.otolith.engine.site.SoundSpeed;
import org.otolith.engine.time.Micros;
import org.otolith.schemas.Position;

class LocatorTest {
    private static void assertHonest(Located located) {
        assertThat(located.coveredShare()).as("%s", located).isGreaterThan(0.9);
        assertThat(located.astray()).as("%s", located).isLessThanOrEqualTo(2);
    }

    private static void assertGood(Located located, double medianM) {
        assertHonest(located);
        assertThat(located.placedShare()).as("%s", located).isGreaterThan(0.95);
        assertThat(located.medianM()).as("%s", located).isLessThan(medianM);
        assertThat(located.quantile(Position::getErrorM, 0.5))
                .as("%s", located)
                .isLessThan(Math.max(0.2, 5 * located.medianM()));
    }

    /** From a time on, one hydrophone's clock is ahead, and its run may have another name. */
    private static UnaryOperator<MadeUpSite.Sent> stepped(String hydrophone, double fromS, double byS, String run) {
        return sent -> new MadeUpSite.Sent(
                sent.message()
                        .withArrivals(sent.message().arrivals().stream()
                                .map(arrival -> sent.timeS() >= fromS
                                                && arrival.hydrophone().equals(hydrophone)
                                        ? new FirstArrival(
                                                hydrophone,
                                                arrival.micros() + Math.round(1e6 * byS),
                                                run,
                                                arrival.offsetS() + byS,
                                                arrival.uncertaintyS())
                                        : arrival)
                                .toList()),
                sent.place(),
                sent.timeS());
    }

    private static MadeUpSite.Sent heardBy(MadeUpSite.Sent sent, Predicate<String> hears) {
        List<FirstArrival> arrivals = sent.message().arrivals().stream()
                .filter(arrival -> hears.test(arrival.hydrophone()))
                .toList();
        return new MadeUpSite.Sent(sent.message().withArrivals(arrivals), sent.place(), sent.timeS());
    }

    private static Place moved(Place place, double byM) {
        return new Place(place.eastM() + 0.8 * byM, place.northM() - 0.6 * byM, place.depthM());
    }

    @ParameterizedTest
    @Seeds({1, 2, 3})
    void clocksYearsApartInLayeredWaterGiveCentimetresAndTheTimeOfSending(long seed) {
        MadeUpSite made = new MadeUpSite(seed);
        made.maxOffsetS = 1e8;
        made.maxDriftPpm = 100;
        made.soundMps = 1495;
        made.gradientPerS = -0.4;
        Located located = Located.of(made, 200);

        assertGood(located, 0.04);
        assertThat(located.faults).isEmpty();
        assertThat(located.soundSpeedMps).isCloseTo(1489, within(1.0));
        ToDoubleFunction<Position> lateS = position -> (Micros.of(position.getTime()) - MadeUpSite.START_MICROS) / 1e6
                - located.truthOf(position).timeS();
        assertThat(located.quantile(position -> Math.abs(lateS.applyAsDouble(position)), 0.9))
                .isLessThan(0.001);
    }

    @ParameterizedTest
    @Seeds({1, 2, 3})
    void theErrorFollowsTheTrueNoise(long seed) {
        MadeUpSite made = new MadeUpSite(seed);
        made.noiseM = 1;
        assertGood(Located.of(made, 300), 1.2);
    }

    @ParameterizedTest
    @Seeds({1, 2, 3})
    void aQuarterOfTheArrivalsMayBeEchoes(long seed) {
        MadeUpSite made = new MadeUpSite(seed);
        made.echoShare = 0.25;
        Located located = Located.of(made, 300);

        assertHonest(located);
        assertThat(located.placedShare()).isGreaterThan(0.8);
        assertThat(located.medianM()).isLessThan(0.1);
    }

    @ParameterizedTest
    @Seeds({1, 2, 3})
    void oneClockNeedsNoBeaconAndADepthIsEstimatedWithinTheWater(long seed) {
        MadeUpSite made = new MadeUpSite(seed);
        made.beacons = List.of();
        made.depthSensors = false;
        Located located = Located.of(made, 300);

        assertGood(located, 0.1);
        assertThat(located.soundSpeedMps).isCloseTo(made.soundMps, within(1.0));
        assertThat(located.positions)
                .allMatch(Position::getDepthEstimated)
                .allMatch(position -> position.getDepthM() >= 0 && position.getDepthM() <= MadeUpSite.DEPTH_M);
    }

    @ParameterizedTest
    @Seeds({1, 2, 3})
    void withNoBeaconSeparateClocksGiveAReasonAndNoSurePlaces(long seed) {
        MadeUpSite made = new MadeUpSite(seed);
        made.beacons = List.of();
        Located located = new Located(
                made.site(),
                made.messages(300)
                        .map(stepped("h1", 0, -0.02, "run"))
                        .map(stepped("h2", 0, 0.05, "run"))
                        .map(stepped("h3", 0, 0.013, "run"))
                        .map(stepped("h4", 0, -0.07, "run")));

        assertThat(located.astray()).as("%s", located).isLessThanOrEqualTo(2);
        assertThat(located.unplaced.get(Unplaced.DISAGREEING_ARRIVALS)).isGreaterThan(130);
    }

    @ParameterizedTest
    @Seeds({1, 2, 3})
    void aHydrophoneThatMovesIsNamedAndFollowed(long seed) {
        MadeUpSite made = new MadeUpSite(seed);
        made.placeAt =
                (hydrophone, timeS) -> moved(made.hydrophones.get(hydrophone), hydrophone == 3 && timeS > 100 ? 8 : 0);
        Located located = Located.of(made, 300);

        assertGood(located, 0.04);
        assertThat(located.faults).extracting(SiteFault::name).containsOnly("h3");
        assertThat(located.faults.get(located.faults.size() - 1).sentence())
                .containsPattern("h3 seems to have moved.* fits [6-9]\\.\\d m away");
    }

    @ParameterizedTest
    @Seeds({1, 2, 3})
    void aSurveyThatIsRougherThanStatedWidensTheErrors(long seed) {
        MadeUpSite made = new MadeUpSite(seed);
        Site stated = made.site();
        Random random = new Random(seed);
        UnaryOperator<Place> roughly = place -> new Place(
                place.eastM() + random.nextGaussian(), place.northM() + random.nextGaussian(), place.depthM());
        made.hydrophones = made.hydrophones.stream().map(roughly).toList();
        made.beacons = made.beacons.stream().map(roughly).toList();
        Located located = new Located(stated, made.messages(300));

        assertThat(located.placedShare()).as("%s", located).isGreaterThan(0.9);
        // All positions share the error of the survey as a whole, so one site is one draw of it.
        assertThat(located.quantile(position -> located.offM(position) / position.getErrorM(), 0.8))
                .as("%s", located)
                .isLessThan(1.5);
    }

    @ParameterizedTest
    @CsvSource({"h2, 0.5, run", "h0, -0.01, run", "h2, 0.5, another"})
    void aClockThatStepsIsSetAgain(String hydrophone, double byS, String run) {
        MadeUpSite made = new MadeUpSite(4);
        Located located = new Located(made.site(), made.messages(200).map(stepped(hydrophone, 80, byS, run)));

        assertGood(located, 0.04);
        assertThat(located.positions.subList(located.positions.size() - 10, located.positions.size()))
                .anyMatch(position -> position.getHydrophones().contains(hydrophone));
    }

    @Test
    void silentBeaconsAreNamedAndTheErrorsGrowUntilThereAreNoPositions() {
        MadeUpSite made = new MadeUpSite(5);
        made.fishEveryS = 200;
        Located located =
                new Located(made.site(), made.messages(3000).filter(sent -> sent.isFish() || sent.timeS() < 100));

        assertHonest(located);
        assertThat(located.positions.get(located.positions.size() - 1).getErrorM())
                .isGreaterThan(2);
        assertThat(located.unplaced.get(Unplaced.NO_CLOCKS)).isGreaterThan(30);
        assertThat(located.faults)
                .filteredOn(fault -> fault.kind() == SiteFault.Kind.SILENT_BEACON)
                .extracting(SiteFault::name)
                .containsExactlyInAnyOrder("b0", "b1", "b2", "b3");
    }

    @Test
    void aPauseInAllMessagesIsNoBeaconsSilence() {
        MadeUpSite made = new MadeUpSite(6);
        Located located = new Located(made.site(), made.messages(3700).filter(sent -> sent.timeS() % 3600 < 100));

        assertGood(located, 0.05);
        assertThat(located.faults).isEmpty();
    }

    @Test
    void anEarlierCardAfterALaterOneIsPlacedToo() {
        MadeUpSite made = new MadeUpSite(11);
        made.fishEveryS = 40;
        assertGood(
                new Located(
                        made.site(),
                        Stream.concat(made.messages(10_200).filter(sent -> sent.timeS() > 10_000), made.messages(200))),
                0.05);
    }

    @Test
    void aFastBeaconLeavesRoomForASlowOneAndAHydrophoneThatHearsNoneHoldsNothingUp() {
        MadeUpSite made = new MadeUpSite(12);
        made.heardShare = 1;
        made.echoShare = 0;
        made.beaconEveryS = 2;
        made.fishEveryS = 100;
        Map<String, Set<String>> hearers = Map.of("b0", Set.of("h0", "h1"), "b1", Set.of("h0", "h3", "h4"));
        AtomicInteger slowPings = new AtomicInteger();
        Located located = new Located(
                made.site(),
                made.messages(600)
                        .filter(sent -> sent.isFish()
                                || sent.message().node().equals("b0")
                                || (sent.message().node().equals("b1") && slowPings.getAndIncrement() % 50 == 0))
                        .map(sent -> heardBy(
                                sent,
                                hydrophone -> sent.isFish()
                                        || hearers.get(sent.message().node()).contains(hydrophone))));

        assertHonest(located);
        assertThat(located.placedShare()).as("%s", located).isGreaterThan(0.9);
    }

    @Test
    void aHydrophoneWhoseClockIsYearsBehindCostsNoOtherMessage() {
        MadeUpSite made = new MadeUpSite(13);
        Located located = new Located(made.site(), made.messages(100).flatMap(sent -> {
            HeardMessage lone = heardBy(sent, "h5"::equals).message();
            HeardMessage stray = new HeardMessage("stray", "stray", null, 1, null, lone.arrivals());
            return Stream.of(new MadeUpSite.Sent(stray, sent.place(), 0), heardBy(sent, name -> !name.equals("h5")));
        }));

        assertGood(located, 0.05);
    }

    @Test
    void hydrophonesInALineGiveTwoAnswersAndSoNone() {
        MadeUpSite made = new MadeUpSite(7);
        made.beacons = List.of();
        made.echoShare = 0;
        made.corners = List.of(new Place(100, 100, 0), new Place(500, 300, 0));
        made.hydrophones =
                IntStream.range(0, 5).mapToObj(i -> new Place(150 * i, 0, 8)).toList();
        Located located = Located.of(made, 100);

        assertThat(located.positions).isEmpty();
        assertThat(located.unplaced.get(Unplaced.TWO_ANSWERS)).isGreaterThan(40);
    }

    @Test
    void farOutsideASmallArrayTheGeometryIsTooPoor() {
        MadeUpSite made = new MadeUpSite(8);
        made.beacons = List.of();
        made.echoShare = 0;
        made.heardShare = 1;
        made.corners = List.of(new Place(400, 400, 0), new Place(500, 500, 0));
        made.hydrophones = List.of(new Place(0, 0, 5), new Place(10, 0, 6), new Place(0, 10, 7), new Place(10, 10, 5));
        Located located = Located.of(made, 100);

        assertThat(located.positions).isEmpty();
        assertThat(located.unplaced.get(Unplaced.POOR_GEOMETRY))
                .as("%s", located)
                .isGreaterThan(25);
    }

    /** Behind a hydrophone, three arrivals fit two places. */
    @Test
    void aNodesTrackChoosesBetweenTwoAnswers() {
        MadeUpSite made = new MadeUpSite(9);
        made.beacons = List.of();
        made.fish = 1;
        made.fishEveryS = 5;
        made.echoShare = 0;
        made.heardShare = 1;
        made.corners = List.of(new Place(-101, -101, 0), new Place(-100, -100, 0));
        made.hydrophones = List.of(
                new Place(0, 0, 9),
                new Place(600, 0, 7),
                new Place(0, 600, 12),
                new Place(-500, 100, 8),
                new Place(100, -500, 10));
        UnaryOperator<MadeUpSite.Sent> threeHear = sent -> new MadeUpSite.Sent(
                sent.message().withArrivals(sent.message().arrivals().subList(0, 3)), sent.place(), sent.timeS());

        Site site = new Site(
                null,
                new SoundSpeed(1477, 1479),
                MadeUpSite.DEPTH_M,
                made.site().hydrophones(),
                List.of());
        Located alone = new Located(site, made.messages(300).map(threeHear));
        Located tracked =
                new Located(site, made.messages(300).map(sent -> sent.timeS() < 200 ? sent : threeHear.apply(sent)));

        assertThat(alone.positions).as("%s", alone).isEmpty();
        assertThat(alone.unplaced).containsKey(Unplaced.TWO_ANSWERS);
        assertHonest(tracked);
        assertThat(tracked.placedShare()).as("%s", tracked).isGreaterThan(0.9);
    }

    @Test
    void tooFewHydrophonesAndOneOutsideTheSiteAreTold() {
        MadeUpSite made = new MadeUpSite(10);
        made.heardShare = 0.6;
        Site whole = made.site();
        Located located = new Located(
                new Site(
                        new Degrees(60.39, 5.32),
                        whole.soundSpeed(),
                        whole.depthM(),
                        whole.hydrophones().subList(0, 5),
                        whole.beacons()),
                made.messages(200));

        assertHonest(located);
        assertThat(located.unplaced.get(Unplaced.TOO_FEW_HYDROPHONES)).isGreaterThan(10);
        assertThat(located.faults)
                .singleElement()
                .returns(SiteFault.Kind.NOT_IN_SITE, SiteFault::kind)
                .returns("h5", SiteFault::name);
        // At this latitude a degree has 111.42 km northward and 55.14 km eastward.
        assertThat(located.positions).allSatisfy(position -> {
            assertThat((position.getLatitude() - 60.39) * 111_419).isCloseTo(position.getNorthM(), within(0.1));
            assertThat((position.getLongitude() - 5.32) * 55_141).isCloseTo(position.getEastM(), within(0.2));
        });
    }
}
