package org.otolith.pipeline.kafka;

/** The broker is away or refuses. The message is one sentence with the cause and cure, and holds no secret. */
public final class BrokerException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final boolean away;

    /** Takes no cause, since a client's own messages may quote its settings. */
    BrokerException(String sentence, boolean away) {
        super(sentence);
        this.away = away;
    }

    /** Whether waiting may help. */
    public boolean isAway() {
        return away;
    }
}
