package org.otolith.engine.outbox;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.otolith.engine.pass.PassOutcome;
import org.otolith.modem.waveform.Payload;

/** What the {@link OutboxStage} remembers of one hydrophone. The fields are open so that they can be stored. */
public final class OutboxState {
    /** Those that their own section may yet decode again. */
    public final List<Sent> sent = new ArrayList<>();

    /** Those that another section of their run may, oldest first. */
    public final List<Sent> nearBoundaries = new ArrayList<>();

    public final List<Reached> reached = new ArrayList<>();

    /** When the driver will next forget {@link #nearBoundaries}. */
    public OptionalLong timerMillis = OptionalLong.empty();

    /**
     * A packet that has gone out.
     *
     * @param section the number of its run's section
     * @param run its run's name; empty in the state of 0.1.0
     * @param user its sender
     * @param payload its bytes
     * @param offsetS its arrival
     */
    public record Sent(long section, String run, int user, Payload payload, double offsetS) {}

    /**
     * A pass's latest progress.
     *
     * @param section the section's number
     * @param progress how far
     */
    public record Reached(long section, PassOutcome.Progress progress) {}

    public boolean isEmpty() {
        return sent.isEmpty() && nearBoundaries.isEmpty() && reached.isEmpty();
    }
}
