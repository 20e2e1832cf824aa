package org.otolith.engine.arrivals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.otolith.engine.site.HeardMessage;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Site;
import org.otolith.engine.site.SoundSpeed;
import org.otolith.engine.site.Station;
import org.otolith.engine.time.Micros;

/** Five receivers in a row, h0 to h4, with clocks of their own. It remembers the ping behind each row of its table. */
final class Trial {
    static final int HYDROPHONES = 5;
    static final double YEAR_S = 365 * 86_400;

    private static final long START_MICROS = 1_772_366_400_000_000L;

    final List<String> warnings = new ArrayList<>();

    /** Each hydrophone's time, from the true seconds since the start. */
    final DoubleUnaryOperator[] clocks = new DoubleUnaryOperator[HYDROPHONES];

    /** The chance that a hydrophone hears a ping. */
    Hearing hearing = (hydrophone, node, timeS) -> 0.8;

    double echoShare;
    boolean withIds;

    private final Random random;
    private final List<Station> hydrophones = IntStream.range(0, HYDROPHONES)
            .mapToObj(i -> new Station("h" + i, new Place(120 * i, 90 * (i % 2), 5), 0.1))
            .toList();
    private final List<Station> beacons = new ArrayList<>();
    private final List<String> rows = new ArrayList<>();
    private final Map<List<Object>, Integer> pingOfRow = new HashMap<>();
    private int pings;

    /** Which hydrophone hears what. */
    interface Hearing {
        double chance(int hydrophone, String node, double timeS);
    }

    /**
     * How well the rows were grouped.
     *
     * @param whole the share of the pings that became one message with all their first arrivals, and nothing else
     * @param mixed messages with rows of several pings, or with an echo
     */
    record Score(double whole, long mixed, List<HeardMessage> messages) {}

    Trial(long seed) {
        random = new Random(seed);
        offsets(0, 0, 0, 0, 0);
    }

    /** Each clock but the first also drifts by up to 100 ppm, and wanders by 10 ppm in six hours. */
    Trial offsets(double... offsetsS) {
        for (int i = 0; i < HYDROPHONES; i++) {
            double offsetS = offsetsS[i];
            double drift = new double[] {0, 100e-6, -100e-6, 30e-6, -70e-6}[i];
            double radiansPerS = 2 * Math.PI / 21_600;
            int phase = i;
            clocks[i] = timeS ->
                    timeS * (1 + drift) + offsetS + 10e-6 / radiansPerS * Math.sin(radiansPerS * timeS + phase);
        }
        return this;
    }

    Trial beacon(String name, double eastM, double shortestS, double longestS, double untilS) {
        return beacon(name, eastM, eastM, shortestS, longestS, untilS);
    }

    Trial beacon(String name, double eastM, double surveyedEastM, double shortestS, double longestS, double untilS) {
        beacons.add(new Station(name, new Place(surveyedEastM, 40, 8), 0.1));
        return tag(name, eastM, shortestS, longestS, untilS);
    }

    Trial tag(String name, double eastM, double shortestS, double longestS, double untilS) {
        Place place = new Place(eastM, 40, 8);
        for (double timeS = shortestS * random.nextDouble();
                timeS < untilS;
                timeS += shortestS + (longestS - shortestS) * random.nextDouble()) {
            pings++;
            for (int i = 0; i < HYDROPHONES; i++) {
                if (random.nextDouble() < hearing.chance(i, name, timeS)) {
                    double heardS = timeS + place.distanceM(hydrophones.get(i).place()) / 1490;
                    long micros = START_MICROS + 1000 * Math.round(1000 * clocks[i].applyAsDouble(heardS));
                    pingOfRow.put(List.of("h" + i, name, micros), pings);
                    add(i, name, micros);
                    if (random.nextDouble() < echoShare) {
                        add(i, name, micros + 5000 + random.nextInt(500_000));
                    }
                }
            }
        }
        return this;
    }

    private void add(int hydrophone, String node, long micros) {
        rows.add("h%s,%s,%s,%s".formatted(hydrophone, node, Micros.toInstant(micros), withIds ? "m" + pings : ""));
    }

    /** Shuffles the rows, and reads them. */
    Score read(Path folder) throws IOException {
        Collections.shuffle(rows, random);
        Path table = Files.writeString(
                folder.resolve("arrivals.csv"), "hydrophone,node,time,message\n" + String.join("\n", rows));
        Site site = new Site(null, SoundSpeed.DEFAULT, 20, hydrophones, beacons);
        List<HeardMessage> messages = new ArrayList<>();
        new ArrivalTable(table, site, folder, warnings::add).forEachMessage(messages::add, () -> false);
        Map<Integer, Integer> rowsOfPing = new HashMap<>();
        pingOfRow.values().forEach(ping -> rowsOfPing.merge(ping, 1, Integer::sum));
        long whole = 0;
        long mixed = 0;
        for (HeardMessage message : messages) {
            List<Integer> ofRows = message.arrivals().stream()
                    .map(row -> pingOfRow.getOrDefault(List.of(row.hydrophone(), message.node(), row.micros()), -1))
                    .distinct()
                    .toList();
            if (ofRows.size() > 1 || ofRows.get(0) < 0) {
                mixed++;
            } else if (rowsOfPing.get(ofRows.get(0)) == message.arrivals().size()) {
                whole++;
            }
        }
        return new Score((double) whole / rowsOfPing.size(), mixed, messages);
    }
}
