package org.otolith.cli.support;

import java.io.IOException;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.otolith.engine.position.MadeUpSite;
import org.otolith.engine.site.FirstArrival;
import org.otolith.engine.site.HeardMessage;
import org.otolith.engine.site.Site;
import org.otolith.engine.site.Station;

/** The files that {@code locate} reads. */
public final class ArrivalFiles {
    private ArrivalFiles() {}

    /** The text of a config file, to which more keys of the site may be added. */
    public static String yaml(Site site) {
        return "site:\n  depth-m: %s\n  hydrophones: [%s]\n  beacons: [%s]\n"
                .formatted(site.depthM(), yaml(site.hydrophones()), yaml(site.beacons()));
    }

    private static String yaml(List<Station> stations) {
        return stations.stream()
                .map(station -> "{name: %s, east-m: %s, north-m: %s, depth-m: %s}"
                        .formatted(
                                station.name(),
                                station.place().eastM(),
                                station.place().northM(),
                                station.place().depthM()))
                .collect(Collectors.joining(", "));
    }

    /**
     * A table with no ids, in which each receiver's rows follow those of the one before.
     *
     * @param strays the tags that only one receiver hears. They make the table long, and cost the solver nothing
     */
    public static Path table(MadeUpSite made, double seconds, int strays, Path file) throws IOException {
        try (PrintWriter out = new PrintWriter(Files.newBufferedWriter(file))) {
            out.println("hydrophone,node,time,depth_m");
            for (Station hydrophone : made.site().hydrophones()) {
                made.messages(seconds).forEach(sent -> print(sent.message(), hydrophone.name(), strays, out));
            }
        }
        return file;
    }

    private static void print(HeardMessage message, String hydrophone, int strays, PrintWriter out) {
        for (FirstArrival arrival : message.arrivals()) {
            if (arrival.hydrophone().equals(hydrophone)) {
                String time = BigDecimal.valueOf(arrival.micros(), 6).toPlainString();
                out.println(String.join(",", hydrophone, message.node(), time, Objects.toString(message.depthM(), "")));
                for (int i = 0; i < strays; i++) {
                    out.println(hydrophone + ",stray-" + hydrophone + "-" + i + "," + time);
                }
            }
        }
    }
}
