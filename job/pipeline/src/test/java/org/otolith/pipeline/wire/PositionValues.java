package org.otolith.pipeline.wire;

import java.util.Arrays;
import java.util.List;
import org.otolith.engine.calibration.Ping;
import org.otolith.engine.position.LastPlace;
import org.otolith.engine.position.LocatorState;
import org.otolith.engine.position.PositionState;
import org.otolith.engine.site.FirstArrival;
import org.otolith.engine.site.HeardMessage;
import org.otolith.engine.site.MessageUpdate;
import org.otolith.engine.site.Place;
import org.otolith.schemas.Position;

/** Seeded values of the position stage's wire types, for {@link WireValues}. */
final class PositionValues extends Draws {
    MessageUpdate update() {
        return new MessageUpdate(message(), flag());
    }

    Position position() {
        return new Position(
                text(),
                text(),
                maybe(this::count),
                time(),
                seconds(),
                seconds(),
                seconds(),
                flag(),
                maybe(this::seconds),
                maybe(this::seconds),
                real(),
                list(this::text));
    }

    PositionState state() {
        PositionState state = new PositionState();
        list(() -> new PositionState.Waiting(message(), index())).forEach(state::add);
        state.timerMillis = optionalIndex(WireSnapshot.VERSION);
        LocatorState locator = state.locator;
        locator.fitted = List.copyOf(list(this::ping));
        locator.fresh.addAll(list(this::ping));
        locator.held.addAll(list(this::message));
        locator.errors.noiseM = seconds();
        Arrays.setAll(locator.errors.shares, size -> seconds());
        for (String name : list(this::text)) {
            locator.tracks.put(name, new LastPlace(index(), place(), seconds(), seconds()));
            locator.misses.put(name, new LocatorState.Misses(count(), index(), seconds()));
            locator.beacons.put(
                    name, new LocatorState.BeaconWatch(index(), index(), optionalIndex(WireSnapshot.VERSION)));
        }
        locator.faults.addAll(list(this::text));
        locator.latestMicros = index();
        return state;
    }

    private Ping ping() {
        return new Ping(message(), place());
    }

    private Place place() {
        return new Place(seconds(), seconds(), seconds());
    }

    private HeardMessage message() {
        return new HeardMessage(
                text(),
                text(),
                maybe(this::count),
                index(),
                maybe(this::seconds),
                list(() -> new FirstArrival(text(), index(), text(), seconds(), real())));
    }
}
