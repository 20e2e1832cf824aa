package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.cli.support.ArrivalFiles;
import org.otolith.cli.support.Launcher;
import org.otolith.engine.position.MadeUpSite;
import org.otolith.engine.site.Place;
import org.otolith.engine.time.Micros;

/** {@code locate} on a week of arrivals, from receivers whose clocks are years apart, drift and wander. */
@Tag("slow")
class LocateWeekIT {
    private static final int HOUR_S = 3600;
    private static final int DAY_S = 24 * HOUR_S;
    private static final int WEEK_S = 7 * DAY_S;

    @TempDir
    private Path folder;

    /** One message of a fish. It is infinitely far off until it is placed. */
    private static final class Truth {
        final Place place;
        double offM = Double.POSITIVE_INFINITY;
        double errorM;

        Truth(Place place) {
            this.place = place;
        }
    }

    private record Accuracy(double placed, double medianM, double ninetyM, double withinError) {}

    @Test
    void everyDayIsAsAccurateAsTheFirstHourUnderASmallHeap() throws Exception {
        MadeUpSite made = new MadeUpSite(1);
        made.maxOffsetS = 1e8;
        made.maxDriftPpm = 100;
        made.fish = 2;
        made.fishEveryS = 40;
        made.beaconEveryS = 60;
        // Over two million rows, which the heap could not hold.
        Path table = ArrivalFiles.table(made, WEEK_S, 5, folder.resolve("week.csv"));
        Path config = Files.writeString(folder.resolve("site.yaml"), ArrivalFiles.yaml(made.site()));
        Path scratch = Files.createDirectory(folder.resolve("scratch"));
        try (Launcher launcher = new Launcher(folder)) {
            String options = "-Xmx256m -Djava.io.tmpdir=" + scratch;
            int status = launcher.start("week", options, "locate", table, "--config", config, "--format", "jsonl")
                    .waitFor();
            String said = Files.readString(folder.resolve("week.err"));
            assertThat(status).as(said).isZero();
            assertThat(said).doesNotContain("otolith: ");
        }
        assertThat(scratch).isEmptyDirectory();

        Map<String, NavigableMap<Double, Truth>> truths = scored(made);
        Accuracy firstHour = accuracy(truths, 0, HOUR_S);
        assertThat(firstHour.medianM()).isLessThan(0.1);
        for (int endS = DAY_S; endS <= WEEK_S; endS += DAY_S) {
            Accuracy day = accuracy(truths, endS - DAY_S, endS);
            String both = "%s until %s s, after %s".formatted(day, endS, firstHour);
            assertThat(day.placed()).as(both).isGreaterThan(0.95);
            assertThat(day.withinError()).as(both).isGreaterThan(0.9);
            assertThat(day.medianM()).as(both).isLessThan(1.25 * firstHour.medianM());
            assertThat(day.ninetyM()).as(both).isLessThan(1.25 * firstHour.ninetyM());
        }
    }

    /** Each fish's messages by their true seconds. */
    private Map<String, NavigableMap<Double, Truth>> scored(MadeUpSite made) throws IOException {
        Map<String, NavigableMap<Double, Truth>> truths = new HashMap<>();
        made.messages(WEEK_S)
                .filter(MadeUpSite.Sent::isFish)
                .forEach(sent -> truths.computeIfAbsent(sent.message().node(), node -> new TreeMap<>())
                        .put(sent.timeS(), new Truth(sent.place())));
        try (MappingIterator<JsonNode> positions = new JsonMapper()
                .readerFor(JsonNode.class)
                .readValues(folder.resolve("week.out").toFile())) {
            positions.forEachRemaining(position -> {
                NavigableMap<Double, Truth> track =
                        truths.get(position.path("node").asText());
                if (track != null) {
                    double timeS =
                            (Micros.of(Instant.parse(position.path("time").asText())) - MadeUpSite.START_MICROS) / 1e6;
                    Map.Entry<Double, Truth> sent = track.floorEntry(timeS + 1);
                    assertThat(sent.getKey()).isGreaterThan(timeS - 1);
                    Truth truth = sent.getValue();
                    assertThat(truth.offM).as("placed twice").isInfinite();
                    truth.offM = truth.place.horizontalDistanceM(new Place(
                            position.path("east_m").asDouble(),
                            position.path("north_m").asDouble(),
                            0));
                    truth.errorM = position.path("error_m").asDouble();
                }
            });
        }
        return truths;
    }

    private static Accuracy accuracy(Map<String, NavigableMap<Double, Truth>> truths, double fromS, double toS) {
        List<Truth> sent = new ArrayList<>();
        truths.values().forEach(track -> sent.addAll(track.subMap(fromS, toS).values()));
        double[] offM = sent.stream()
                .mapToDouble(truth -> truth.offM)
                .filter(Double::isFinite)
                .sorted()
                .toArray();
        return new Accuracy(
                (double) offM.length / sent.size(),
                offM[offM.length / 2],
                offM[offM.length * 9 / 10],
                (double) sent.stream()
                                .filter(truth -> truth.offM <= truth.errorM)
                                .count()
                        / offM.length);
    }
}
