package org.otolith.cli.plan;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Station;
import org.otolith.sim.channel.Range;

class PlacesTest {
    private final SplittableRandom random = new SplittableRandom(1);

    @Test
    void aStationIsWithinItsStatedDistance95TimesIn100() {
        for (double withinM : new double[] {0.1, 2, 10}) {
            Station station = new Station("buoy", new Place(5, 7, 3), withinM);
            long inside = IntStream.range(0, 4000)
                    .filter(i -> Mooring.draw(station, random).at(i).distanceM(station.place()) <= withinM)
                    .count();
            assertThat(inside / 4000.0).isBetween(0.935, 0.97);
        }
    }

    @Test
    void swimmersFillTheirAreaEvenlyAndKeepToTheirSpeed() {
        Area area = new Area(new Range(100, 200), new Range(-30, 0), Range.only(5));
        int[] fifths = new int[5];
        for (int i = 0; i < 5000; i++) {
            DoubleFunction<Place> course = area.course(2, random);
            Place place = course.apply(i);
            assertThat(area.covers(place, 1e-9) && place.depthM() == 5).isTrue();
            assertThat(place.distanceM(course.apply(i + 0.1))).isLessThan(0.2);
            fifths[(int) (place.eastM() - 100) / 20]++;
        }
        assertThat(Arrays.stream(fifths)).allSatisfy(count -> assertThat(count).isBetween(900, 1100));
    }
}
