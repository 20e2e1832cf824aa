package org.otolith.modem.link;

/** Which of a transmission's arrivals at one hydrophone this is. Echoes are cancelled, and are not delivered. */
public enum ArrivalKind {
    /** The arrival that is delivered as the packet. */
    MAIN,
    /** An echo that the search found. */
    DETECTED_ECHO,
    /** An echo that was looked for where another arrival predicts it. It can never be a packet of its own. */
    PREDICTED_ECHO;

    public boolean isEcho() {
        return this != MAIN;
    }
}
