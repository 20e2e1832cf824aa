package org.otolith.cli.option;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.otolith.cli.plan.Area;
import org.otolith.cli.plan.Contents;
import org.otolith.cli.plan.Group;
import org.otolith.cli.plan.SitePlan;
import org.otolith.engine.layout.Field;
import org.otolith.engine.node.Node;
import org.otolith.engine.option.NodeConfig;
import org.otolith.engine.option.Numbers;
import org.otolith.engine.option.SiteConfig;
import org.otolith.engine.option.Times;
import org.otolith.engine.option.YamlFile;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Site;
import org.otolith.modem.check.Require;
import org.otolith.modem.waveform.GoldPilot;
import org.otolith.modem.waveform.Profile;
import org.otolith.sim.Hardware;
import org.otolith.sim.Moves;
import org.otolith.sim.Scene;
import org.otolith.sim.Senders;
import org.otolith.sim.Sending;
import org.otolith.sim.Traffic;
import org.otolith.sim.channel.Level;
import org.otolith.sim.channel.Range;

/** Reads the groups of nodes in a site's scenario, and gives each node a user. */
final class GroupKeys {
    static final String PLACES = "places";
    private static final String COUNT = "count";
    private static final String VALUES = "values";
    private static final String MAX_SPEED = "max-speed";
    private static final List<String> AREA = List.of(COUNT, "east-m", "north-m", "depth-m", MAX_SPEED);

    static final Set<String> ALL = Stream.of(
                    List.of("source-level-db", "interval", "efficiency", "layout", "depth-field"),
                    List.of(PLACES, PLACES + YamlFile.SECTIONS, VALUES + YamlFile.SECTIONS),
                    AREA,
                    SendingKeys.ALL,
                    HardwareKeys.ALL)
            .flatMap(List::stream)
            .collect(Collectors.toUnmodifiableSet());

    /** Our choice, for a small amplifier and its transducer together. */
    private static final double USUAL_EFFICIENCY = 0.25;

    /** As for the site's stations. */
    private static final double MAX_COORDINATE_M = 1e7;

    /** Beyond the whole numbers of any field. */
    private static final double MAX_VALUE = 1e20;

    private final YamlFile file;
    private final Path path;
    private final Site site;
    private final Profile profile;
    private final long seed;
    private final Set<String> names = new HashSet<>();
    private final Set<Integer> users = new HashSet<>();

    /** A node as the file gives it. It has no home if it swims. */
    private record Listed(String name, Optional<Place> home, Optional<Integer> user) {}

    /** A group's nodes, and the area that they were drawn from. */
    private record Fleet(List<Listed> nodes, Optional<Area> area) {}

    GroupKeys(YamlFile file, Path path, Site site, Profile profile, long seed) {
        this.file = file;
        this.path = path;
        this.site = site;
        this.profile = profile;
        this.seed = seed;
    }

    List<Group> read() {
        // The users that the file gives must be known before the others are handed out.
        Map<String, Fleet> fleets = new HashMap<>();
        file.sections(SiteFile.GROUPS, ALL, (name, keys) -> fleets.put(name, claimed(fleet(name, keys))));
        Require.that(!fleets.isEmpty(), "a site's scenario needs nodes; describe them under 'groups'.");
        Require.that(
                site.beacons().isEmpty() || fleets.containsKey(SitePlan.BEACONS),
                "the site has beacons; add a group named 'beacons', with their source-level-db and interval.");
        return file.sections(
                SiteFile.GROUPS, ALL, (name, keys) -> group(name, keys, Objects.requireNonNull(fleets.get(name))));
    }

    private Fleet fleet(String name, YamlFile keys) {
        boolean hasPlaces = keys.hasSection(PLACES) || keys.keys().contains(PLACES);
        Optional<String> areaKey = AREA.stream().filter(keys.keys()::contains).findFirst();
        if (name.equals(SitePlan.BEACONS)) {
            Require.that(!site.beacons().isEmpty(), "the group 'beacons' needs beacons in the site; list them there.");
            Require.that(
                    !hasPlaces && areaKey.isEmpty(),
                    "the beacons have their places in the site; remove '%s'.".formatted(areaKey.orElse(PLACES)));
            return new Fleet(
                    site.beacons().stream()
                            .map(beacon -> new Listed(beacon.name(), Optional.of(beacon.place()), Optional.empty()))
                            .toList(),
                    Optional.empty());
        }
        if (hasPlaces) {
            Require.that(
                    areaKey.isEmpty(),
                    "'%s' is for a group in an area, and '%s' has places; remove one."
                            .formatted(areaKey.orElse(""), name));
            List<SiteConfig.NodePlace> places = SiteConfig.places(keys, PLACES, path, site);
            Require.that(!places.isEmpty(), "'%s' has no places; list at least one.".formatted(name));
            return new Fleet(
                    places.stream()
                            .map(node -> new Listed(node.name(), Optional.of(node.place()), node.user()))
                            .toList(),
                    Optional.empty());
        }
        Require.that(
                areaKey.isPresent(),
                "give the group '%s' its places, or a count and an area: east-m, north-m and depth-m.".formatted(name));
        return inArea(name, keys);
    }

