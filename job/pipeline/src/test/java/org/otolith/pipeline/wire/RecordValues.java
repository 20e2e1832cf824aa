package org.otolith.pipeline.wire;

import java.util.List;
import org.otolith.schemas.HydrophoneState;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.Packet;
import org.otolith.schemas.ReceptionInfo;
import org.otolith.schemas.Transmission;

/** Seeded values of the released Avro records, for {@link WireValues}. */
abstract class RecordValues extends Draws {
    Packet packet() {
        return new Packet(
                text(),
                text(),
                count(),
                bytes(),
                maybe(this::time),
                text(),
                seconds(),
                maybe(this::text),
                maybe(this::count),
                maybe(this::seconds),
                real(),
                real(),
                real(),
                real(),
                count(),
                flag(),
                list(this::count));
    }

    HydrophoneStatus status() {
        HydrophoneState state =
                oneOf(HydrophoneState.LIVE, HydrophoneState.SILENT, HydrophoneState.ENDED, HydrophoneState.GONE);
        return new HydrophoneStatus(
                text(),
                state,
                time(),
                time(),
                real(),
                text(),
                seconds(),
                maybe(this::time),
                seconds(),
                maybe(this::real),
                maybe(this::real),
                real(),
                count(),
                seconds(),
                count(),
                count(),
                count(),
                count(),
                count());
    }

    Transmission transmission() {
        List<ReceptionInfo> receptions = list(() ->
                new ReceptionInfo(text(), maybe(this::count), maybe(this::time), seconds(), real(), real(), flag()));
        return new Transmission(
                text(),
                text(),
                count(),
                bytes(),
                maybe(this::time),
                text(),
                seconds(),
                maybe(this::text),
                maybe(this::seconds),
                receptions);
    }
}
