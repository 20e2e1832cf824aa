package org.otolith.engine.outbox;

import java.util.ArrayList;
import java.util.List;
import org.otolith.engine.pass.PassOutcome;
import org.otolith.modem.waveform.Payload;

/** What the {@link OutboxStage} remembers of one hydrophone. The fields are open so that they can be stored. */
public final class OutboxState {
    /** Those that their own span may yet decode again. */
    public final List<Sent> sent = new ArrayList<>();

    /** Those that another span of their run may, oldest first. */
    public final List<Sent> nearCuts = new ArrayList<>();

    public final List<Reached> reached = new ArrayList<>();

    /** When the driver will next forget {@link #nearCuts}, or 0. */
    public long timerMillis;

    /**
     * A packet that has gone out.
     *
     * @param span the number of its run's span
     * @param run its run's name; empty in the state of 0.1.0
     * @param user its sender
     * @param payload its bytes
     * @param offsetS its arrival
     */
    public record Sent(long span, String run, int user, Payload payload, double offsetS) {}

    /**
     * A pass's latest progress.
     *
     * @param span the span's number
     * @param progress how far
     */
    public record Reached(long span, PassOutcome.Progress progress) {}

    public boolean isEmpty() {
        return sent.isEmpty() && nearCuts.isEmpty() && reached.isEmpty();
    }
}
