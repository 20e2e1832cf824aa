package org.otolith.engine.position;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Site;
import org.otolith.schemas.Position;

/** What a {@link Locator} made of made-up messages, held against their truth. Only the fish are scored. */
final class Located implements Locator.Output {
    final List<Position> positions = new ArrayList<>();
    final Map<Unplaced, Integer> unplaced = new EnumMap<>(Unplaced.class);
    final List<SiteFault> faults = new ArrayList<>();
    final LocatorState state = new LocatorState();
    final double soundSpeedMps;
    private final Map<String, MadeUpSite.Sent> fish = new HashMap<>();

    Located(Site site, Stream<MadeUpSite.Sent> messages) {
        Locator locator = new Locator(site);
        messages.forEach(sent -> {
            if (sent.isFish()) {
                fish.put(sent.message().id(), sent);
            }
            locator.accept(state, sent.message(), this);
        });
        locator.finish(state, this);
        soundSpeedMps = locator.soundSpeedMps(state);
    }

    static Located of(MadeUpSite made, double seconds) {
        return new Located(made.site(), made.messages(seconds));
    }

    @Override
    public void position(Position position) {
        if (fish.containsKey(position.getId())) {
            positions.add(position);
        }
    }

    @Override
    public void unplaced(String node, Unplaced reason) {
        unplaced.merge(reason, node.startsWith("fish") ? 1 : 0, Integer::sum);
    }

    @Override
    public void fault(SiteFault fault) {
        faults.add(fault);
    }

    MadeUpSite.Sent truthOf(Position position) {
        return fish.get(position.getId());
    }

    double offM(Position position) {
        return truthOf(position).place().horizontalDistanceM(new Place(position.getEastM(), position.getNorthM(), 0));
    }

    double placedShare() {
        return (double) positions.size() / fish.size();
    }

    double quantile(ToDoubleFunction<Position> value, double share) {
        return positions.stream().mapToDouble(value).sorted().toArray()[(int) (share * (positions.size() - 1))];
    }

    double medianM() {
        return quantile(this::offM, 0.5);
    }

    double coveredShare() {
        return (double) positions.stream()
                        .filter(position -> offM(position) <= position.getErrorM())
                        .count()
                / positions.size();
    }

    /** Those that are far off, and look sure. */
    long astray() {
        return positions.stream()
                .filter(position -> offM(position) > Math.max(5, 2 * position.getErrorM()))
                .count();
    }

    @Override
    public String toString() {
        return positions.isEmpty()
                ? unplaced + " " + faults
                : "placed %.3f, median %.3f m, 95 %% %.2f m, error_m %.3f, covered %.3f, astray %s, %.1f m/s, %s %s"
                        .formatted(
                                placedShare(),
                                medianM(),
                                quantile(this::offM, 0.95),
                                quantile(Position::getErrorM, 0.5),
                                coveredShare(),
                                astray(),
                                soundSpeedMps,
                                unplaced,
                                faults);
    }
}
