package org.otolith.cli.demo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.engine.node.Node;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Station;
import org.otolith.modem.waveform.Profile;
import org.otolith.sim.channel.Arrival;

class DemoLakeTest {
    private static final List<Integer> ALL = List.of(1, 2, 3, 4, 5, 6);

    private static List<Arrival> heard(DemoLake lake, int hydrophone, int user) {
        return lake.scene().truth().stream()
                .filter(arrival -> arrival.hydrophone() == hydrophone && arrival.user() == user)
                .toList();
    }

    private static int counter(Arrival arrival) {
        return ByteBuffer.wrap(arrival.payload().bytes()).getInt() >>> 8;
    }

    @Test
    void countersGoOnFromLakeToLakeAndEveryHydrophoneHearsTheSameFrames() {
        DemoNetwork network = new DemoNetwork(Profile.DEFAULT, 1);
        List<DemoLake> lakes = IntStream.range(0, 3)
                .mapToObj(n -> DemoLake.inRow(network, 100, 1, n))
                .toList();
        for (int user : List.of(2, 3, 6)) {
            assertThat(lakes.stream()
                            .flatMap(lake -> heard(lake, 0, user).stream())
                            .map(DemoLakeTest::counter))
                    .hasSizeGreaterThan(100)
                    .doesNotHaveDuplicates()
                    .isSorted();
            assertThat(heard(lakes.get(1), 2, user).stream()
                            .map(Arrival::payload)
                            .toList())
                    .isEqualTo(heard(lakes.get(1), 0, user).stream()
                            .map(Arrival::payload)
                            .toList());
        }
    }

    @Test
    void onlyOneNodePausesForLongEnoughToBeSilent() {
        DemoNetwork network = new DemoNetwork(Profile.DEFAULT, 1);
        DemoLake lake = DemoLake.inRow(network, 600, 1, 0);
        for (Node node : network.nodes(ALL).all()) {
            List<Arrival> heard = heard(lake, 0, node.user());
            assertThat(IntStream.range(1, heard.size())
                            .filter(n ->
                                    heard.get(n).offsetS() - heard.get(n - 1).offsetS()
                                            > 3 * node.expectEvery().toSeconds()))
                    .hasSize(node.user() == DemoNetwork.INTERMITTENT_USER ? 5 : 0);
        }
    }

    @Test
    void valuesWanderSlowlyAndKeysAreNewEachTime() {
        DemoNetwork network = new DemoNetwork(Profile.DEFAULT, 1);
        DemoLake lake = new DemoLake(network, 300, 1);
        Node probe = network.nodes(ALL).of(1).orElseThrow();
        List<Double> degrees = heard(lake, 0, 1).stream()
                .map(arrival ->
                        (Double) probe.layouts().read(arrival.payload().bytes()).get("temperature_c"))
                .toList();
        assertThat(degrees).allMatch(value -> value > 10 && value < 13).anyMatch(value -> value < degrees.get(0) - 0.3);
        assertThat(IntStream.range(1, degrees.size()))
                .allMatch(n -> Math.abs(degrees.get(n) - degrees.get(n - 1)) < 0.15);

        DemoLake again = new DemoLake(new DemoNetwork(Profile.DEFAULT, 1), 300, 1);
        assertThat(heard(again, 0, 1)).isEqualTo(heard(lake, 0, 1));
        assertThat(heard(again, 0, 2)).doesNotContainAnyElementsOf(heard(lake, 0, 2));
    }

    @Test
    void aTagsArrivalsComeFromOnePlaceOnItsCourseAndCarryItsDepth() {
        DemoNetwork network = new DemoNetwork(Profile.DEFAULT, 2);
        DemoLake lake = DemoLake.inRow(network, 60, 2, 1);
        Node tag = network.nodes(List.of(8)).of(8).orElseThrow();
        List<Station> hydrophones = network.site(ALL).hydrophones();
        List<Arrival> first = heard(lake, 0, 8);

        assertThat(first).hasSizeBetween(20, 45);
        assertThat(IntStream.range(60, 120)
                        .mapToDouble(s -> network.placeOf(8, s).distanceM(network.placeOf(8, s + 1)))
                        .sum())
                .as("metres swum")
                .isBetween(10.0, 60.0);
        for (int n = 0; n < first.size(); n++) {
            Arrival arrival = first.get(n);
            // It swims a few centimetres while its sound travels.
            Place place = network.placeOf(8, 60 + arrival.offsetS());
            assertThat((Double) tag.layouts().read(arrival.payload().bytes()).get(tag.depthField()))
                    .isCloseTo(place.depthM(), within(0.02));
            for (int h = 1; h < hydrophones.size(); h++) {
                Arrival other = heard(lake, h, 8).get(n);
                assertThat(Profile.SOUND_SPEED_MPS * (other.offsetS() - arrival.offsetS()))
                        .isCloseTo(
                                place.distanceM(hydrophones.get(h).place())
                                        - place.distanceM(hydrophones.get(0).place()),
                                within(0.15));
                assertThat(Math.abs(other.speedMps())).isLessThan(1.5);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"96, 0, 0", "144, 0, 1", "336, 0, 3", "360, 2, 3", "600, 3, 3", "4095, 3, 3"})
    void anyPayloadIsFilled(int symbols, int sealed, int fields) {
        Profile usual = Profile.DEFAULT;
        Profile profile = new Profile(32_000, 6_000, symbols, usual.pulse(), usual.code(), usual.crc(), Map.of());
        DemoNetwork network = new DemoNetwork(profile, 1);
        assertThat(new DemoLake(network, 15, 1).scene().truth())
                .isNotEmpty()
                .allMatch(arrival -> arrival.payload().length() == profile.payloadBytes());
        assertThat(network.nodes(ALL).all()).filteredOn(Node::sealed).hasSize(sealed);
        assertThat(network.nodes(ALL).all().get(0).layouts().fieldNames()).hasSize(fields);
    }

    @Test
    void onlyTheUsersThatAreListenedForAreNodes() {
        assertThat(new DemoNetwork(Profile.DEFAULT, 1).nodes(List.of(2, 5, 12)).users())
                .containsOnly(2, 5);
        assertThat(new DemoNetwork(Profile.DEFAULT, 1).site(List.of(2, 5, 9)).beacons())
                .map(Station::name)
                .containsExactly("dam-gauge");
    }
}