    private Fleet inArea(String name, YamlFile keys) {
        int count = keys.required(COUNT, Integer::parseInt);
        Require.inRange(COUNT, count, 1, GoldPilot.MAX_USER);
        Area area = new Area(
                keys.required("east-m", text -> within(text, -MAX_COORDINATE_M, MAX_COORDINATE_M)),
                keys.required("north-m", text -> within(text, -MAX_COORDINATE_M, MAX_COORDINATE_M)),
                keys.required("depth-m", text -> within(text, 0, site.depthM())));
        boolean swims = maxSpeedMps(keys) > 0;
        List<Listed> nodes = IntStream.rangeClosed(1, count)
                .mapToObj(number -> name + "-" + number)
                .map(node -> new Listed(
                        node,
                        swims ? Optional.empty() : Optional.of(area.draw(SitePlan.random(seed, "place " + node))),
                        Optional.empty()))
                .toList();
        return new Fleet(nodes, Optional.of(area));
    }

    private static Range within(String text, double lowestM, double highestM) {
        Range range = ScenarioValues.range(text);
        range.requireWithin("the value", lowestM, highestM);
        return range;
    }

    private static double maxSpeedMps(YamlFile keys) {
        return keys.get(MAX_SPEED, Numbers::number).orElse(0.0);
    }

    private Fleet claimed(Fleet fleet) {
        for (Listed node : fleet.nodes()) {
            Require.that(names.add(node.name()), "two nodes are named '%s'; rename one.".formatted(node.name()));
            node.user()
                    .ifPresent(user -> Require.that(
                            users.add(user), "user %s is given twice; each node needs its own.".formatted(user)));
        }
        Require.that(
                names.size() <= GoldPilot.MAX_USER,
                "the groups have over %s nodes, which is the number of users.".formatted(GoldPilot.MAX_USER));
        return fleet;
    }

    private int freeUser() {
        int user = 1;
        while (!users.add(user)) {
            user++;
        }
        return user;
    }

    private Group group(String name, YamlFile keys, Fleet fleet) {
        Duration interval = keys.required("interval", Times::parse);
        Sending sending = SendingKeys.read(keys, Sending.once());
        Senders senders = new Senders(
                fleet.nodes().size(),
                new Traffic.Reports(interval.toMillis() / 1000.0),
                0,
                maxSpeedMps(keys),
                Moves.NEVER,
                HardwareKeys.read(keys, Hardware.PERFECT),
                sending);
        senders.check(profile, Scene.sampleRateFor(profile));
        Duration copiesWithin = sending instanceof Sending.Copies copies && copies.packets() > 1
                ? Duration.ofMillis(Math.round(1000 * copies.withinS()))
                : Duration.ZERO;
        Node kind = NodeConfig.planned(
                file, keys, interval, new Node.Sending(copiesWithin, sending instanceof Sending.Parts));
        List<Group.Member> members = new ArrayList<>();
        for (Listed node : fleet.nodes()) {
            members.add(new Group.Member(kind.named(node.user().orElseGet(this::freeUser), node.name()), node.home()));
        }
        return new Group(
                name,
                members,
                fleet.area().filter(area -> senders.maxSpeedMps() > 0),
                senders,
                keys.required("source-level-db", text -> new Level.Source(Numbers.number(text))),
                keys.get("efficiency", Numbers::number).orElse(USUAL_EFFICIENCY),
                new Contents(kind, sending, values(keys, kind), depthM(fleet), profile));
    }

    private static Range depthM(Fleet fleet) {
        DoubleSummaryStatistics homesM = fleet.nodes().stream()
                .flatMap(node -> node.home().stream())
                .mapToDouble(Place::depthM)
                .summaryStatistics();
        return fleet.area().map(Area::depthM).orElseGet(() -> new Range(homesM.getMin(), homesM.getMax()));
    }

    /** A field with {@code equals} and the depth's field have their values already. */
    private static Map<String, Range> values(YamlFile keys, Node kind) {
        List<String> fields = kind.layouts().all().stream()
                .flatMap(layout -> layout.fields().stream())
                .filter(field -> field.equalsBits() == null && !field.name().equals(kind.depthField()))
                .map(Field::name)
                .toList();
        Require.that(
                !fields.isEmpty() || !keys.hasSection(VALUES),
                "'values' needs a layout with fields for them; give the group one.");
        Map<String, Range> values = new HashMap<>();
        keys.section(VALUES, fields.stream().map(YamlFile::keyOf).collect(Collectors.toSet()), given -> {
            fields.forEach(field ->
                    given.get(YamlFile.keyOf(field), GroupKeys::finite).ifPresent(range -> values.put(field, range)));
            return values;
        });
        return values;
    }

    private static Range finite(String text) {
        return within(text, -MAX_VALUE, MAX_VALUE);
    }
}
