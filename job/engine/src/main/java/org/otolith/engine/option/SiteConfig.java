package org.otolith.engine.option;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.otolith.engine.site.Degrees;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Site;
import org.otolith.engine.site.SoundSpeed;
import org.otolith.engine.site.Station;
import org.otolith.modem.check.Require;
import org.otolith.modem.check.SettingException;
import org.otolith.modem.waveform.Profile;

/** Reads the config file's {@code site}. */
public final class SiteConfig {
    private static final String SITE = "site";
    private static final String ORIGIN = "origin";
    private static final String HYDROPHONES = "hydrophones";
    private static final String BEACONS = "beacons";
    private static final String SOUND_SPEED = "sound-speed-mps";
    private static final String DEPTH = "depth-m";
    private static final String EAST = "east-m";
    private static final String NORTH = "north-m";
    private static final String LATITUDE = "latitude";
    private static final String LONGITUDE = "longitude";
    private static final String WITHIN = "within-m";

    /** What the config file must allow. */
    public static final String KEY = SITE + YamlFile.SECTIONS;

    private static final Set<String> SITE_KEYS = Set.of(
            ORIGIN + YamlFile.SECTIONS,
            HYDROPHONES + YamlFile.SECTIONS,
            BEACONS + YamlFile.SECTIONS,
            SOUND_SPEED,
            DEPTH);
    private static final Set<String> STATION_KEYS = Set.of("name", EAST, NORTH, LATITUDE, LONGITUDE, DEPTH, WITHIN);

    private static final Set<String> NODE_KEYS = Set.of("name", "user", EAST, NORTH, LATITUDE, LONGITUDE, DEPTH);

    /** A planned node at a known place, with its user if it has one yet. */
    public record NodePlace(String name, Place place, Optional<Integer> user) {}

    private SiteConfig() {}

    public static Optional<Site> read(YamlFile file) {
        return file.section(SITE, SITE_KEYS, SiteConfig::site);
    }

    /**
     * The places under a key, written as the site's stations are. The key may name a CSV table with those keys as
     * columns, whose path is relative to the file's.
     */
    public static List<NodePlace> places(YamlFile part, String key, Path file, Site site) {
        Function<YamlFile, NodePlace> reader = item -> {
            Station station = station(item, Optional.ofNullable(site.origin()));
            Require.that(
                    station.place().depthM() <= site.depthM(),
                    "'%s' is deeper than the water; correct its depth-m, or the site's.".formatted(station.name()));
            Optional<Integer> user = item.get("user", Numbers::whole);
            user.ifPresent(Profile::checkUser);
            return new NodePlace(station.name(), station.place(), user);
        };
        List<NodePlace> places = new ArrayList<>(part.items(key, NODE_KEYS, reader));
        part.get(key, name -> YamlFile.resolve(file, name))
                .ifPresent(table -> CsvTable.read(table, List.of("name", "depth_m"), row -> {
                    row.refuseThousandsPoint("east_m");
                    row.refuseThousandsPoint("north_m");
                    if (site.depthM() >= 1000) {
                        row.refuseThousandsPoint("depth_m");
                    }
                    places.add(YamlFile.readRow(row, NODE_KEYS, reader));
                }));
        return places;
    }

    private static Site site(YamlFile keys) {
        Optional<Degrees> origin = keys.section(ORIGIN, Set.of(LATITUDE, LONGITUDE), SiteConfig::degrees);
        return new Site(
                origin.orElse(null),
                keys.get(SOUND_SPEED, SiteConfig::soundSpeed).orElse(SoundSpeed.DEFAULT),
                keys.required(DEPTH, Numbers::number),
                keys.items(HYDROPHONES, STATION_KEYS, item -> station(item, origin)),
                keys.items(BEACONS, STATION_KEYS, item -> station(item, origin)));
    }

    /** A list comes as its items, with a comma and a space between them. */
    private static SoundSpeed soundSpeed(String text) {
        double[] ends = Stream.of(text.split(", ")).mapToDouble(Numbers::number).toArray();
        Require.that(ends.length <= 2, "give a guess such as 1500, or a range such as [1480, 1510].");
        return ends.length == 1 ? SoundSpeed.guess(ends[0]) : new SoundSpeed(ends[0], ends[1]);
    }

    private static Degrees degrees(YamlFile keys) {
        return new Degrees(keys.required(LATITUDE, Numbers::number), keys.required(LONGITUDE, Numbers::number));
    }

    private static Station station(YamlFile item, Optional<Degrees> origin) {
        return new Station(
                item.required("name", text -> text),
                place(item, origin),
                item.get(WITHIN, Numbers::number).orElse(Station.DEFAULT_WITHIN_M));
    }

    private static Place place(YamlFile item, Optional<Degrees> origin) {
        double depthM = item.required(DEPTH, Numbers::number);
        if (Collections.disjoint(item.keys(), Set.of(LATITUDE, LONGITUDE))) {
            return new Place(item.required(EAST, Numbers::number), item.required(NORTH, Numbers::number), depthM);
        }
        Require.that(
                Collections.disjoint(item.keys(), Set.of(EAST, NORTH)),
                "a place is given both in metres and in degrees; keep one of them.");
        return origin.orElseThrow(() -> new SettingException(
                        "a place in degrees needs the site's origin; add origin: {latitude: …, longitude: …}."))
                .placeOf(degrees(item), depthM);
    }
}
