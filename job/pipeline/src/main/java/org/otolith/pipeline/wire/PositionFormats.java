package org.otolith.pipeline.wire;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.otolith.engine.calibration.Ping;
import org.otolith.engine.position.LastPlace;
import org.otolith.engine.position.LocatorState;
import org.otolith.engine.position.PositionState;
import org.otolith.engine.site.FirstArrival;
import org.otolith.engine.site.HeardMessage;
import org.otolith.engine.site.MessageUpdate;
import org.otolith.engine.site.Place;

/** Writes and reads the bytes of the position stage's input and state, from version 3. */
final class PositionFormats {
    private PositionFormats() {}

    /** It starts with its version, since an unaligned checkpoint stores it with no snapshot. */
    static void writeUpdate(WireOut out, MessageUpdate update) throws IOException {
        out.data.writeInt(WireSnapshot.VERSION);
        writeMessage(out, update.message());
        out.data.writeBoolean(update.first());
    }

    static MessageUpdate readUpdate(WireIn unversioned) throws IOException {
        WireIn in = new WireIn(unversioned.data, WireSnapshot.readable(unversioned.data.readInt()));
        return new MessageUpdate(readMessage(in), in.data.readBoolean());
    }

    static void writeState(WireOut out, PositionState state) throws IOException {
        out.list(state.waiting(), (o, waiting) -> {
            writeMessage(o, waiting.message());
            o.data.writeLong(waiting.cameMillis());
        });
        out.optionalLong(state.timerMillis);
        writeLocator(out, state.locator);
    }

    static PositionState readState(WireIn in) throws IOException {
        PositionState state = new PositionState();
        in.list(i -> new PositionState.Waiting(readMessage(i), i.data.readLong()))
                .forEach(state::add);
        state.timerMillis = in.optionalLong(0);
        readLocator(in, state.locator);
        return state;
    }

    private static void writeLocator(WireOut out, LocatorState state) throws IOException {
        out.list(state.fitted, PositionFormats::writePing);
        out.list(state.fresh, PositionFormats::writePing);
        out.list(state.held, PositionFormats::writeMessage);
        out.data.writeDouble(state.errors.noiseM);
        for (double share : state.errors.shares) {
            out.data.writeDouble(share);
        }
        writeByName(out, state.tracks, (o, last) -> {
            o.data.writeLong(last.micros());
            writePlace(o, last.place());
            o.data.writeDouble(last.errorM());
            o.data.writeDouble(last.speedMps());
        });
        writeByName(out, state.misses, (o, misses) -> {
            o.data.writeInt(misses.count());
            o.data.writeLong(misses.sinceMicros());
            o.data.writeDouble(misses.lateM());
        });
        writeByName(out, state.beacons, (o, watch) -> {
            o.data.writeLong(watch.sinceMicros());
            o.data.writeLong(watch.intervalMicros());
            o.optionalLong(watch.heardMicros());
        });
        out.list(state.faults, WireOut::text);
        out.data.writeLong(state.latestMicros);
    }

    private static void readLocator(WireIn in, LocatorState state) throws IOException {
        state.fitted = List.copyOf(in.list(PositionFormats::readPing));
        state.fresh.addAll(in.list(PositionFormats::readPing));
        state.held.addAll(in.list(PositionFormats::readMessage));
        state.errors.noiseM = in.data.readDouble();
        for (int size = 0; size < state.errors.shares.length; size++) {
            state.errors.shares[size] = in.data.readDouble();
        }
        in.into(
                state.tracks,
                WireIn::text,
                i -> new LastPlace(i.data.readLong(), readPlace(i), i.data.readDouble(), i.data.readDouble()));
        in.into(
                state.misses,
                WireIn::text,
                i -> new LocatorState.Misses(i.data.readInt(), i.data.readLong(), i.data.readDouble()));
        in.into(
                state.beacons,
                WireIn::text,
                i -> new LocatorState.BeaconWatch(i.data.readLong(), i.data.readLong(), i.optionalLong(0)));
        state.faults.addAll(in.list(WireIn::text));
        state.latestMicros = in.data.readLong();
    }

    private static <T> void writeByName(WireOut out, Map<String, T> values, WireOut.Writer<T> writer)
            throws IOException {
        out.list(values.entrySet(), (o, entry) -> {
            o.text(entry.getKey());
            writer.write(o, entry.getValue());
        });
    }

    private static void writePing(WireOut out, Ping ping) throws IOException {
        writeMessage(out, ping.message());
        writePlace(out, ping.place());
    }

    private static Ping readPing(WireIn in) throws IOException {
        return new Ping(readMessage(in), readPlace(in));
    }

    private static void writePlace(WireOut out, Place place) throws IOException {
        out.data.writeDouble(place.eastM());
        out.data.writeDouble(place.northM());
        out.data.writeDouble(place.depthM());
    }

    private static Place readPlace(WireIn in) throws IOException {
        return new Place(in.data.readDouble(), in.data.readDouble(), in.data.readDouble());
    }

    private static void writeMessage(WireOut out, HeardMessage message) throws IOException {
        out.text(message.id());
        out.text(message.node());
        out.nullable(message.user(), (o, user) -> o.data.writeInt(user));
        out.data.writeLong(message.micros());
        out.nullable(message.depthM(), (o, depthM) -> o.data.writeDouble(depthM));
        out.list(message.arrivals(), (o, arrival) -> {
            o.text(arrival.hydrophone());
            o.data.writeLong(arrival.micros());
            o.text(arrival.run());
            o.data.writeDouble(arrival.offsetS());
            o.data.writeFloat(arrival.uncertaintyS());
        });
    }

    private static HeardMessage readMessage(WireIn in) throws IOException {
        return new HeardMessage(
                in.text(),
                in.text(),
                in.nullable(i -> i.data.readInt()),
                in.data.readLong(),
                in.nullable(i -> i.data.readDouble()),
                in.list(i -> new FirstArrival(
                        i.text(), i.data.readLong(), i.text(), i.data.readDouble(), i.data.readFloat())));
    }
}
