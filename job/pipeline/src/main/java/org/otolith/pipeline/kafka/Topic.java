package org.otolith.pipeline.kafka;

import java.util.Set;

/** Otolith's topics. */
public enum Topic {
    SAMPLES,
    PACKETS,
    STATUS,
    REJECTS,
    TRANSMISSIONS,
    READINGS,
    NODES,
    LINKS,
    POSITIONS;

    /** Those that every installation has, whatever is configured. */
    public static final Set<Topic> STANDARD = Set.of(SAMPLES, PACKETS, STATUS, REJECTS, TRANSMISSIONS);

    /** Whether its records are all that remains of what was heard, once the samples are deleted. */
    boolean holdsResults() {
        return switch (this) {
            case PACKETS, TRANSMISSIONS, READINGS, POSITIONS -> true;
            case SAMPLES, STATUS, REJECTS, NODES, LINKS -> false;
        };
    }
}
