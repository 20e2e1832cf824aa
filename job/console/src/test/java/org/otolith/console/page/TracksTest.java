package org.otolith.console.page;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.otolith.console.NodeRecords;
import org.otolith.schemas.Position;

class TracksTest {
    private static Position at(String node, long second) {
        return NodeRecords.position(node, Instant.ofEpochSecond(second), 1, 2, 0.5);
    }

    private static List<Double> times(MapView.Track track) {
        return track.points().stream().map(MapView.Point::timeS).toList();
    }

    @ParameterizedTest
    @EnumSource
    void aPositionThatComesLateOrTwiceIsKeptOnceAndInItsPlace(Tracks.Overflow overflow) {
        Tracks tracks = new Tracks(overflow, 100, 100);
        for (int second : List.of(5, 9, 5, 7)) {
            Position position = at("cod", second);
            position.setLatitude(60.0 + second);
            position.setLongitude(5.0);
            tracks.add(position);
        }
        assertThat(PageJson.write(tracks.all())).isEqualTo("""
                [{"node":"cod","cut":false,"latitude":69.0,"longitude":5.0,"points":[[5.0,1.0,2.0,3.25,0.5,3,false],\
                [7.0,1.0,2.0,3.25,0.5,3,false],[9.0,1.0,2.0,3.25,0.5,3,false]]}]""");
    }

    @Test
    void aBusyNodeKeepsItsNewestAndLeavesAQuietOneItsShare() {
        Tracks tracks = new Tracks(Tracks.Overflow.DROP_OLDEST, 6, 4);
        IntStream.range(0, 50).forEach(second -> tracks.add(at("busy", second)));
        assertThat(times(tracks.all().get(0))).containsExactly(46.0, 47.0, 48.0, 49.0);

        tracks.add(at("quiet", 1));
        assertThat(tracks.all()).map(TracksTest::times).containsExactly(List.of(47.0, 48.0, 49.0), List.of(1.0));
        assertThat(tracks.all()).map(MapView.Track::cut).containsExactly(true, false);
    }

    @Test
    void thinningIsEvenInAnyOrderAndKeepsTheLatestAndAStray() {
        List<Position> positions = new ArrayList<>(List.of(at("cod", -1_000_000_000)));
        IntStream.range(0, 10_000).forEach(second -> positions.add(at("cod", second)));
        Collections.shuffle(positions, new Random(1));
        Tracks tracks = new Tracks(Tracks.Overflow.THIN, 100, 100);
        positions.forEach(tracks::add);

        List<Double> times = times(tracks.all().get(0));
        assertThat(times).hasSizeBetween(50, 100).startsWith(-1e9).endsWith(9_999.0);
        assertThat(IntStream.range(2, times.size() - 1).mapToDouble(n -> times.get(n) - times.get(n - 1)))
                .allMatch(waitS -> waitS >= 100 && waitS <= 200);
    }

    @Test
    void tooManyNamesPushOutTheLongestSilent() {
        Tracks tracks = new Tracks(Tracks.Overflow.DROP_OLDEST, 10_000, 10);
        IntStream.rangeClosed(0, Tracks.MAX_NODES).forEach(n -> tracks.add(at("fish-" + n, n == 7 ? 0 : 1 + n)));
        assertThat(tracks.all())
                .map(MapView.Track::node)
                .hasSize(Tracks.MAX_NODES)
                .doesNotContain("fish-7");
    }

    @ParameterizedTest
    @CsvSource({"NaN, 1", "1e300, 1", "0, Infinity", "0, -1"})
    void aPositionThatCannotBeDrawnLeavesNoTrack(double eastM, double errorM) {
        Tracks tracks = new Tracks(Tracks.Overflow.THIN, 10, 10);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> tracks.add(NodeRecords.position("cod", Instant.EPOCH, eastM, 0, errorM)));
        assertThat(tracks.all()).isEmpty();
    }
}
