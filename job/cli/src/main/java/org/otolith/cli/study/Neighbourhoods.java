package org.otolith.cli.study;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.otolith.cli.plan.Fate;
import org.otolith.cli.plan.Group;
import org.otolith.cli.plan.SiteResult;
import org.otolith.engine.site.Place;

/**
 * The swimmers' messages that stand for a place on a map. A cell holds too few messages to give a share, so it takes
 * the nearest ones, all with one weight. Nothing is said of a place outside the swimmers' areas.
 */
final class Neighbourhoods {
    /** With fewer, one loss by chance would change a cell's class. */
    private static final int MIN_MESSAGES = 20;

    private final Map<Group, List<Fate>> byGroup = new LinkedHashMap<>();
    private final int size;

    Neighbourhoods(SiteResult result) {
        result.plan().groups().stream()
                .filter(group -> group.area().isPresent())
                .forEach(group ->
                        byGroup.put(group, result.fates().ofGroup(group).all()));
        // More messages make the map both finer and surer.
        size = Math.max(MIN_MESSAGES, (int) Math.round(1.5 * Math.sqrt((double) all().size())));
    }

    List<Fate> all() {
        return byGroup.values().stream().flatMap(List::stream).toList();
    }

    int size() {
        return size;
    }

    /** From the groups that swim within {@code marginM} of the place. None if those sent too few. */
    List<Fate> around(Place place, double marginM) {
        List<Fate> candidates = byGroup.entrySet().stream()
                .filter(group -> group.getKey().area().orElseThrow().covers(place, marginM))
                .flatMap(group -> group.getValue().stream())
                .sorted(Comparator.comparingDouble(fate -> fate.place().horizontalDistanceM(place)))
                .toList();
        return candidates.size() < MIN_MESSAGES ? List.of() : candidates.subList(0, Math.min(size, candidates.size()));
    }
}
