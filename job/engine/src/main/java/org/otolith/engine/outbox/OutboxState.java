package org.otolith.engine.outbox;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.otolith.engine.pass.PassOutcome;
import org.otolith.modem.waveform.Payload;

/** The state of the {@link OutboxStage} for one hydrophone. The fields are public for the serializer. */
public final class OutboxState {
    /** Those that their own section may yet decode again. */
    public final List<Sent> sent = new ArrayList<>();

    /** Those that another section of their run may, oldest first. */
    public final List<Sent> nearBoundaries = new ArrayList<>();

    public final List<Reached> reached = new ArrayList<>();

    /** When the driver will next forget {@link #nearBoundaries}. */
    public OptionalLong timerMillis = OptionalLong.empty();

    /** A packet that has been written. The run's name is empty in state that 0.1.0 stored. */
    public record Sent(long section, String run, int user, Payload payload, double offsetS) {}

    /** The latest progress that one pass has reported for the section with this number. */
    public record Reached(long section, PassOutcome.Progress progress) {}

    public boolean isEmpty() {
        return sent.isEmpty() && nearBoundaries.isEmpty() && reached.isEmpty();
    }
}
