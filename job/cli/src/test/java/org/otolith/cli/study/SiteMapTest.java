package org.otolith.cli.study;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.otolith.cli.option.SiteFile;
import org.otolith.cli.plan.Area;
import org.otolith.cli.plan.Fate;
import org.otolith.cli.plan.Fates;
import org.otolith.cli.plan.SitePlan;
import org.otolith.cli.plan.SiteResult;
import org.otolith.cli.support.Processes;
import org.otolith.engine.site.Place;
import org.otolith.modem.waveform.Profile;

class SiteMapTest {
    private static final SitePlan FARM =
            SiteFile.read(Processes.ROOT.resolve("examples/farm.yaml").toString(), Profile.DEFAULT, 1);

    /** The tags lose every message east of 400 m, and have errors of 0.3 m elsewhere. */
    private static Neighbourhoods swimmers(int messages) {
        Area area = FARM.groups().get(2).area().orElseThrow();
        SplittableRandom random = new SplittableRandom(1);
        List<Fate> fates = Stream.generate(() -> area.draw(random))
                .limit(messages)
                .map(place -> place.eastM() > 400
                        ? new Fate(0, "tags", 40, place, Optional.of("faint"), OptionalDouble.empty())
                        : new Fate(0, "tags", 40, place, Optional.empty(), OptionalDouble.of(0.3)))
                .toList();
        return new Neighbourhoods(new SiteResult(FARM, new Fates(fates), List.of(), List.of(), Map.of()));
    }

    private static String shown(MapKind kind, double eastM) {
        return kind.classes.get(kind.classOf(swimmers(800).around(new Place(eastM, 200, 0), 0)));
    }

    @Test
    void aPlaceShowsTheMessagesNearIt() {
        assertThat(shown(MapKind.DELIVERY, 320)).isEqualTo("95 % or more");
        assertThat(shown(MapKind.DELIVERY, 480)).isEqualTo("under 25 %");
        assertThat(shown(MapKind.ERROR, 320)).isEqualTo("0.1 to 0.5 m");
        assertThat(shown(MapKind.ERROR, 480)).isEqualTo("more, or none");
    }

    @Test
    void nothingIsShownOutsideTheAreaOrFromAHandfulOfMessages() {
        assertThat(swimmers(800).around(new Place(-20, 200, 0), 5)).isEmpty();
        assertThat(swimmers(19).around(new Place(200, 200, 0), 5)).isEmpty();
    }
}
