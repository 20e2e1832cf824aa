package org.otolith.console;

import java.time.Instant;
import org.otolith.schemas.HydrophoneState;
import org.otolith.schemas.HydrophoneStatus;

/** Status records for tests to adjust. */
public final class Statuses {
    private Statuses() {}

    /** Five quiet seconds. */
    public static HydrophoneStatus of(String name, HydrophoneState state, Instant now) {
        return new HydrophoneStatus(
                name, state, now, now, 0f, "run", 5.0, now, 5.0, -50f, -60f, 0f, 0, 0.0, 0, 0, 0, 0, 0);
    }
}
